"""The configs of earlier releases still run. That of 1.0.0 runs in `test_installed.py`."""

import shutil

import pytest
from releases import RELEASES, unpack
from runs import snakemake

from blockperm.storage.frames import read_frame


@pytest.mark.parametrize("release", RELEASES[1:])
def test_its_config_runs_and_gives_its_numbers(release, run, tmp_path):
    """The run starts from today's results, so only what the config changes is computed."""
    stored = unpack(release, tmp_path / "stored")
    shutil.copytree(
        stored, run, ignore=shutil.ignore_patterns("data", "figures"), dirs_exist_ok=True
    )
    printed = snakemake(run, "--configfile", "mine.yaml")
    # Release 1.2.0 enlarged the study `degrees`.
    assert ("differs from the published one" in printed) == (release < "1.2.0")
    assert (run / "config/config.yaml").read_bytes() == (stored / "config/config.yaml").read_bytes()
    for study in ("growth", "degrees", "mine"):
        table = f"data/results/{study}/comparison.csv"
        old, new = read_frame(stored / table), read_frame(run / table)
        ratios = list(old.filter(regex="^(predicted_)?ratio_"))
        assert new[ratios].to_numpy() == pytest.approx(old[ratios].to_numpy(), 1e-10, nan_ok=True)
    if release == "1.4.0":  # A user's copy of its overview.
        drawn = read_frame(run / "figures/mine.source.csv")
        assert "the prediction" in " ".join(drawn.text.dropna()) and drawn.instance.notna().any()
