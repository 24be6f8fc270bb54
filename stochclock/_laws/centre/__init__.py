"""The point 0, where the drift leaves a peak, and what lies nearer to it than a contour reaches."""
