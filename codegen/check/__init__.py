"""Hold an emitted package against mpmath quadrature of the definitions.

Nothing here imports `codegen.runtime` or a printer: the definitions reach mpmath through SymPy's `lambdify`.
"""
