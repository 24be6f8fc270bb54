"""Densities and tails by inverting the transform along a path in the complex plane."""
