"""The config model, the ensembles and the tables of each stage."""
