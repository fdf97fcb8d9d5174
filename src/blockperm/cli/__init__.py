"""The `blockperm` command: one module a subcommand."""
