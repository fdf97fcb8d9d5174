"""How a run keeps its results on disk.

Start with `layout`, which says where each file is. `schema` declares each table's columns, `tables`
reads and writes them, `seals` notices an edit, and `files` writes a file whole or not at all.
"""
