"""Read matrices and counts from files as people save them, and never guess silently."""
