"""`blockperm reproduce`: run the bundled pipeline into a folder."""

import argparse
import os
import sys
from pathlib import Path
from typing import Any


def add_parser(commands: Any) -> None:
    """Declare the command."""
    parser = commands.add_parser(
        "reproduce",
        help="build every figure and table of the paper in a folder",
        description="Run the whole pipeline into DIR. DIR/config/config.yaml is created if it is "
        "not there, and is never overwritten.",
    )
    parser.add_argument("directory", metavar="DIR", type=Path, help="created if need be")
    parser.add_argument(
        "options",
        metavar="...",
        nargs=argparse.REMAINDER,
        help="targets, then options for Snakemake; paths in them are relative to DIR",
    )
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> int:
    """Become Snakemake, so that it gets the signals and gives the exit status."""
    from blockperm.provenance.origin import PIPELINE
    from blockperm.storage.files import write_file

    config, folder = Path("config/config.yaml"), arguments.directory.resolve()
    if not os.path.lexists(folder / config):
        write_file(folder / config, (PIPELINE / config).read_bytes())
    os.chdir(folder)
    # Snakemake needs a cache folder, which a read-only home cannot give it.
    cache = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache")
    if not os.access(cache if cache.exists() else cache.parent, os.W_OK):
        os.environ["XDG_CACHE_HOME"] = str(folder / ".snakemake" / "cache")
    command = [sys.executable, "-m", "snakemake", "--snakefile", str(PIPELINE / "Snakefile")]
    cluster_options = ("--profile", "--executor", "-j", "--jobs")
    if not any(word.startswith(cluster_options) for word in arguments.options):
        command += ["--cores", "all"]  # The user's own --cores comes later, and so wins.
    os.execv(sys.executable, [*command, "--rerun-incomplete", *arguments.options])
