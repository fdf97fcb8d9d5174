"""The flags that say which part of a file to read."""

import argparse


def add_variable_flag(parser: argparse.ArgumentParser) -> None:
    """Add --variable."""
    parser.add_argument(
        "--variable", metavar="NAME", help="the variable to read from a MATLAB or Octave file"
    )


def add_count_flags(parser: argparse.ArgumentParser) -> None:
    """Add --variable, --column and --pool, which `read_profile` takes under the same names."""
    add_variable_flag(parser)
    parser.add_argument(
        "--column",
        metavar="NAME",
        help="the column of a table that holds the counts (with --profile, the numbers of "
        "symbols), by its name or its number from 1; with --pool, a list such as oak,ash or 4:9",
    )
    parser.add_argument(
        "--pool",
        choices=("rows", "columns"),
        help="add up a table's rows (each column is a symbol) or columns (each row is a symbol)",
    )
