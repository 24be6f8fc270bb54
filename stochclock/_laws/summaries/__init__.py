"""Quantiles, moments and means of functions."""
