"""What a label, or a column's name, says of the cells that it stands beside or above."""

import re

# The words that usually name a column of symbols, of records such as sites, of any text, or of
# counts; and those that mark a total.
_SYMBOL = r"symbols?|species|spp?|tax(on|a)|words?|types?|terms?|otus?|asvs?"
_RECORD = r"sites?|plots?|samples?|stations?|quadrats?|transects?|years?|rows?|id"
_NOTES = r"notes?|comments?|remarks?"
_TEXT = (
    rf"{_SYMBOL}|{_RECORD}|names?|labels?|tokens?|items?|keys?|category|class|genus|family"
    rf"|scientific|common|code|date|{_NOTES}"
)
_COUNT = (
    r"counts?|n|num|numbers?|freq|frequency|frequencies|abundances?|individuals|occurrences"
    r"|times|multiplicity|totals?|values?|size|reads|of|seen"
)
_TOTAL = (
    r"(sub|grand|row|col)?(totals?|sums?)|overall|tot|totale|totaal|totalt|totaux|somme|suma"
    r"|summe|(ins)?gesamt(summe|ergebnis)?"
    r"|\N{GREEK SMALL LETTER SIGMA}|итого|всего|合計|合计|総計|总计"
)
_INDEX = r"|unnamed: 0(\.\d+)?|\.\.\.1|index|id|label|symbol|row[._ ]?(name|label|id)s?"
_DEFAULT_NAME = re.compile(r"(V|X|Var|Column|Unnamed: )\d+")  # R, MATLAB, Excel, pandas.
_WORDS = re.compile(r"[A-Z]?[a-z]+|[^\W_a-z]+")


def _made_of(words: str, cell: str) -> bool:
    """Whether all the words of a name such as `nTokens` or `word_count` are among these."""
    found = _WORDS.findall(cell)
    return bool(found) and all(re.fullmatch(words, word.lower()) for word in found)


def names_index(cell: str) -> bool:
    """Whether a header's cell marks a column of labels, even numeric ones, as R's do."""
    return bool(re.fullmatch(_INDEX, cell.lower()))


def names_total(cell: str) -> bool:
    """Whether one of a label's words marks a sum, as in `Grand Total`, `[TOTAL]` or `row_sum`."""
    words = [word.casefold() for word in _WORDS.findall(cell)]
    # At the end of a plant's name, "All." is the botanist Allioni.
    return words[:1] == ["all"] or any(re.fullmatch(_TOTAL, word) for word in words)


def names_symbols(cell: str) -> bool:
    """Whether a header's cell says that its column tells the symbols apart."""
    return _made_of(f"{_SYMBOL}|names?|id|code", cell) and bool(re.search(_SYMBOL, cell.lower()))


def names_records(cell: str) -> bool:
    """Whether it says that the numbers below it are labels, as `plot` and `SiteID` do."""
    named = bool(re.search(_RECORD, cell.lower()))
    return named and _made_of(f"{_RECORD}|{_SYMBOL}|no|nr|number|code", cell)


def names_counts(cell: str) -> bool:
    """Whether it says that the numbers below it are counts. A plain `number` may be a label."""
    return _made_of(_COUNT, cell) and not re.fullmatch("num|numbers?", cell.lower())


def names_notes(cell: str) -> bool:
    """Whether it says that its column holds notes, even if some of them are numbers."""
    return _made_of(_NOTES, cell)


def names_text(cell: str) -> bool:
    """Whether it is a usual name for a column of labels or notes."""
    return names_index(cell) or _made_of(_TEXT, cell) or bool(_DEFAULT_NAME.fullmatch(cell))


def is_usual_name(cell: str) -> bool:
    """Whether it is a usual name for a column of any kind."""
    return _made_of(f"{_COUNT}|{_TEXT}", cell) or bool(_DEFAULT_NAME.fullmatch(cell))
