import fcntl
import os
import shutil
import sys

import pytest
from hypothesis import settings
from releases import unpack
from runs import copy_project, snakemake

from blockperm.stages import comparison, permanents, predictions
from blockperm.storage import layout
from blockperm.storage.tables import write_table
from blockperm.studies.instances import row_of

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=40)
settings.load_profile("seeded")

_WORKFLOW_FIXTURES = {"finished", "clean"}


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """A test that runs the workflow is slow, so `make check` leaves it to `make test`."""
    for item in items:
        if _WORKFLOW_FIXTURES.intersection(getattr(item, "fixturenames", ())):
            item.add_marker(pytest.mark.slow)


@pytest.fixture(autouse=True)
def no_style_outlives_its_test():
    yield
    if matplotlib := sys.modules.get("matplotlib"):
        matplotlib.rcdefaults()


@pytest.fixture(scope="session")
def finished(tmp_path_factory):
    """The default run, made once, in a folder whose name has spaces, accents and a quote.

    What it printed is in `printed.txt`, beside that folder. Parallel workers share it.
    """
    base = tmp_path_factory.getbasetemp()
    shared = base.parent if "PYTEST_XDIST_WORKER" in os.environ else base
    folder, printed = shared / "thèse d'été 2", shared / "printed.txt"
    with (shared / "run.lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not printed.exists():
            printed.write_text(snakemake(copy_project(folder)), encoding="utf-8")
    return folder


@pytest.fixture
def run(finished, tmp_path):
    """A copy of the finished run, to be changed at will."""
    return shutil.copytree(finished, tmp_path / "a copy")


@pytest.fixture
def clean(tmp_path):
    return copy_project(tmp_path / "clean")


@pytest.fixture
def study(tmp_path, monkeypatch):
    """Writes the tables of a study `mine`, given each matrix after its label."""
    monkeypatch.chdir(tmp_path)

    def write(*matrices, degrees=(2,)):
        names = "ensemble", "permanents", "predictions", "comparison"
        ensemble, exact, laws, both = (layout.study_table("mine", name) for name in names)
        write_table(ensemble, [row_of(i, *pair) for i, pair in enumerate(matrices)])
        permanents.run(ensemble=ensemble, degrees=list(degrees), output=exact)
        predictions.run(ensemble=ensemble, degrees=list(degrees), output=laws)
        comparison.run(exact, laws, both)

    return write


@pytest.fixture
def old_folder(tmp_path):
    """What release 1.0.0 stored."""
    return unpack("1.0.0", tmp_path / "résultats")
