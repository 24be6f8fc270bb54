"""Price files and option quote files, as people have them.

`returns` and `quotes` are the two readers. Both go from `sources` through `tables`, reading `cells` on the way,
and end in `series` or in `options`.
"""
