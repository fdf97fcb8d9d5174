"""`python -m blockperm` is the `blockperm` command."""

from blockperm.cli.main import main

if __name__ == "__main__":
    raise SystemExit(main())
