"""Read matrices and counts from files as people save them.

A reader has two outcomes: it reads the file rightly, or it raises an error that names the doubt
and the flag which settles it. It never warns.

Start with the entry points, `matrices` and `counts`. `formats` picks the reader for a file. In a
table, `layout` finds a matrix's entries, `samples` the counts, and `profiles` a profile.
"""
