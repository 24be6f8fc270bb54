"""Fitting regulated models to returns: Section 5.1, and what goes beyond it."""
