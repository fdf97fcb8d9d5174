"""Parse the command line, run a subcommand, and turn what goes wrong into one line."""

import argparse
import io
import os
import sys
import warnings
from collections.abc import Sequence
from typing import NoReturn

from blockperm import __version__
from blockperm.cli import compute, pml, reproduce, stage, trace
from blockperm.matrix.errors import ConvergenceError

# Each imports the library only when it runs, so that --help answers at once.
_COMMANDS = (compute, pml, reproduce, trace, stage)


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        _say("error", f"{message} (see `{self.prog} --help`)")
        raise SystemExit(2)


def main(argv: Sequence[str] | None = None) -> int:
    """Run `blockperm` and return its exit status."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        status = _run(argv)
        print(end="", flush=True)  # Meet a closed pipe here, not while Python shuts down.
        return status
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:
        _discard_output()
        return 141
    except MemoryError:
        _say("error", "out of memory")
    except OSError as error:
        _say("error", f"{error.filename}: {error.strerror}" if error.filename else error)
    except (ValueError, ConvergenceError) as error:
        _say("error", error)
    return 1


def _run(argv: Sequence[str] | None) -> int:
    parser = _Parser(
        prog="blockperm", description="Exact and Bethe permanents of block-structured matrices."
    )
    parser.add_argument("--version", action="version", version=f"blockperm {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for command in _COMMANDS:
        command.add_parser(commands)
    try:
        arguments = parser.parse_args(argv)
    except SystemExit as stop:
        return int(stop.code or 0)
    with warnings.catch_warnings():
        # A doubt about a number is part of the result, whatever PYTHONWARNINGS says.
        warnings.simplefilter("default", UserWarning)
        warnings.showwarning = lambda message, *_, **__: _say("warning", message)
        status: int = arguments.run(arguments)
    return status


def _say(kind: str, message: object) -> None:
    print(f"{kind}:", *(line.strip() for line in str(message).splitlines()), file=sys.stderr)


def _discard_output() -> None:
    """Python flushes standard output once more at exit, and would complain again."""
    null = os.open(os.devnull, os.O_WRONLY)
    os.dup2(null, sys.stdout.fileno())
    os.close(null)
