"""`Formula.at`: a record at given values, as plain SymPy."""
