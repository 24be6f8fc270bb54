"""From a table to a series of log-returns."""
