"""From a file, a workbook or a frame to rows of text."""
