"""Price files and option quote files, as people have them.

`source`, `delimited` and `workbook` turn bytes into rows; `table` finds the header and the data among
them; `numbers` and `dates` read its cells. `returns` and `quotes` are the two readers on top.
"""
