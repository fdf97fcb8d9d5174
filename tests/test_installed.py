"""`blockperm reproduce`, from a wheel, in an environment that is not activated."""

import os
import subprocess
import sys
import sysconfig
import venv

from runs import ROOT, digests


def test_a_wheel_reproduces_the_run_and_keeps_an_edited_config(tmp_path, finished):
    pip = [sys.executable, "-m", "pip", "--quiet"]
    offline = ["--no-deps", "--no-index"]
    subprocess.run(
        [*pip, "wheel", *offline, "--no-build-isolation", "-w", tmp_path, ROOT], check=True
    )
    home, folder = tmp_path / "my env", tmp_path / "résultats"
    venv.create(home, symlinks=True)
    wheel = next(tmp_path.glob("*.whl"))
    subprocess.run([*pip, "--python", home / "bin/python", "install", *offline, wheel], check=True)
    # The dependencies are borrowed. A folder named this way does not bring its own .pth files.
    (next(home.glob("lib/*/site-packages")) / "borrowed.pth").write_text(
        sysconfig.get_path("purelib")
    )

    def reproduce(*options):
        command = [home / "bin/blockperm", "reproduce", folder, *options]
        environment = os.environ | {"PATH": os.defpath, "PYTHONPATH": ""}
        done = subprocess.run(
            command, cwd=tmp_path, env=environment, capture_output=True, text=True
        )
        assert done.returncode == 0, done.stderr
        return done.stdout + done.stderr

    printed = reproduce("all", "verify", "--cores", "2")
    assert "Verified." in printed and str(ROOT / "src") not in printed
    assert digests(folder) == digests(finished)
    config = folder / "config/config.yaml"
    edited = config.read_text().replace("steps: 7", "steps: 4")
    config.write_text(edited)
    reproduce("paper")
    assert config.read_text() == edited
    changed = {name for name, _ in digests(folder).items() - digests(finished).items()}
    assert changed == {"figures/fig4_trellis.pdf", "figures/fig4_trellis.png"}
