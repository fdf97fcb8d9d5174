"""The pages of the default run."""

import html
import re
import socket
import sys
from pathlib import Path
from urllib.parse import unquote, urlsplit

import pytest
from browser import HEIGHT
from runs import pending
from small_report import settle

from blockperm.storage.tables import read_table


@pytest.fixture(scope="module")
def pages(finished):
    """The HTML of each page, without its scripts and the content of its pictures."""
    paths = [finished / "figures/report.html", finished / "figures/proof.html"]
    paths += finished.glob("figures/notebooks/*.html")
    bulk = re.compile(r'<script.*?</script>|(?<=;base64,)[^"]*', re.S)
    return {path.resolve(): bulk.sub("", path.read_text(encoding="utf-8")) for path in paths}


@pytest.fixture
def report(finished, pages):
    return pages[(finished / "figures/report.html").resolve()]


def test_every_claim_has_its_row(finished, report):
    claims = [row["claim"] for row in read_table(finished / "data/results/claims.csv")]
    assert sorted(re.findall(r'<tr id="(\w+)"', report)) == sorted(claims)


def test_each_proof_that_a_claim_names_is_linked(finished, report):
    table = (finished / "data/results/claims.csv").read_text(encoding="utf-8")
    anchors = re.findall(r"docs/proof\.md#([\w-]+)", table)
    claims = report.partition('<section id="claims">')[2].partition("</section>")[0]
    assert anchors and sorted(re.findall(r'"proof\.html#([^"]*)"', claims)) == sorted(anchors)


def test_the_report_holds_its_pictures(finished, report):
    pictures = len(list(finished.glob("figures/*.png"))) - 1  # The tutorial's is not shown.
    assert report.count('<img src="data:image/png') == report.count("<img ") == pictures


def test_every_link_leads_to_a_file_of_the_run_and_a_place_in_it(pages, report):
    for link in ("https://arxiv.org/abs/2601.17508", "replication.pdf", "replication.source.csv"):
        assert f'href="{link}"' in report
    for path, page in pages.items():
        for link in re.findall(r'<a [^>]*href="(?!https://)([^"]*)"', page):
            address = urlsplit(html.unescape(link))
            target = (path.parent / unquote(address.path)).resolve() if address.path else path
            assert target.is_file() and target.suffix != ".md", (path.name, link)
            if place := address.fragment.partition("?")[0]:
                assert f' id="{place}"' in pages[target], (path.name, link)


def test_no_page_names_a_folder_or_the_host(finished, pages):
    tops = {Path(folder).parts[1] for folder in (finished, Path.home(), sys.prefix, "/tmp")}
    private = rf"(?<![\w.])/({'|'.join(tops)})/|\b{re.escape(socket.gethostname())}\b"
    for path, page in pages.items():
        assert not re.search(private, html.unescape(page)), path.name


def test_an_edit_to_the_proofs_rebuilds_the_pages_and_no_result(run):
    with (run / "docs/proof.md").open("a", encoding="utf-8") as proofs:
        proofs.write("A further lemma.\n")
    assert {"report"} <= pending(run) <= {"report", "manifest", "identities"}


def test_on_a_phone_the_report_is_short_and_a_link_unfolds_its_target(browser, finished):
    browser.open(finished / "figures/proof.html", width=360)
    assert browser.each("html", "e.scrollWidth - e.clientWidth") == [0]
    browser.open(finished / "figures/report.html", width=400)
    settle(browser)
    assert browser.each("html", "e.scrollHeight")[0] < 12_000
    assert browser.each("html", "e.scrollWidth - e.clientWidth") == [0]
    for target in ("#theorem", "#term-range"):
        assert browser.each(target, "e.checkVisibility()") == [False]
        browser.each(f"a[href='{target}']", "e.click()")
        settle(browser)
        assert 0 <= browser.each(target, "e.getBoundingClientRect().top")[0] < HEIGHT
