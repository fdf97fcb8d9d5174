"""`blockperm trace`: say what made a figure, a LaTeX file, the article or a paper's figures."""

import argparse
import json
import logging
import shlex
from collections.abc import Iterator
from pathlib import Path
from typing import Any

_NEW_FOLDER = "again"


def add_parser(commands: Any) -> None:
    """Declare the command."""
    parser = commands.add_parser(
        "trace",
        help="say what made a figure or table, and whether it is current",
        description="Print the chain from the seed to FILE, and the command that makes FILE again. "
        "In a run's folder, also compare FILE with the folder's own copy: the status is 1 unless "
        "both were made from the same tables, notebook and settings.",
    )
    parser.add_argument(
        "file",
        metavar="FILE",
        help="a figure (PDF, PNG or SVG), a LaTeX table or file of macros, the article, "
        "or your own paper as compiled by pdflatex",
    )
    forms = parser.add_mutually_exclusive_group()
    forms.add_argument("--json", action="store_true", help="print the same as JSON")
    forms.add_argument("--config", action="store_true", help="print a config that remakes FILE")
    parser.add_argument("--only", type=int, metavar="N", help="of a paper's figures, the Nth alone")
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> int:
    """Print the trace or the config. All that a record says stays text, even in an error."""
    logging.getLogger("pypdf").setLevel(logging.CRITICAL)  # Its warnings quote the file.
    try:
        return _run(arguments)
    except RecursionError:
        raise ValueError(f"{arguments.file}: its record is damaged") from None
    except ValueError as error:
        raise ValueError(" ".join(map(_printable, str(error).split("\n")))) from None


def _run(arguments: argparse.Namespace) -> int:
    import yaml

    from blockperm.provenance import reading, remaking
    from blockperm.storage.layout import run_folder

    file, only = arguments.file, arguments.only
    records = dict(enumerate(reading.read_records(file), 1))
    if only is not None and only not in records:
        raise ValueError(f"--only must be from 1 to {len(records)} for {file}")
    chosen = records if only is None else {only: records[only]}

    if arguments.config:
        if len(chosen) > 1:
            names = ", ".join(f"{number} for {record.file}" for number, record in records.items())
            raise ValueError(f"{file} holds several records. Choose one with --only: {names}")
        config = remaking.config_for(*chosen.values())
        print(yaml.safe_dump(config, sort_keys=False, default_flow_style=None, width=100), end="")
        return 0

    folder, traces = run_folder(), []
    for number, record in chosen.items():
        found = [] if folder is None else reading.differences(record, folder)
        verdict = {"current": None if folder is None else not found, "differences": found}
        command = _command(file, number if len(records) > 1 else None, record.file)
        remake = {"command": command, "needs": remaking.needs(record)}
        traces.append({"number": number} | record.model_dump() | verdict | remake)
    current = None if folder is None else all(trace["current"] for trace in traces)
    if arguments.json:
        print(json.dumps({"file": file, "current": current, "records": traces}, indent=1))
    else:
        print(*map(_printable, _lines(file, traces, len(records))), sep="\n")
    return 1 if current is False else 0


def _command(file: str, number: int | None, target: str) -> str:
    """The shell command that makes the target in a new folder. It replaces no config there."""
    trace = ["blockperm", "trace", file, "--config", *(["--only", str(number)] if number else [])]
    return (
        f"mkdir -p {_NEW_FOLDER} && mkdir {_NEW_FOLDER}/config"
        f" && {shlex.join(trace)} > {_NEW_FOLDER}/config/config.yaml"
        f" && {shlex.join(['blockperm', 'reproduce', _NEW_FOLDER, target])}"
    )


def _printable(line: str) -> str:
    """The line with an escape sequence in place of each character that a terminal might obey."""
    return "".join(sign if sign.isprintable() else ascii(sign)[1:-1] for sign in line)


def _lines(file: str, traces: list[dict[str, Any]], count: int) -> Iterator[str]:
    if count == 1:
        yield from _trace_lines(traces[0])
        return
    for trace in traces:
        first, *others = _trace_lines(trace)
        yield from (f"{trace['number']}. {first}", *others, "")
    yield f"{file} holds {count} of our figures or tables."
    for trace in traces:
        verdict = {True: ": current", False: ": OUTDATED", None: ""}[trace["current"]]
        yield f"  {trace['number']}. {trace['file']}{verdict}"


def _trace_lines(trace: dict[str, Any]) -> Iterator[str]:
    from blockperm.provenance.origin import describe

    yield trace["file"]
    yield f"Made by blockperm {trace['release']}, {describe(trace['commit'], trace['dirty'])}."
    yield from _chain(trace)
    yield from ("", "To make it again in a new folder:", f"  {trace['command']}")
    if trace["needs"]:
        yield f"That also needs the following, with any files put into {_NEW_FOLDER}/ first:"
        yield from (f"  {need}" for need in trace["needs"])
    yield ""
    if trace["current"] is None:
        yield "To learn whether it is current, trace it in a run's folder."
    elif trace["current"]:
        yield "Current: this folder's copy was made from the same tables, notebook and settings."
    else:
        yield "Outdated, or made by another run:"
        yield from (f"  {difference}" for difference in trace["differences"])


def _chain(trace: dict[str, Any]) -> Iterator[str]:
    """From each study's seed and settings through its tables, and then to the notebooks."""
    from blockperm.provenance.reading import in_words, short
    from blockperm.provenance.record import study_of

    def settings(values: dict[str, Any]) -> Iterator[str]:
        return (f"    {key}: {in_words(value)}" for key, value in values.items())

    def tables(study: str | None) -> Iterator[str]:
        for path, table in trace["tables"].items():
            if study_of(path) == study:
                # A source in another folder keeps its path.
                names = (name.removeprefix(f"{Path(path).parent}/") for name in table["sources"])
                sources = " and ".join(names) or "these settings"
                yield f"  -> {path} ({short(table['sha256'])}), from {sources}"

    if trace["inputs"]:
        yield from ("", "Input files")
        yield from (f"    {name} ({short(checksum)})" for name, checksum in trace["inputs"].items())
    for name, study in trace["studies"].items():
        seed = f"seed {study['seed']}" if "seed" in study else "no random draws"
        yield from ("", f"Study {name}, {seed}")
        keys = sorted(study, key=lambda key: key != "kind")
        yield from settings({key: study[key] for key in keys if key != "seed" and study[key] != {}})
        yield from tables(name)
    if later := list(tables(None)):
        yield from ("", "Tables made from those", *later)
    for figure in trace["figures"].values():
        notebook = f"{figure['notebook']}.ipynb ({short(figure['sha256'])})"
        yield from ("", f"Notebook {notebook}, style {figure['style']}")
        yield from settings(figure["parameters"])
    yield f"  -> {trace['file']}"
