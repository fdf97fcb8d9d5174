"""The three checks of the target `verify`: the seals, the snapshot and the second routes."""

import textwrap
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from itertools import chain
from pathlib import Path
from typing import Any

from blockperm.audit import latex, scope, summaries
from blockperm.audit.account import Account, Finding, Unchecked
from blockperm.audit.ensembles import check_ensemble
from blockperm.audit.recompute import recompute, recompute_patterns
from blockperm.audit.rows import check_rows
from blockperm.audit.samples import check_fits, check_samples
from blockperm.audit.series import NOTEBOOKS, check_series
from blockperm.audit.settings import check_settings
from blockperm.audit.snapshot import differences, published_path
from blockperm.config.published import study_changes
from blockperm.storage import layout
from blockperm.storage.seals import edits
from blockperm.storage.tables import stored_header

Settings = Mapping[str, Any]  # The content of a run's settings.json.
Checks = Iterator[tuple[str, Iterable[Finding]]]  # What is checked, in words, and the findings.
_MOST_NAMED = 3
_NEVER_CHECKED = (
    "the permanents and laws of the matrices that were not recomputed",
    "the figures and tables beyond the paper, the diagrams, and the article's numbers",
    "the claims, the figures' guide curves, and all text",
    "pattern fits: that no other distribution fits better, and the landscape around the fit",
)


def verify(settings: Settings, home: Path) -> list[str]:
    """What is wrong with a run, given the folder that holds the snapshot.

    Prints what was checked, and what was not.
    """
    copies = {Path(file): home / published_path(Path(file)) for file in settings["snapshot"]}
    files = (*map(Path, settings["verified"]), *copies.values())
    sealed = [file for file in files if file.suffix == ".csv" and file.exists()]
    if problems := [edit for table in sealed for edit in edits(table)]:
        advice = "A run moves an edited table to kept/ and rebuilds it. Restore an edited snapshot."
        return [*problems, advice]
    _say(f"1. Seals: none of {len(sealed)} tables was edited after it was written.")
    differing = _against_snapshot(copies, settings, home)
    return _by_second_routes(settings) + differing


def _say(text: str, indent: str = "") -> None:
    print(textwrap.fill(text, 100, initial_indent=indent, subsequent_indent=indent + "   "))


def _against_snapshot(copies: dict[Path, Path], settings: Settings, home: Path) -> list[str]:
    """Compare each fresh file with its copy in the snapshot."""
    left_out = scope.left_out(settings, home)
    other_release = scope.is_of_another_release(home)
    problems: list[str] = []
    skipped, new_columns, compared = defaultdict(list), set[str](), 0
    for fresh, copy in copies.items():
        if fresh in left_out:
            skipped[left_out[fresh]].append(str(fresh))
        elif copy.exists():
            ignored = scope.worded_columns(stored_header(copy)) if other_release else []
            problems += differences(fresh, copy, ignored)
            compared += 1
            if fresh.suffix == ".csv":
                new_columns |= set(stored_header(fresh)) - set(stored_header(copy))
        elif other_release:
            skipped["the snapshot lacks them"].append(str(fresh))
        else:
            problems.append(f"{copy}, the whole file: it is missing; `publish` writes it")
    if new_columns:
        skipped["the snapshot lacks these columns"] = sorted(new_columns)

    _say(f"2. Snapshot: {compared} files were compared with it, with {len(problems)} differences.")
    for why, names in skipped.items():
        more = f" and {len(names) - _MOST_NAMED} more" if len(names) > _MOST_NAMED else ""
        _say(f"Not compared, because {why}: {', '.join(names[:_MOST_NAMED])}{more}.", "   ")
    if other_release:
        doubt = "A difference may be a result that this release corrects. " if problems else ""
        _say(f"{doubt}The target `publish` renews the snapshot.", "   ")
    return problems


def _by_second_routes(settings: Settings) -> list[str]:
    account, counts = Account(), defaultdict[str, int](int)
    problems, unchecked = [], []
    for subject, findings in chain(_recomputed(settings, account), _routes(settings)):
        for finding in findings:
            if isinstance(finding, Unchecked):
                unchecked.append(finding)
                continue
            counts[subject] += 1
            if finding:
                problems.append(finding)

    _say("3. Second routes: these were found again by other methods, without the snapshot.")
    for subject, count in counts.items():
        print(f"   {count:7,}  {subject}")
    print("   How the values were recomputed, with the loosest tolerance and worst error of a log:")
    for line in account.table():
        print(f"   {line}")
    print("   Without a second route:")
    for line in (*account.unreached(), *unchecked, *_NEVER_CHECKED):
        _say(f"- {line}", "   ")
    return problems


def _recomputed(settings: Settings, account: Account) -> Checks:
    """The checks of the permanents and laws."""
    subject = "values of permanents and laws, recomputed from their matrices"
    for file in map(Path, settings["verified"]):
        if file.name == "ensemble.csv":
            shipped = str(file) in settings["snapshot"]
            yield subject, recompute(file.parent, account, shipped=shipped)
        elif file.name == "profiles.csv":
            yield subject, recompute_patterns(file.parent, account)


def _routes(settings: Settings) -> Checks:
    """The checks of the steps before and after the permanents and laws."""
    config, pml = settings["config"], layout.RESULTS / "pml"
    yield "settings, compared with the config file", check_settings(settings["written"], config)

    remade = "matrices and samples, made again from the config"
    joined = "checks that a study's tables agree with each other"
    for name, spec in config["studies"].items():
        study, as_published = layout.RESULTS / name, not study_changes(name, spec)
        yield remade, check_ensemble(study / "ensemble.csv", spec)
        yield joined, check_rows(study, spec, as_published=as_published)
    yield remade, check_samples(pml / "profiles.csv", config)
    yield joined, check_fits(pml, config["pml"])

    printed = "headings and numbers in the paper's LaTeX tables and macros"
    for name in summaries.ROUTES:
        yield "columns of the paper's tables", summaries.check_summary(name)
        yield printed, latex.check_table(name)
    yield printed, latex.check_macros(layout.MACROS)

    for figure in settings["figures"]:
        # The config has the last word, so that a parameter that was lost on the way is noticed.
        parameters = figure["parameters"] | (config["figures"].get(figure["name"]) or {})
        if figure["notebook"] in NOTEBOOKS and "study" in parameters:
            source = layout.source_data(layout.FIGURES / f"{figure['name']}.png")
            found = check_series(source, figure["notebook"], str(parameters["study"]))
            yield "series of points and lines in Figs. 1 and 3", found
