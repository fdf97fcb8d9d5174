import shutil

import pytest
from hypothesis import settings
from runs import copy_project, snakemake

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=40)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def finished(tmp_path_factory):
    """The default run, made once, in a folder whose name has spaces, accents and a quote."""
    folder = copy_project(tmp_path_factory.mktemp("run") / "thèse d'été 2")
    snakemake(folder)
    return folder


@pytest.fixture
def run(finished, tmp_path):
    """A copy of the finished run, to be changed at will."""
    return shutil.copytree(finished, tmp_path / "a copy")


@pytest.fixture
def clean(tmp_path):
    return copy_project(tmp_path / "clean")
