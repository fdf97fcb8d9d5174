"""`blockperm compute`: the permanents of a matrix in a file."""

import argparse
from dataclasses import asdict
from typing import Any

from blockperm.cli.reading import (
    add_common_flags,
    notes_above,
    positive_integer,
    reader_options,
    recorded_warnings,
)


def add_parser(commands: Any) -> None:
    """Add the subcommand to argparse's subparsers."""
    parser = commands.add_parser(
        "compute",
        help="the permanent of a matrix, its approximations and their ratios",
        description="Print the permanent of a non-negative matrix, its Bethe, degree-2 Bethe and "
        "scaled Sinkhorn approximations, their ratios, rho and the ratios by the laws.",
        epilog="example: blockperm compute base.csv --rows 3,2 --cols 4,1",
    )
    parser.add_argument(
        "file",
        metavar="FILE",
        help="a full square matrix, or a base matrix with --rows and --cols: CSV, TSV, "
        "whitespace-separated, LaTeX, .xlsx, .npy, .mat, Octave or Matrix Market; "
        "- is standard input",
    )
    parser.add_argument(
        "--rows", type=_sizes, metavar="K1,K2,...", help="how often each row of the base repeats"
    )
    parser.add_argument(
        "--cols", type=_sizes, metavar="L1,L2,...", help="how often each of its columns repeats"
    )
    parser.add_argument(
        "--degree", type=positive_integer, metavar="M", help="also give Bethe's of degree M"
    )
    parser.add_argument(
        "--exact",
        action="store_true",
        help="also give the permanent, and the M-th power of Bethe's of degree M, as fractions; "
        "0.1 in text is read as 1/10, and a binary float as its exact value",
    )
    parser.add_argument(
        "--sample",
        action="store_true",
        help="measure by sampling the Bethe and degree-2 ratios that are out of reach, "
        "up to n = 1,000",
    )
    parser.add_argument(
        "--populations",
        type=positive_integer,
        metavar="P",
        help="sample with P populations, from 16 (the default) to 4096; "
        "four times as many halve the standard error",
    )
    add_common_flags(parser)
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> int:
    """Read the matrix, compute what is within reach, and print it."""
    from blockperm.cli.printing import format_json
    from blockperm.cli.summary import summarise
    from blockperm.cli.summary_tables import SummaryTables
    from blockperm.permanents.sampling import POPULATIONS, check_populations
    from blockperm.readers.matrices import read_matrix
    from blockperm.readers.source import Notes

    if (arguments.rows is None) != (arguments.cols is None):
        raise ValueError("give both --rows and --cols for a base matrix, or neither for a full one")
    sample = arguments.sample or arguments.populations is not None
    populations = arguments.populations or POPULATIONS
    check_populations(populations)
    degrees = sorted({2, arguments.degree or 2})
    notes = Notes()
    with recorded_warnings() as doubts:
        matrix = read_matrix(
            arguments.file,
            arguments.rows,
            arguments.cols,
            notes=notes,
            **reader_options(arguments),
        )
        summary = summarise(
            matrix, degrees, exact=arguments.exact, sample=sample, populations=populations
        )
    if arguments.json:
        record = {"name": arguments.file, **summary, "warnings": doubts, **asdict(notes)}
        print(format_json(record))
    else:
        print(notes_above(notes) + str(SummaryTables(matrix, degrees, summary)))
    return 0


def _sizes(text: str) -> list[int]:
    sizes = [size.strip() for size in text.split(",")]
    if not all(size.isdecimal() for size in sizes):
        raise argparse.ArgumentTypeError(f"expected whole numbers like 3,2, not {text!r}")
    return [int(size) for size in sizes]
