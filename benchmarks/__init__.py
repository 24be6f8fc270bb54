"""Speed and memory measurements. Each module prints a Markdown table."""
