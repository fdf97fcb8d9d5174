"""The report's address, links and layout. What may differ between browsers is tried in both."""

import re
from functools import partial
from urllib.parse import urlencode

import pytest
from small_report import (
    HOSTILE,
    enter,
    go_to,
    press_on,
    settle,
    shown,
    stored,
    travel,
    view,
    visible_claims,
)

pytestmark = pytest.mark.slow


in_both_browsers = pytest.mark.parametrize("visit", ["browser", "firefox"], indirect=True)


@pytest.fixture
def visit(request, small_run):
    """Goes to the report, given its address from the # on. By default, it does so in Firefox."""
    return partial(go_to, request.getfixturevalue(getattr(request, "param", "firefox")), small_run)


def ending(tab):
    return tab.evaluate("location.hash")


def on_show(tab):
    return {
        **view(tab),
        "series": tab.each(".series :checked", "e.parentNode.textContent"),
        "reading": tab.each(".reading")[0],
        "verdict": tab.each("#claims :checked", "e.value"),
    }


def is_on_screen(tab, selector):
    (top,) = tab.each(selector, "e.getBoundingClientRect().top / innerHeight")
    return tab.each(selector, "e.checkVisibility()") == [True] and 0 <= top < 1


@in_both_browsers
def test_the_address_carries_the_view_and_the_filter(visit, small_run):
    tab = visit()
    opening = on_show(tab)
    assert ending(tab) == "#verdict"
    press_on(tab, "#claims label.does")
    enter(tab, study="dense", family=HOSTILE, baseline="leading", across="rho", instance="1")
    press_on(tab, "[name=distance]")
    press_on(tab, ".series input")
    chosen = on_show(tab)
    assert all(chosen[name] != opening[name] for name in chosen)
    assert "Instance 1," in chosen["reading"]

    tab.open(small_run / "figures/report.html", view=ending(tab))
    settle(tab)
    assert on_show(tab) == chosen
    assert visible_claims(tab) == ["wrong"]
    assert is_on_screen(tab, "#explorer h2")


def test_the_address_carries_a_point_that_was_clicked(visit):
    tab = visit("#?study=growing&distance=no")
    press_on(tab, ".markers + .markers path")
    chosen = on_show(tab)
    assert "degree-2" in chosen["reading"] and chosen["distance"] is False
    address = ending(tab)
    assert on_show(visit()) != chosen == on_show(visit(address))


def test_a_figures_link_holds_its_study_and_back_undoes_a_change(visit, small_run):
    page = (small_run / "figures/report.html").read_text(encoding="utf-8")
    tab = visit(re.search('href="([^"]*)">Explore the points', page)[1])
    assert is_on_screen(tab, "#explorer h2")
    views = [on_show(tab)]
    for study in ("growing", "coupled"):
        enter(tab, study=study, instance="2")
        views.append(on_show(tab))
    assert [one["study"] for one in views] == ["own", "growing", "coupled"]
    for direction, place in [("back", 1), ("back", 0), ("forward", 1)]:
        travel(tab, direction)
        assert on_show(tab) == views[place]


def test_a_link_leads_to_a_claim_that_the_filter_hides(visit):
    tab = visit()
    press_on(tab, ".counts .holds a")
    filtered = visible_claims(tab)
    assert "slip" in filtered and "degree2_band" not in filtered
    press_on(tab, "a[href='#degree2_band']")
    assert is_on_screen(tab, "#degree2_band")
    assert on_show(tab)["verdict"] == [""] and ending(tab) == "#degree2_band"
    travel(tab, "back")
    assert visible_claims(tab) == filtered

    tab = visit("#theorem?verdict=does+not+hold")
    assert is_on_screen(tab, "#theorem")


def test_a_bad_address_gives_the_default_view(visit):
    tab = visit()
    opening = on_show(tab)
    names = ("family", "baseline", "across", "distance", "hidden", "series", "instance", "verdict")
    for text in (HOSTILE, "constructor"):  # Markup, and a name that every object has.
        values = urlencode(dict.fromkeys(names, text))
        for bad in (f"#%?{values}&%zz", f"#?{urlencode({'study': text})}&across=n&instance=3"):
            visit(bad)
            assert on_show(tab) == opening
            assert text in tab.each(".absent")[0] and tab.each(".absent *") == []
            assert tab.each(".absent", "e.checkVisibility()") == [True]


@in_both_browsers
def test_a_reload_leaves_the_page_where_it_was(visit):
    tab = visit("#explorer?study=own&instance=2", width=390)
    tab.each("#claims details", "e.open = true")
    tab.each("#slip", "e.scrollIntoView({ block: 'center' })")
    before = tab.each("#slip", "e.getBoundingClientRect().top")
    tab.refresh()
    settle(tab)
    assert tab.each("#slip", "e.getBoundingClientRect().top") == pytest.approx(before, abs=1)


def test_a_figure_leaves_no_gap_around_its_picture(visit):
    for width in (1280, 500):
        tab = visit(width=width)
        figure, picture, caption = tab.each("#figure-fig1, #figure-fig1 > *", "e.offsetHeight")
        assert figure - picture - caption < 30


def test_a_study_can_be_chosen_in_a_viewer_like_that_of_jupyterlab(firefox, small_run, tmp_path):
    """That viewer adds a <base> to the page, and shows it in a frame under a blob: address."""
    page = (small_run / "figures/report.html").read_text(encoding="utf-8")
    page = page.replace("<head>", f'<head><base href="{small_run.as_uri()}/" target="_self">', 1)
    viewer = tmp_path / "viewer.html"
    viewer.write_text(
        '<iframe width="1000" height="700" sandbox="allow-same-origin allow-scripts"></iframe>',
        encoding="utf-8",
    )
    tab = firefox
    tab.open(viewer)
    tab.execute_script(
        """const frame = document.querySelector("iframe");
        frame.src = URL.createObjectURL(new Blob([arguments[0]], { type: "text/html" }));
        return new Promise((loaded) => (frame.onload = () => loaded()));""",
        page,
    )
    tab.switch_to.frame(0)
    settle(tab)
    enter(tab, study="growing", instance="2")
    assert tab.evaluate("location.protocol") == "blob:" and "study=growing" in ending(tab)
    assert shown(tab, "comparison") == stored(small_run, "growing")[2]
    tab.switch_to.default_content()
