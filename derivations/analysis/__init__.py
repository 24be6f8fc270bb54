"""Analyse a kernel or a clock, or refuse it, and put it in the form that quadrature needs."""
