"""The replication article: `facts` reads a run's tables, and `typeset` sets them in the text."""
