"""Turn derived formulas into the `generated` package, and check that package against quadrature.

The `stochclock` command is the interface to this package; nothing in it is public.
"""
