"""Gaussian mixtures of regulated tempered stable clocks, calibrated to option quotes (5.2.2)."""
