"""The four stages of a study, each of which makes the rows of one table.

Read them in their order: `ensembles`, then `permanents` and `predictions`, then `comparison`.
`instances` turns a row into a matrix. What is out of reach is filled in from a law by `estimates`,
or by sampling in `measurements`.
"""
