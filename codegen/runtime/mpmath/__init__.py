"""Helpers of the mpmath back end, under the same names as those of the NumPy one."""
