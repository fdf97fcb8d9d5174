"""The target `verify`: seals, then the snapshot and the slow routes."""

from pathlib import Path

from blockperm.audit.recompute import recompute
from blockperm.audit.snapshot import differences
from blockperm.studies.tables import edits


def verify(snapshot: dict[Path, Path], tables: list[Path]) -> list[str]:
    """What is wrong with the fresh `tables`, and with the files that `snapshot` maps to copies.

    Prints what was checked.
    """
    if missing := [str(copy) for copy in snapshot.values() if not copy.exists()]:
        return [f"the snapshot lacks {', '.join(missing)}: the target `publish` writes it"]
    sealed = [file for file in (*tables, *snapshot.values()) if file.suffix == ".csv"]
    if problems := [edit for table in sealed if table.exists() for edit in edits(table)]:
        return [*problems, "Delete an edited table to have it rebuilt; restore an edited snapshot."]
    print(f"{len(sealed)} tables are as they were written.")
    problems += [problem for pair in snapshot.items() for problem in differences(*pair)]
    print(f"{len(snapshot)} files were compared with the snapshot.")
    for study in (table.parent for table in tables if table.name == "ensemble.csv"):
        cells = list(recompute(study))
        problems += filter(None, cells)
        print(f"{len(cells)} cells of {study} were recomputed by the slow routes.")
    return problems
