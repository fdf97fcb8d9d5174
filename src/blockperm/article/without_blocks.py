"""The article's numbers on the spanning-tree law: each law's error for the Bethe permanent."""

from collections.abc import Callable, Iterable

from blockperm.article.errors import SECOND_ORDER, by_size, median_and_worst, of_column, of_line
from blockperm.article.numbers import Facts, count, size
from blockperm.laws import LAWS, LEADING
from blockperm.storage.tables import Row
from blockperm.summaries.closeness import SMALL_RHO

NEXT_TERM = "trees_next_term"  # The term c. It is a column of `predictions.csv`.
_ERROR = LAWS["trees"].error_column("bethe")
_SECOND_ORDER_ERROR = SECOND_ORDER.error_column("bethe")
_ENOUGH_MATRICES = 25


def by_family(rows: list[Row]) -> Facts:
    """The errors of each family, at the least and the greatest n at which it has exact ratios."""
    groups = {}
    for family in dict.fromkeys(row["family"] for row in rows):
        its_rows = [row for row in rows if row["family"] == family]
        sizes = list(by_size(its_rows, _ERROR))
        for n in sizes[:1] + sizes[-1:]:
            about = {"family": family, "is_greatest_n": n == sizes[-1]}
            groups[f"{family}.{n}"] = about | _at_size(n, its_rows)
    return {"of": groups}


def without_repeats(studies: Iterable[Facts]) -> Facts:
    """The groups of these studies. Where two have a family at one n, the larger group is kept."""
    groups: Facts = {}
    for study in studies:
        for name, group in study["of"].items():
            if name not in groups or group["matrices"].value > groups[name]["matrices"].value:
                groups[name] = group | {"source": study["source"]}
    return groups


def for_the_verdict(groups: Facts) -> Facts:
    """The group that the text quotes, at its family's greatest n; nothing if there is none.

    It needs enough matrices, if any group has them. Of those that do, it is the one on which the
    spanning-tree law's median error is greatest, so that the choice does not flatter the law.
    """

    def rank(group: Facts) -> tuple[float, float]:
        return min(group["matrices"].value, _ENOUGH_MATRICES), group["trees"]["median"].value

    return max((group for group in groups.values() if group["is_greatest_n"]), key=rank, default={})


def at_one_size(pick: Callable[[Iterable[int]], int], rows: list[Row]) -> Facts:
    """The errors at the n that `pick` chooses among those that have any."""
    sizes = by_size(rows, _ERROR)
    return _at_size(pick(sizes), rows) if sizes else {}


def with_small_rho(rows: list[Row]) -> Facts:
    """How many matrices have a small ρ₂, and on how many of them the second-order law wins."""
    known = [row for row in rows if row[_ERROR] and row[_SECOND_ORDER_ERROR]]
    small = [row for row in known if float(row["rho_2"] or 1) < SMALL_RHO]
    return {"matrices": count(small, "rho_2"), "second_order_closer": _second_order_closer(small)}


def _at_size(n: int, rows: list[Row]) -> Facts:
    """The errors on the matrices of this n that have an exact ratio and a value of the law."""
    exact = by_size(rows, "ratio_bethe")[n]
    known = [row for row in exact if row[_ERROR]]
    second_order = of_column(known, _SECOND_ORDER_ERROR)
    trees = of_column(known, _ERROR)
    return {
        "n": size(known),
        "matrices": count(known, _ERROR),
        "without_value": count([row for row in exact if not row[_ERROR]], _ERROR),
        "line": of_line(known, "bethe"),
        "leading": of_column(known, LEADING.error_column("bethe")),
        "trees": trees,
        "second_order": second_order | {"closer": _second_order_closer(known)},
        "without_c": _without_next_term(known, trees),
    }


def _second_order_closer(rows: list[Row]) -> str:
    known = (row for row in rows if row[_SECOND_ORDER_ERROR])
    closer = [row for row in known if abs(float(row[_SECOND_ORDER_ERROR])) < _size_of_error(row)]
    return count(closer, f"{_SECOND_ORDER_ERROR}, {_ERROR}")


def _size_of_error(row: Row) -> float:
    return abs(float(row[_ERROR]))


def _without_next_term(rows: list[Row], with_it: Facts) -> Facts:
    """The errors of the spanning-tree law without c, and how often it is then closer."""
    if not all(row[NEXT_TERM] for row in rows):
        return dict.fromkeys(("median", "worst", "closer", "has_lower_median"))

    def error(row: Row) -> float:
        return abs(float(row[_ERROR]) + float(row[NEXT_TERM]))

    columns = f"{_ERROR}, and {NEXT_TERM} of predictions.csv"
    found = median_and_worst(map(error, rows), rows, columns)
    found["closer"] = count([row for row in rows if error(row) < _size_of_error(row)], columns)
    return found | {"has_lower_median": found["median"].value < with_it["median"].value}
