"""The replication article, a PDF whose every number comes from the run.

Start with the text, `replication.typ`. `facts` reads the run's tables for it, helped by `checks`,
`errors` and `without_blocks`. `numbers` lists what it quotes, and `typeset` makes the PDF.
`headlines` writes the verdict's numbers as LaTeX macros.
"""
