"""What a process tells the engines of itself. Models build these values, and engines know nothing else of them."""
