"""`blockperm pml`: the distribution with a few levels that makes a sample's pattern likeliest."""

import argparse
import warnings
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from blockperm.pml import Fit, Profile

# The exact probability is a by-product here, so it gets seconds where the library allows minutes.
_MAX_EXACT_COST = 2e10
_SEARCH = "local, so a better distribution may exist"


def add_parser(commands: Any) -> None:
    """Add the subcommand to argparse's subparsers."""
    parser = commands.add_parser(
        "pml",
        help="fit a distribution to a sample by pattern maximum likelihood",
        description="Search for the distribution with at most L probability levels that makes the "
        "pattern of a sample likeliest. The search is local and deterministic.",
        epilog="example: blockperm pml data/inputs/corbet.csv --profile --levels 3",
    )
    parser.add_argument(
        "file",
        metavar="FILE",
        help="one count a symbol, with or without labels; - is standard input",
    )
    parser.add_argument(
        "--levels", type=_positive, required=True, metavar="L", help="the most levels to use"
    )
    support = parser.add_mutually_exclusive_group()
    support.add_argument(
        "--support",
        type=_positive,
        metavar="K",
        help="the number of symbols, seen or not (default: fit it too)",
    )
    support.add_argument(
        "--max-support",
        type=_positive,
        metavar="K",
        help="the cap on a fitted support (default: 100 times the symbols seen, at least 10000)",
    )
    parser.add_argument(
        "--objective",
        choices=("exact", "bethe"),
        default="exact",
        help="the probability to maximise: exact (default), up to 4 levels, or bethe, up to 20",
    )
    kinds = parser.add_mutually_exclusive_group()
    for kind, meaning in (
        ("profile", "FILE holds rows of a frequency and the number of symbols that have it"),
        ("text", "FILE is a text, whose words are the symbols"),
    ):
        kinds.add_argument(f"--{kind}", dest="kind", action="store_const", const=kind, help=meaning)
    parser.add_argument("--json", action="store_true", help="print JSON, with natural logs")
    parser.set_defaults(kind="counts", run=run)


def run(arguments: argparse.Namespace) -> int:
    """Read the sample, fit, and print the result."""
    from blockperm.cli.printing import format_json
    from blockperm.pml import Profile, fit
    from blockperm.readers.counts import read_profile

    doubts: list[str] = []
    with warnings.catch_warnings():
        show = warnings.showwarning

        def show_and_keep(message: Warning | str, *rest: Any) -> None:
            doubts.append(str(message))
            show(message, *rest)

        # A doubt about the file should be seen before the long wait, as well as in the JSON.
        warnings.showwarning = show_and_keep  # type: ignore[assignment]
        profile = Profile(read_profile(arguments.file, arguments.kind))
        best = fit(
            profile,
            arguments.levels,
            support=arguments.support,
            objective=arguments.objective,
            max_support=arguments.max_support,
        )
        summary = _summarise(profile, best)
    if arguments.json:
        print(format_json({"name": arguments.file, **summary, "warnings": doubts}))
    else:
        print(_as_table(summary))
    return 0


def _summarise(profile: "Profile", best: "Fit") -> dict[str, Any]:
    from blockperm.asymptotics.laws import Prediction
    from blockperm.matrix.block import matched_parts
    from blockperm.matrix.errors import LimitError
    from blockperm.permanents.choose import choose
    from blockperm.pml import log_pattern_probability, pattern_matrix

    matrix = pattern_matrix(profile, best.levels, best.sizes)
    try:
        within_reach = choose(matched_parts(matrix), 1, None)[0].cost <= _MAX_EXACT_COST
    except LimitError:
        within_reach = False
    if not within_reach:
        message = f"the exact probability is out of reach with {len(best.levels)} levels"
        warnings.warn(message, stacklevel=1)
    distribution = profile, best.levels, best.sizes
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
        "log_pattern_probability": log_pattern_probability(*distribution) if within_reach else None,
        "log_pattern_probability_bethe": log_pattern_probability(*distribution, degree=None),
        "rho": Prediction(matrix).rho,
    }


def _as_table(summary: dict[str, Any]) -> str:
    from blockperm.cli.printing import format_table

    # Each draw adds the rounding error of its level.
    decimals = min(8, 13 - len(str(summary["length"])))

    def show(log: float | None) -> str:
        return "out of reach" if log is None else f"{round(log, decimals) + 0.0:.15g}"

    levels = [["level", "size", "mass"]]
    for level, size in zip(summary["levels"], summary["sizes"], strict=True):
        levels.append([f"{level:.6g}", str(size), f"{level * size:.6g}"])
    facts = [
        ["sample", f"length {summary['length']}, symbols seen {summary['seen']}"],
        ["objective", summary["objective"]],
        ["search", _SEARCH],
        ["support", f"{summary['support']}{' (the cap)' if summary['at_cap'] else ''}"],
        ["entropy", f"{summary['entropy']:.6g} nats"],
        ["log probability, exact", show(summary["log_pattern_probability"])],
        ["log probability, Bethe", show(summary["log_pattern_probability_bethe"])],
        ["rho", ", ".join(f"{rho:.6g}" for rho in summary["rho"].round(9)) or "none"],
    ]
    return f"{format_table(levels)}\n\n{format_table(facts)}"


def _positive(text: str) -> int:
    if not (text.isdecimal() and int(text) >= 1):
        raise argparse.ArgumentTypeError(f"expected a positive whole number, not {text!r}")
    return int(text)
