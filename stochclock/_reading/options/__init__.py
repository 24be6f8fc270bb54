"""From a table to a chain of option quotes."""
