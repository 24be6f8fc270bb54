"""Numerical helpers that are copied, as they are, into every generated package."""
