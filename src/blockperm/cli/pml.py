"""`blockperm pml`: the distribution that makes a sample's pattern likeliest."""

import argparse
import heapq
import textwrap
import warnings
from dataclasses import asdict
from typing import TYPE_CHECKING, Any

from blockperm.cli.reading import (
    add_common_flags,
    notes_above,
    positive_integer,
    reader_options,
    recorded_warnings,
)

if TYPE_CHECKING:
    from blockperm.matrix.block import BlockMatrix
    from blockperm.pml import Fit, Profile
    from blockperm.readers.counts import Sample

# Here the exact probability is a by-product, so it may take seconds, and not the usual minutes.
_MAX_EXACT_COST = 2e10
_MAX_RATIO_COST = 5e9  # Costs are estimates in nanoseconds.
_RHOS_SHOWN = 4
_SYMBOLS_SHOWN = 5
_COLUMNS_SHOWN = 500


def add_parser(commands: Any) -> None:
    """Add the subcommand to argparse's subparsers."""
    parser = commands.add_parser(
        "pml",
        help="fit a distribution to a sample by pattern maximum likelihood",
        description="Search for the distribution that makes the pattern of a sample likeliest. "
        "A level is a probability that symbols share. The search is local and deterministic.",
        epilog="example: blockperm pml data/inputs/corbet.csv --profile",
    )
    parser.add_argument(
        "file", metavar="FILE", help="a count for each symbol, or a table; - is standard input"
    )
    parser.add_argument(
        "--levels",
        type=positive_integer,
        metavar="L",
        help="the most levels to use (default: as many as the data call for)",
    )
    support = parser.add_mutually_exclusive_group()
    support.add_argument(
        "--support",
        type=positive_integer,
        metavar="K",
        help="the number of symbols, seen or not (default: fit it too)",
    )
    support.add_argument(
        "--max-support",
        type=positive_integer,
        metavar="K",
        help="the cap on a fitted support (default: at least 100 times the symbols seen)",
    )
    parser.add_argument(
        "--objective",
        choices=("exact", "bethe"),
        help="the probability to maximise: exact, up to 4 levels, or bethe, with --levels up to 20 "
        "(default: exact with --levels or where it is cheap, otherwise bethe)",
    )
    kinds = parser.add_mutually_exclusive_group()
    for kind, meaning in (
        ("profile", "FILE holds rows of a frequency and the number of symbols that have it"),
        ("text", "FILE is a text, whose words are the symbols"),
    ):
        kinds.add_argument(f"--{kind}", dest="kind", action="store_const", const=kind, help=meaning)
    parser.add_argument(
        "--column",
        metavar="NAME",
        help="the column that holds the counts, by its name or its number from 1. With --pool, a "
        "list such as oak,ash or 4:9. With --profile, the column of the numbers of symbols, "
        "perhaps after that of the frequencies, as in 1,3",
    )
    parser.add_argument(
        "--pool",
        choices=("rows", "columns"),
        help="add up a table's rows (each column is a symbol) or columns (each row is a symbol)",
    )
    add_common_flags(parser)
    parser.set_defaults(kind="counts", run=run)


def run(arguments: argparse.Namespace) -> int:
    """Read the sample, fit, and print the result."""
    from blockperm.cli.printing import format_json
    from blockperm.pml import Profile, check_levels, fit
    from blockperm.readers.counts import read_sample
    from blockperm.readers.source import Notes

    notes = Notes()
    with recorded_warnings() as doubts:
        sample = read_sample(
            arguments.file, arguments.kind, notes=notes, **reader_options(arguments)
        )
        profile = Profile(sample.profile)
        supports = {"support": arguments.support, "max_support": arguments.max_support}
        best = fit(profile, arguments.levels, objective=arguments.objective, **supports)
        summary = _summarise(profile, best)
        if arguments.levels is not None:
            check_levels(profile, best, **supports)
            if summary["log_pattern_probability"] is None:
                message = f"the exact probability is out of reach with {len(best.levels)} levels"
                warnings.warn(message, stacklevel=1)
    summary["most_frequent"] = _most_frequent(sample)
    if arguments.json:
        reading = {"warnings": doubts, "pooled_columns": sample.pooled_columns, **asdict(notes)}
        print(format_json({"name": arguments.file, **summary, **reading}))
    else:
        print(notes_above(notes) + _pooled_note(sample.pooled_columns) + _as_table(summary))
    return 0


def _summarise(profile: "Profile", best: "Fit") -> dict[str, Any]:
    from blockperm.asymptotics.laws import Prediction, all_one_log_ratio
    from blockperm.matrix.errors import LimitError
    from blockperm.pml import log_pattern_probability, pattern_matrix
    from blockperm.pml.probability import exact_cost

    matrix = pattern_matrix(profile, best.levels, best.sizes)
    distribution = profile, best.levels, best.sizes
    logs = {best.objective: best.log_objective}
    if "bethe" not in logs:
        logs["bethe"] = log_pattern_probability(*distribution, degree=None)
    elif exact_cost(matrix) <= _MAX_EXACT_COST:
        logs["exact"] = log_pattern_probability(*distribution)
    prediction = Prediction(matrix)
    try:
        theorem = prediction.log_ratio(2)
    except LimitError:  # 1 - ρ_2 is too small for floats.
        theorem = None
    return {
        "length": profile.length,
        "seen": profile.seen,
        "objective": best.objective,
        "search": "local",
        "levels": best.levels,
        "sizes": best.sizes,
        "support": best.support,
        "at_cap": best.at_cap,
        "entropy": best.entropy,
        "entropy_doubt": best.entropy_doubt,
        "log_pattern_probability": logs.get("exact"),
        "log_pattern_probability_bethe": logs["bethe"],
        "rho": prediction.rho,
        "log_ratio_degree2": _log_ratio_if_quick(matrix),
        "predicted_log_ratio_degree2": theorem,
        "all_one_log_ratio_degree2": all_one_log_ratio(matrix.n, 2),
        "doubt": prediction.doubt,
    }


def _log_ratio_if_quick(matrix: "BlockMatrix") -> float | None:
    from blockperm.matrix.errors import ConvergenceError, LimitError
    from blockperm.permanents.logs import log_ratio
    from blockperm.pml.probability import exact_cost

    if exact_cost(matrix) + exact_cost(matrix, degree=2) > _MAX_RATIO_COST:
        return None
    try:
        return log_ratio(matrix, 2)
    except (LimitError, ConvergenceError):  # A method may give up late. The fit still stands.
        return None


def _most_frequent(sample: "Sample") -> list[dict[str, Any]]:
    """The largest counts with their labels, among which a total that was missed stands out."""
    counts = sample.counts
    places = heapq.nlargest(_SYMBOLS_SHOWN, range(len(counts)), key=counts.__getitem__)
    return [
        {"label": sample.labels[i] if sample.labels else None, "count": counts[i]}
        for i in places
        if counts[i]
    ]


def _pooled_note(names: list[str]) -> str:
    """A line that names the columns that were added up, so that the user can spot a wrong one."""
    if not names:
        return ""
    note = f"pooled columns ({len(names)}): {', '.join(names[:_COLUMNS_SHOWN])}"
    if names[_COLUMNS_SHOWN:]:
        note += ", ... (--json lists them all)"
    return textwrap.fill(note, 100, break_long_words=False, break_on_hyphens=False) + "\n\n"


def _as_table(summary: dict[str, Any]) -> str:
    from blockperm.cli.printing import format_table
    from blockperm.readers.source import quoted

    # The rounding error of a log probability grows with the number of draws.
    decimals = min(8, 13 - len(str(summary["length"])))

    def show(log: float | None) -> str:
        if log is None:
            return "out of reach, but at least Bethe's"
        return f"{round(log, decimals) + 0.0:.15g}"

    rhos = [f"{rho:.6g}" for rho in summary["rho"].round(9)]
    if len(rhos) > _RHOS_SHOWN:
        rhos[_RHOS_SHOWN:] = [f"... ({len(rhos)} in all; --json lists them)"]

    entropy = f"{summary['entropy']:.6g} nats"
    if summary["entropy_doubt"]:
        entropy += f" (no estimate: {summary['entropy_doubt']})"

    levels = [["level", "size", "mass"]]
    for level, size in zip(summary["levels"], summary["sizes"], strict=True):
        levels.append([f"{level:.6g}", str(size), f"{level * size:.6g}"])
    facts = [
        ["sample", f"length {summary['length']}, symbols seen {summary['seen']}"],
        ["objective", summary["objective"]],
        ["search", "local, so a better distribution may exist"],
        [
            "support",
            f"{summary['support']}{' (held back by the cap)' if summary['at_cap'] else ''}",
        ],
        ["entropy", entropy],
        ["log probability, exact", show(summary["log_pattern_probability"])],
        ["log probability, Bethe", show(summary["log_pattern_probability_bethe"])],
        ["rho", ", ".join(rhos) or "none"],
    ]
    if symbols := summary["most_frequent"]:
        shown = (
            f"{quoted(symbol['label'])} {symbol['count']}"
            if symbol["label"]
            else str(symbol["count"])
            for symbol in symbols
        )
        facts.insert(1, ["most frequent", ", ".join(shown)])
    return "\n\n".join(map(format_table, (levels, facts, _ratio_rows(summary))))


def _ratio_rows(summary: dict[str, Any]) -> list[list[str]]:
    """The ratio perm / perm_{B,2} of the fit's matrix, and the paper's two formulas for it."""
    from blockperm.cli.printing import format_from_log

    def show(key: str, absent: str = "") -> str:
        return absent if summary[key] is None else format_from_log(summary[key], error=2e-5)

    theorem = show("predicted_log_ratio_degree2", "out of reach")
    if summary["doubt"]:
        theorem += f" (out of its range: {summary['doubt']})"
    return [
        ["ratio at degree 2", show("log_ratio_degree2", "not computed, as it would take long")],
        ["by the paper's theorem", theorem],
        ["without its rho factor", show("all_one_log_ratio_degree2")],
    ]
