"""The empirical study of Section 6, recomputed and held against the printed tables."""
