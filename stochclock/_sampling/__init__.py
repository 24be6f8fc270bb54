"""Random draws and paths."""
