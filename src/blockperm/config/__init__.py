"""What `config/config.yaml` may say, and how a config differs from the published one.

Start with `schema`, which builds on `studies` and `values`. `errors` words its complaints.
`distributions` and `matrix_files` resolve the names of distributions and the patterns of files.
`published` compares a config with that of the published run.
"""
