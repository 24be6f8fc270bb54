"""What the methods share: logarithms with their errors, quadrature and checked interpolation."""
