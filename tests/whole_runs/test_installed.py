"""`blockperm reproduce`, from a wheel, in an environment that is not activated."""

import os
import re
import shutil
import subprocess
import sys
import sysconfig
import venv

import pytest
from runs import ROOT, digests


def test_a_wheel_reproduces_the_run_in_a_folder_of_release_1_0_0(tmp_path, finished, old_folder):
    for snapshot in old_folder.glob("*/published"):  # It would take the place of the wheel's.
        shutil.rmtree(snapshot)
    pip = [sys.executable, "-m", "pip", "--quiet"]
    offline = ["--no-deps", "--no-index"]
    subprocess.run(
        [*pip, "wheel", *offline, "--no-build-isolation", "-w", tmp_path, ROOT], check=True
    )
    home, folder = tmp_path / "my env", old_folder
    venv.create(home, symlinks=True)
    wheel = next(tmp_path.glob("*.whl"))
    subprocess.run([*pip, "--python", home / "bin/python", "install", *offline, wheel], check=True)
    # The dependencies are borrowed. A folder named this way does not bring its own .pth files.
    packages = next(home.glob("lib/*/site-packages"))
    (packages / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    # So are the compiled kernels, which numba accepts for a source file of the same date.
    for cached in (ROOT / "src").glob("blockperm/**/__pycache__/*.nb[ic]"):
        source = cached.parent.with_name(cached.name.partition(".")[0] + ".py")
        if source.exists():
            shutil.copystat(source, packages / source.relative_to(ROOT / "src"))
            shutil.copy(cached, packages / cached.relative_to(ROOT / "src"))

    def reproduce(*options, status=0):
        command = [home / "bin/blockperm", "reproduce", folder, *options]
        environment = os.environ | {"PATH": os.defpath, "PYTHONPATH": ""}
        done = subprocess.run(
            command, cwd=tmp_path, env=environment, capture_output=True, text=True
        )
        assert done.returncode == status, done.stderr
        return done.stdout + done.stderr

    printed = reproduce("all", "verify", "--cores", "2", "--keep-going", status=1)
    assert (folder / "data/results/identities.txt").exists() and str(ROOT / "src") not in printed
    # Only the study that later releases enlarged differs from the snapshot.
    problems = (folder / "data/logs/verify_problems.log").read_text().splitlines()
    assert problems and all("degrees" in problem for problem in problems), problems
    first = digests(folder)
    # Its config has the short `degrees` study, and none without blocks. The article quotes both.
    differing = {name for name, _ in first.items() - digests(finished).items()}
    assert len(first) > 70
    assert not [
        name for name in differing if not re.search("degrees|mine|replication|headlines", name)
    ]
    config = folder / "config/config.yaml"
    edited = config.read_text().replace("steps: 7", "steps: 4")
    config.write_text(edited)
    reproduce("paper")
    assert config.read_text() == edited
    changed = {name for name, _ in digests(folder).items() - first.items()}
    assert changed == {f"figures/fig4_trellis.{suffix}" for suffix in ("pdf", "png", "source.csv")}


@pytest.mark.slow
def test_a_new_folder_gets_the_config(tmp_path):
    command = [sys.executable, "-m", "blockperm", "reproduce", tmp_path / "new", "--dry-run"]
    assert "would run: permanents scatter" in subprocess.check_output(command, text=True)
    assert (tmp_path / "new/config/config.yaml").read_text() == (
        ROOT / "config/config.yaml"
    ).read_text()
