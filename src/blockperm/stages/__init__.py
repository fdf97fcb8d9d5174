"""One module for each command `blockperm stage NAME`, which the workflow's rules call.

A module's docstring is its help. Each parameter of its `run` is an option, annotated with its help.
"""
