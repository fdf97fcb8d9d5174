"""The target `verify`: seals, then the snapshot and the second routes."""

import textwrap
from pathlib import Path

from blockperm.audit.account import Account
from blockperm.audit.recompute import recompute, recompute_patterns
from blockperm.audit.snapshot import changed_verdicts, differences, new_columns
from blockperm.studies.tables import edits


def verify(snapshot: dict[Path, Path], tables: list[Path]) -> list[str]:
    """What is wrong with the fresh `tables`, and with the files that `snapshot` maps to copies.

    Prints what was checked, and what was not.
    """
    sealed = [f for f in (*tables, *snapshot.values()) if f.suffix == ".csv" and f.exists()]
    if problems := [edit for table in sealed for edit in edits(table)]:
        return [*problems, "Delete an edited table to have it rebuilt; restore an edited snapshot."]
    _say(f"1. Seals: {len(sealed)} tables are as they were written.")
    moved = _against_snapshot(snapshot)
    return _by_second_routes(snapshot, tables) + moved


def _say(text: str, indent: str = "") -> None:
    print(textwrap.fill(text, 100, initial_indent=indent, subsequent_indent=indent + "   "))


def _against_snapshot(snapshot: dict[Path, Path]) -> list[str]:
    """Each release words and measures its claims, and lays out its LaTeX, in its own way.

    So of an earlier release's snapshot, known by its narrower table of claims, only the
    other tables are compared.
    """
    pairs = {fresh: copy for fresh, copy in snapshot.items() if copy.exists()}
    added = sorted({column for pair in pairs.items() for column in new_columns(*pair)})
    claims = next((fresh for fresh in pairs if fresh.name == "claims.csv"), None)
    verdicts = ""
    if claims and new_columns(claims, pairs[claims]):
        verdicts = changed_verdicts(claims, pairs.pop(claims))
        pairs = {fresh: copy for fresh, copy in pairs.items() if fresh.suffix == ".csv"}
    problems = [problem for pair in pairs.items() for problem in differences(*pair)]
    _say(f"2. Snapshot: {len(pairs)} files were compared, with {len(problems)} differences.")
    missing = ", ".join(str(copy) for copy in snapshot.values() if not copy.exists())
    if verdicts:
        doubt = " A difference may be a result that this release corrects." if problems else ""
        _say(
            "An earlier release wrote this snapshot, so its LaTeX and its claims were not held to "
            f"this run. {verdicts}{doubt} The target `publish` renews the snapshot.",
            "   ",
        )
    if added:
        _say(f"Not compared: {len(added)} columns that it lacks, such as {added[-1]}.", "   ")
    if missing and verdicts:
        _say(f"Not compared: the snapshot lacks {missing}.", "   ")
    elif missing:
        problems.append(f"the snapshot lacks {missing}: the target `publish` writes it")
    return problems


def _by_second_routes(snapshot: dict[Path, Path], tables: list[Path]) -> list[str]:
    account, cells, unchecked = Account(), list[str | None](), []
    for table in tables:
        if table.name == "ensemble.csv":
            cells += recompute(table.parent, account, built_in=table in snapshot)
        elif table.name == "profiles.csv":
            cells += recompute_patterns(table.parent, account)
            unchecked.append("pml: landscape.csv, and that no other distribution fits better")
    _say(f"3. Second routes: {len(cells):,} cells were recomputed. Errors are those of logs.")
    print(*(f"   {line}" for line in account.table()), sep="\n")
    print("   Without a second route:")
    others = "the rows that a sample leaves out, text, the claims and the summary tables"
    for line in (*account.unreached(), *unchecked, others):
        _say(f"- {line}", "   ")
    return list(filter(None, cells))
