"""How a run keeps its results on disk.

Start with `layout`, which says where each file is. `schema` declares each table's columns, `tables`
reads and writes them, and `frames` gives them to pandas. `seals` notices an edit, `files` writes a
file whole or not at all, and `private_paths` keeps this machine's paths out of the results.
"""
