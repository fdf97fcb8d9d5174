"""The pattern study: draw or read each sample again, and check that its fits are consistent."""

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
from blockperm.storage.private_paths import located
from blockperm.storage.tables import Row, read_table

Profile = dict[int, int]  # For each frequency, the number of symbols that have it.
_FLAT = 1e-4  # In nats: how far short of a maximum an optimiser may stop.


def stored_profiles(table: Path) -> dict[tuple[str, int], Profile]:
    """The profile of each sample at each length."""
    stored: dict[tuple[str, int], Profile] = defaultdict(dict)
    for row in read_table(table):
        stored[row["sample"], int(row["length"])][int(row["frequency"])] = int(row["symbols"])
    return stored


def longest_profile(profiles: Mapping[tuple[str, int], Profile], sample: str) -> Profile:
    """The profile of a whole sample; empty if there is no such sample."""
    lengths = [length for name, length in profiles if name == sample]
    return profiles[sample, max(lengths)] if lengths else {}


def check_samples(table: Path, config: Mapping[str, Any]) -> Iterator[Finding]:
    """Compare each stored profile with a fresh one."""
    stored, fresh = stored_profiles(table), dict[tuple[str, int], Profile]()
    for name, sample in config["pml"]["samples"].items():
        rng = np.random.default_rng([config["seed"], crc32(name.encode())])
        if sample["law"] == "recorded":
            if not (whole := _plain_profile(sample)):
                yield Unchecked(f"pml: that the sample {name} matches its file")
                whole = longest_profile(stored, name)
            counts = sorted(Counter(whole).elements())
            draws = np.repeat(np.arange(len(counts)), counts)
            rng.shuffle(draws)
        else:
            ends = np.cumsum(_weights(sample["law"], sample["support"]))
            draws = np.searchsorted(ends / ends[-1], rng.random(sample["length"]), side="right")
        for halvings in range(config["pml"]["halvings"] + 1):
            first = draws[: max(1, len(draws) // 2**halvings)]
            _, frequencies = np.unique(first, return_counts=True)
            fresh[name, len(first)] = Counter(frequencies.tolist())
    for name, length in fresh | stored:
        right = fresh.get((name, length)) == stored.get((name, length))
        where = f"{table}, sample {name}, length {length}"
        yield None if right else f"{where}: the profile is not the one that the config gives"


def _weights(distribution: str, support: int) -> Any:
    if distribution == "zipf":
        return 1 / np.arange(1, support + 1)
    common = support // 5 if distribution == "two_level" else 0
    return np.repeat([5, 1], [common, support - common])


def _plain_profile(sample: Mapping[str, Any]) -> Profile | None:
    """The profile in a file that is laid out like the shipped one, and otherwise None."""
    try:
        text = Path(located(sample["path"])).read_text(encoding="utf-8")
        lines = [line for line in text.splitlines() if line and not line.startswith("#")]
        header, *rows = csv.reader(lines)
        pairs = [(int(frequency), int(symbols)) for frequency, symbols in rows]
    except (OSError, ValueError, csv.Error):
        return None
    repeats_a_frequency = len(dict(pairs)) < len(pairs)
    is_read_in_part = sample.get("column") or sample.get("totals") == "drop"
    is_a_profile = header == ["frequency", "symbols"] and sample.get("holds") in (None, "profile")
    if not is_a_profile or is_read_in_part or repeats_a_frequency:
        return None
    return {frequency: symbols for frequency, symbols in pairs if frequency}


def check_fits(study: Path, pml: Mapping[str, Any]) -> Iterator[Finding]:
    """Check that each fit is there, is a distribution, and beats the others by its objective."""
    fits, growth = (list(read_table(study / name)) for name in ("fits.csv", "growth.csv"))
    fit_of = {(row["sample"], row["objective"]): row for row in fits}
    wanted = set(product(pml["samples"], ("exact", "bethe", "corrected")))
    fitted_lengths = {(row["sample"], int(row["length"])) for row in growth}
    if fit_of.keys() != wanted or fitted_lengths != stored_profiles(study / "profiles.csv").keys():
        yield f"{study}, all rows: there should be one fit for each sample, objective and length"
        return
    for name, rows, total in (("fits.csv", fits, "support"), ("growth.csv", growth, "n")):
        for number, row in enumerate(rows, 1):
            levels, sizes = json.loads(row["levels"]), json.loads(row["sizes"])
            right = sum(sizes) == int(row[total]) and abs(np.dot(levels, sizes) - 1) < 1e-9
            problem = f"the sizes must add up to the column {total}, and the probabilities to 1"
            yield None if right else f"{study / name}, row {number}: {problem}"
    for (sample, other), row in fit_of.items():
        for objective in ("exact", "bethe"):
            column = f"log_{objective}"
            right = float(row[column]) < float(fit_of[sample, objective][column]) + _FLAT
            problem = f"the {other} fit beats the {objective} one in {column}, its own objective"
            yield None if right else f"{study}/fits.csv, sample {sample}: {problem}"
    yield from _check_landscape(study / "landscape.csv", pml["landscape"], fit_of)


def _check_landscape(
    table: Path, sample: str, fit_of: dict[tuple[str, str], Row]
) -> Iterator[Finding]:
    """Check the point of the landscape that has the sizes of the exact fit.

    The *landscape* has the best likelihood for each number of common and of rare symbols.
    So for each objective this point is at least as good as the exact fit, and no better than that
    objective's own fit.
    """
    exact, point = fit_of[sample, "exact"], Row()
    for row in read_table(table):
        sizes = [int(row["common_symbols"]), int(row["rare_symbols"])]
        if row["sample"] == sample and sizes == json.loads(exact["sizes"]):
            point = row
    for objective in ("exact", "bethe"):
        column = f"log_{objective}"
        low, high = float(exact[column]), float(fit_of[sample, objective][column])
        value = float(point.get(column) or "nan")
        right = low - _FLAT < value < high + _FLAT
        problem = f"{value} at the sizes {exact['sizes']}, but the fits give {low} to {high}"
        yield None if right else f"{table}, column {column}: {problem}"
