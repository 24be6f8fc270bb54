"""Clocks, and the models of log-returns built on them."""
