"""The set-up of .venv, with a stand-in for the interpreter that notes how it is called."""

import os
import shutil
import subprocess
import sys

import pytest
from runs import ROOT

STAND_IN = f"""#!/bin/sh
test "$1" = -c && exec "{sys.executable}" "$@"
echo "$@" >> calls
"""


@pytest.fixture
def checkout(tmp_path):
    (folder := tmp_path / "checkout").mkdir()
    for name in ("Makefile", "requirements.txt", "pyproject.toml"):
        shutil.copy(ROOT / name, folder)
    return folder


def make(folder, *arguments):
    environment = {"PATH": os.environ["PATH"], "XDG_CACHE_HOME": str(folder / "cache")}
    command = ["make", *arguments]
    return subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)


def script(path, text):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text)
    path.chmod(0o755)


@pytest.mark.parametrize("linked", [False, True])
def test_an_environment_is_updated_in_place(checkout, tmp_path, linked):
    home = tmp_path / "elsewhere" if linked else checkout / ".venv"
    script(home / "bin/python", STAND_IN)
    (home / "mine").touch()
    (home / "ready").touch()
    os.utime(home / "ready", (1e9, 1e9))
    if linked:
        (checkout / ".venv").symlink_to(home)
    assert make(checkout, "setup").returncode == 0
    assert (home / "mine").exists() and (home / "bin/python").read_text() == STAND_IN
    assert "--requirement requirements.txt" in (checkout / "calls").read_text()
    assert make(checkout, "--question", "setup").returncode == 0


@pytest.mark.slow
def test_a_linked_folder_becomes_an_environment_and_keeps_its_files(checkout, tmp_path):
    script(tmp_path / "scratch/thesis.tex", "years of work")
    (checkout / ".venv").symlink_to(tmp_path / "scratch")
    done = make(checkout, "setup", f"PYTHON={sys.executable}", "RUN=true")
    assert done.returncode == 0, done.stderr
    assert (tmp_path / "scratch/pyvenv.cfg").exists()
    assert (tmp_path / "scratch/thesis.tex").read_text() == "years of work"


@pytest.mark.parametrize("fault", ["another Python", "a lost Python"])
def test_an_unfit_environment_is_left_to_the_user(checkout, fault):
    python = checkout / ".venv/bin/python"
    script(python, STAND_IN)
    script(checkout / "other", "#!/bin/sh\necho 3.99\n")
    if fault == "a lost Python":
        python.unlink()
        python.symlink_to("nowhere")
    done = make(checkout, "setup", *(["PYTHON=./other"] if fault == "another Python" else []))
    assert done.returncode and "Move .venv aside" in done.stderr
    assert os.path.lexists(python) and not (checkout / "calls").exists()


def test_check_differs_from_test_only_by_the_slow_tests(checkout):
    script(checkout / ".venv/ready", "")
    check, test = (make(checkout, "--dry-run", name).stdout.split() for name in ("check", "test"))
    assert check == [*test, "-m", '"not', 'slow"'] and {"ruff", "mypy", "pytest"} <= set(test)


@pytest.mark.parametrize(("variables", "expected"), [([], "new"), (["ARGS=--dry-run"], "old")])
def test_publish_records_the_settings_before_it_runs(checkout, variables, expected):
    published = "src/blockperm/config/published.yaml"
    script(checkout / "config/config.yaml", "new")
    script(checkout / published, "old")
    script(checkout / ".venv/bin/python", f"#!/bin/sh\ncat {published} > seen\n")
    script(checkout / ".venv/ready", "")
    assert make(checkout, "publish", *variables).returncode == 0
    assert (checkout / "seen").read_text() == expected


@pytest.mark.parametrize("environment", [True, False])
def test_clean_needs_no_library_and_prefers_the_environments_python(checkout, environment):
    made = "data/logs/a/shards/0/b.log"
    script(checkout / made, "")
    script(checkout / ".snakemake/blockperm_jobs.jsonl", f'{{"files": ["{made}"]}}')
    (checkout / "src").symlink_to(ROOT / "src")
    python = ".venv/bin/python" if environment else "python"
    script(checkout / python, f'#!/bin/sh\nexec "{sys.executable}" -S "$@"\n')
    done = make(checkout, "clean", "PYTHON=./python")
    assert done.returncode == 0, done.stderr
    assert not list((checkout / "data").iterdir()) and not (checkout / ".snakemake").exists()
