"""The record that each figure, LaTeX file and the article carries of what made it.

Start with `record`, which says what a record holds and writes it. `formats` has its place in each
kind of file, and `origin` finds the commit. For `blockperm trace`, `reading` checks and compares
records, and `remaking` turns one into a config.
"""
