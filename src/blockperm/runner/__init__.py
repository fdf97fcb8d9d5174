"""What the Snakefile needs in order to run.

Start with `plan`, which turns a config into the files to make. `stamps` reruns a job when its code
changes, and `keeping` when its output was edited. `forecast` estimates a study's cost,
`commentary` has what a run prints, and `kernel` executes a notebook.
"""
