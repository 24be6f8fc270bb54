"""Price files and option quote files, as people have them.

`source`, `delimited` and `workbook` turn bytes into rows; `sheet` keeps those of one table, as `runs`,
`sections` and `restarts` divide them; `table` finds the header, and `body` collects the wanted columns;
`numbers` and `dates` read their cells.
`returns` and `quotes` are the two readers on top.
"""
