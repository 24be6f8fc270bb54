"""Hold a formula that someone has stated against the gate's quadrature, and say whether it agrees.

The formula is evaluated here, by code that the references do not use.
"""
