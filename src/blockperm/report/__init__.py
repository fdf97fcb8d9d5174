"""The HTML report, with the proofs and the executed notebooks as pages beside it.

Start with `pages`, which fills in the files of `templates`. `points` packs a study's rows for the
report's interactive plot.
"""
