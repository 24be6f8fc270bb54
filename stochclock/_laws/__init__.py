"""The law of a process at a fixed time. `distribution.py` picks among the methods in the other modules."""
