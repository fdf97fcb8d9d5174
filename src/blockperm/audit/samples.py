"""Draw or read each sample of the pattern study again, from the config alone."""

import csv
import json
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from itertools import product
from pathlib import Path
from typing import Any
from zlib import crc32

import numpy as np

from blockperm.audit.account import Finding, Unchecked
from blockperm.audit.scope import input_file
from blockperm.studies.tables import read_table

Profile = dict[int, int]  # For each frequency, the number of symbols that have it.
_FLAT = 1e-4  # In nats: how far short of a maximum an optimiser may stop.


def stored_profiles(table: Path) -> dict[tuple[str, int], Profile]:
    """The profile of each sample at each length."""
    stored: dict[tuple[str, int], Profile] = defaultdict(dict)
    for row in read_table(table):
        stored[row["sample"], int(row["length"])][int(row["frequency"])] = int(row["symbols"])
    return stored


def check_samples(table: Path, config: Mapping[str, Any], inputs: list[str]) -> Iterator[Finding]:
    """Compare each stored profile with a fresh one. `inputs` are the run's data files."""
    stored, fresh = stored_profiles(table), dict[tuple[str, int], Profile]()
    for name, sample in config["pml"]["samples"].items():
        rng = np.random.default_rng([config["seed"], crc32(name.encode())])
        if sample["law"] == "recorded":
            if not (whole := _plain_profile(sample, inputs)):
                yield Unchecked(f"pml: that the sample {name} is what its file holds")
                whole = stored.get(max((k for k in stored if k[0] == name), default=("", 0)), {})
            counts = sorted(Counter(whole).elements())
            draws = np.repeat(np.arange(len(counts)), counts)
            rng.shuffle(draws)
        else:
            ends = np.cumsum(_weights(sample["law"], sample["support"]))
            draws = np.searchsorted(ends / ends[-1], rng.random(sample["length"]), side="right")
        for halvings in range(config["pml"]["halvings"] + 1):
            first = draws[: len(draws) // 2**halvings or 1]
            fresh[name, len(first)] = Counter(np.unique(first, return_counts=True)[1].tolist())
    for name, length in fresh | stored:
        right = fresh.get((name, length)) == stored.get((name, length))
        yield None if right else f"{table}, sample {name}, length {length}: not the config's draws"


def _weights(distribution: str, support: int) -> Any:
    if distribution == "zipf":
        return 1 / np.arange(1, support + 1)
    common = support // 5 if distribution == "two_level" else 0
    return np.repeat([5, 1], [common, support - common])


def _plain_profile(sample: Mapping[str, Any], inputs: list[str]) -> Profile | None:
    """The profile in a file that is laid out like the shipped one, and otherwise None."""
    try:
        text = input_file(sample["path"], inputs).read_text(encoding="utf-8")
        header, *rows = csv.reader(line for line in text.splitlines() if line[:1] not in "#")
        pairs = [(int(frequency), int(symbols)) for frequency, symbols in rows]
    except (OSError, ValueError, csv.Error):
        return None
    if header != ["frequency", "symbols"] or sample.get("column") or len(dict(pairs)) < len(pairs):
        return None
    return {frequency: symbols for frequency, symbols in pairs if frequency}


def check_fits(study: Path, pml: Mapping[str, Any]) -> Iterator[Finding]:
    """Hold the fits to the samples and to each other, and the landscape's centre to its fit."""
    profiles, fits, growth, landscape = (
        list(read_table(study / f"{name}.csv"))
        for name in ("profiles", "fits", "growth", "landscape")
    )
    lengths = [{(row["sample"], row["length"]) for row in rows} for rows in (profiles, growth)]
    by = {(row["sample"], row["objective"]): row for row in fits}
    complete = by.keys() == set(product(pml["samples"], ("exact", "bethe", "corrected")))
    if not complete or lengths[0] != lengths[1]:
        yield f"{study}, all rows: there is not one fit for each sample, objective and length"
        return
    for name, rows in {"fits": fits, "growth": growth}.items():
        for number, row in enumerate(rows, 1):
            levels, sizes = json.loads(row["levels"]), json.loads(row["sizes"])
            whole = int(row.get("support") or row["n"]) == sum(sizes)
            right = whole and abs(np.dot(levels, sizes) - 1) < 1e-9
            yield None if right else f"{study / name}.csv, row {number}: it is no distribution"
    for (sample, objective), row in by.items():
        for best in ("exact", "bethe"):
            lead = float(by[sample, best][f"log_{best}"]) - float(row[f"log_{best}"])
            beaten = f"{study}/fits.csv, sample {sample}: the {objective} fit beats the {best} one"
            yield None if lead > -_FLAT else beaten
    centre = by[pml["landscape"], "exact"]
    at = {(r["sample"], f"[{r['common_symbols']}, {r['rare_symbols']}]"): r for r in landscape}
    there = at.get((centre["sample"], centre["sizes"]), {})
    for best in ("exact", "bethe"):  # Each point has its own best levels.
        low, high = (float(fit[f"log_{best}"]) for fit in (centre, by[centre["sample"], best]))
        right = low - _FLAT < float(there.get(f"log_{best}") or "nan") < high + _FLAT
        yield (
            None
            if right
            else f"{study}/landscape.csv, column log_{best}: not the fit's at its centre"
        )
