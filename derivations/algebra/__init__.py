"""SymPy made dependable: answers within a time limit, and forms that doubles do not cancel in."""
