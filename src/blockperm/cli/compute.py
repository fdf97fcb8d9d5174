"""`blockperm compute`: the permanents of a matrix in a file."""

import argparse
from typing import Any

from blockperm.cli.reading import add_variable_flag


def add_parser(commands: Any) -> None:
    """Add the subcommand to argparse's subparsers."""
    parser = commands.add_parser(
        "compute",
        help="the permanent of a matrix, its approximations and their ratios",
        description="Print the permanent of a non-negative matrix, its Bethe, degree-2 Bethe and "
        "scaled Sinkhorn approximations, their ratios, rho and the predicted ratios.",
        epilog="example: blockperm compute base.csv --rows 3,2 --cols 4,1",
    )
    parser.add_argument(
        "file",
        metavar="FILE",
        help="a full square matrix, or a base matrix with --rows and --cols: CSV, TSV, "
        "whitespace-separated, .npy, .mat, Octave or Matrix Market; - is standard input",
    )
    parser.add_argument(
        "--rows", type=_sizes, metavar="K1,K2,...", help="how often each row of the base repeats"
    )
    parser.add_argument(
        "--cols", type=_sizes, metavar="L1,L2,...", help="how often each of its columns repeats"
    )
    add_variable_flag(parser)
    parser.add_argument(
        "--degree", type=_degree, metavar="M", help="also give the degree-M Bethe permanent"
    )
    parser.add_argument(
        "--exact",
        action="store_true",
        help="also give perm and the M-th power of the degree-M Bethe permanent as rationals; "
        "0.1 in text is read as 1/10, and a binary float as its exact value",
    )
    parser.add_argument("--json", action="store_true", help="print JSON, with natural logs")
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> int:
    """Read the matrix, compute what is within reach, and print it."""
    import warnings

    from blockperm.cli.printing import format_json
    from blockperm.cli.summary import as_table, summarise
    from blockperm.readers.matrices import read_matrix

    if (arguments.rows is None) != (arguments.cols is None):
        raise ValueError("give both --rows and --cols for a base matrix, or neither for a full one")
    degrees = sorted({2, arguments.degree or 2})
    with warnings.catch_warnings(record=True) as caught:
        matrix = read_matrix(
            arguments.file, arguments.rows, arguments.cols, variable=arguments.variable
        )
        summary = summarise(matrix, degrees, exact=arguments.exact)
    doubts = list(dict.fromkeys(str(warning.message) for warning in caught))
    for doubt in doubts:
        warnings.warn(doubt, stacklevel=1)
    if arguments.json:
        print(format_json({"name": arguments.file, **summary, "warnings": doubts}))
    else:
        print(as_table(matrix, degrees, summary))
    return 0


def _sizes(text: str) -> list[int]:
    sizes = [size.strip() for size in text.split(",")]
    if not all(size.isdecimal() for size in sizes):
        raise argparse.ArgumentTypeError(f"expected whole numbers like 3,2, not {text!r}")
    return [int(size) for size in sizes]


def _degree(text: str) -> int:
    if not (text.isdecimal() and int(text) >= 1):
        raise argparse.ArgumentTypeError(f"expected a positive whole number, not {text!r}")
    return int(text)
