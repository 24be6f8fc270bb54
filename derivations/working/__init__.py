"""The working of each derivation: generators of steps, which run only when `Formula.derivation` is read.

A step sets what SymPy was given, unevaluated, against the result that the derivation goes on with.
"""
