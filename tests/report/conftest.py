import shutil

import pytest
from browser import Chromium, Firefox
from small_report import go_to, write_run


@pytest.fixture(scope="session")
def small_run(tmp_path_factory):
    return write_run(tmp_path_factory.mktemp("report") / "thèse d'été #2")


@pytest.fixture
def copied_run(small_run, tmp_path):
    return shutil.copytree(small_run, tmp_path / "elsewhere")


@pytest.fixture(scope="session")
def browser():
    with Chromium() as chromium:
        yield chromium


@pytest.fixture(scope="session")
def firefox(tmp_path_factory):
    with Firefox(tmp_path_factory.mktemp("home")) as firefox:
        yield firefox


@pytest.fixture
def tab(browser, small_run):
    """The report in its default view. It must raise no error, and ask for nothing but itself."""
    browser.complaints()  # Forget those of earlier tests.
    browser.requests()
    yield go_to(browser, small_run)
    asked = {url for url in browser.requests() if not url.startswith(("data:", "about:"))}
    assert asked <= {(small_run / "figures/report.html").as_uri()}
    assert browser.complaints() == []
