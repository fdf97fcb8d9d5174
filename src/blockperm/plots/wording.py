"""What a figure says about its data: where they came from, and what is missing from them."""

from collections.abc import Iterable
from textwrap import fill

import pandas as pd
from matplotlib.figure import Figure

from blockperm.plots.empty import note_study
from blockperm.plots.sheets import type_scale
from blockperm.plots.style import heading, hide_heading
from blockperm.summaries.names import IN_WORDS, SHIPPED_MATRICES

_LETTERS_PER_INCH = 20  # Of a heading in the paper's style.


def literal(text: object) -> str:
    r"""Escape a user's text, so that Matplotlib shows it unchanged.

    Otherwise a dollar would start a formula, and a leading underscore would hide a legend entry.

    >>> print(literal("from $1 to $2"))
    from \$1 to \$2
    """
    text = str(text).replace("$", r"\$")
    return f" {text}" if text.startswith("_") else text


def in_words(name: str) -> str:
    """What a figure calls a distribution or a sample. A user's own name stays as it is.

    >>> in_words("two_level"), in_words("my_sample")
    ('two-level', 'my_sample')
    """
    return literal(IN_WORDS.get(name, name))


def matrix_name(label: str, rows: pd.DataFrame) -> str:
    """What a figure calls a matrix: the user's name for it, or `describe` for a shipped one."""
    return describe(rows) if label in SHIPPED_MATRICES else literal(label)


def describe_matrix(label: str, rows: pd.DataFrame) -> str:
    """`describe`, after the matrix's name if that is the user's own."""
    return describe(rows) if label in SHIPPED_MATRICES else f"{literal(label)}: {describe(rows)}"


def describe(rows: pd.DataFrame, digits: int = 2) -> str:
    r"""The number of types m and ρ₂ in rows of a comparison, each as one value or as a range.

    ρ₂ has `digits` decimals, and is left out if no row has it.

    >>> print(describe(pd.DataFrame({"types": 2, "rho_2": [0.104, 0.5]})))
    $m$ = 2, $\rho_2$ = 0.10 to 0.50
    """
    words = []
    for symbol, values, decimals in (("m", rows.types, 0), (r"\rho_2", rows.rho_2, digits)):
        if values.notna().any():
            low, high = f"{values.min():.{decimals}f}", f"{values.max():.{decimals}f}"
            words.append(f"${symbol}$ = {low}" if low == high else f"${symbol}$ = {low} to {high}")
    return ", ".join(words)


def sampled_words(standard_error: float) -> str:
    """What a legend says of sampled ratios, given the greatest standard error of their logs.

    >>> sampled_words(0.0042)
    'sampled: standard error up to 0.42 %'
    """
    return f"sampled: standard error up to {100 * standard_error:.2g} %"


def name_data(
    figure: Figure,
    study: str,
    table: pd.DataFrame,
    columns: Iterable[str],
    *,
    left_out: Iterable[str] = (),
    stamp: bool = True,
) -> None:
    """Add to a figure's heading which study it shows, and how many matrices it cannot draw.

    `table` is the study's comparison, and `columns` are those that the figure draws. `left_out`
    has further sentences on what it does not draw. Without the `stamp`, the study's name is hidden,
    as by `hide_heading`, but what is not drawn is still said.

    >>> figure = Figure()
    >>> table = pd.DataFrame({"label": "uniform", "n": 5, "ratio_bethe": [3.4, None]})
    >>> table["missing"] = [None, "the permanent is out of reach"]
    >>> name_data(figure, "mine", table, ["ratio_bethe"])
    >>> print(figure.get_suptitle())
    Study mine (uniform): 2 matrices.
    1 has a missing value, which is not drawn.
    """
    labels = table.label.unique()
    # A distribution is named. A single matrix is not: its entries may have been edited since.
    one_distribution = len(labels) == 1 and not table.n.is_unique
    which = f" ({IN_WORDS.get(labels[0], labels[0])})" if one_distribution else ""
    matrices = "1 matrix" if len(table) == 1 else f"{len(table):,} matrices"
    origin = f"Study {study}{which}: {matrices}."
    if earlier := figure.get_suptitle():
        origin = f"{earlier}. {origin}"
    if stamp:
        lines = [origin]
    else:
        heading(figure, literal(origin))
        hide_heading(figure)
        lines = []

    columns = list(columns)
    note_study(figure, study, table, columns)
    empty = table.reindex(columns=columns).isna()
    # Where the column `missing` gives no reason, the value was not asked for.
    incomplete = empty.any(axis="columns") & table["missing"].notna()
    if incomplete.any():
        have = "has" if incomplete.sum() == 1 else "have"
        lines.append(f"{incomplete.sum():,} {have} a missing value, which is not drawn.")
    elif empty.filter(like="degree2").all().any():
        lines.append("It does not ask for degree 2.")
    lines += left_out
    letters = round(_LETTERS_PER_INCH * figure.get_figwidth() / type_scale())
    heading(figure, "\n".join(literal(fill(line, letters)) for line in lines))
