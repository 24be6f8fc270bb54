"""One printer for each back end, from SymPy expressions to Python source."""
