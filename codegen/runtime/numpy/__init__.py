"""Helpers of the NumPy back end."""
