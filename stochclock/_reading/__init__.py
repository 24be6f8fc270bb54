"""Price files and option quote files, as people have them.

`source`, `delimited` and `workbook` turn bytes into rows; `table` finds the header among them, and `body`
collects the wanted columns; `numbers` and `dates` read their cells.
`returns` and `quotes` are the two readers on top.
"""
