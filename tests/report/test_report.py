"""The report's file, built from small tables."""

import base64
import gzip
import html
import json
import math
import random
import re
import statistics
import tracemalloc
from itertools import compress

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import array_shapes, arrays
from small_report import HOSTILE, TABLES, build
from texts import assert_says

from blockperm.report import pages, points
from blockperm.report.heat_maps import SHADES, heat_map
from blockperm.storage.tables import read_table, write_table


def test_the_same_inputs_give_the_same_bytes(small_run, copied_run):
    build(copied_run)
    for name in ("figures/report.html", "figures/proof.html", "figures/notebooks/fig1.html"):
        assert (copied_run / name).read_bytes() == (small_run / name).read_bytes()


def test_a_note_links_to_the_claims_and_the_proof_that_it_names(small_run):
    page = (small_run / "figures/report.html").read_text(encoding="utf-8")
    note = page.partition('class="note">')[2].partition("</small>")[0]
    links = re.findall('href="([^"]*)"', note)
    assert links == ["#first", "#degree2_band", "proof.html#a-lemma-part-2"]
    assert_says(f"<p>{note}", "needs first, degree2_band, rho_2 and", "“A lemma, part 2”", HOSTILE)


def test_the_proofs_link_to_the_report_and_not_to_the_manual(small_run):
    page = (small_run / "figures/proof.html").read_text(encoding="utf-8").partition("<main>")[2]
    places = ["terms", "figure-fig1", "degree2_band"]
    links = ["#a-lemma-part-2", *(f"report.html#{place}" for place in places)]
    assert re.findall('href="([^"]*)"', page) == links
    assert '<h2 id="a-lemma-part-2">' in page and 'display="block"' in page
    assert_says(f"<p>{page}", "more (mathematics.md in blockperm's source)", "∑iρi<1")


def test_a_table_rounds_its_floats_and_shows_names_as_typed(small_run):
    page = (small_run / "figures/report.html").read_text(encoding="utf-8")
    row = re.findall("<td>(.*?)</td>", page.partition('<section id="tables">')[2])
    assert list(map(html.unescape, row[:4])) == [HOSTILE, "-0.123456789", "123456789", "−0.1234568"]


def test_pictures_past_their_room_are_linked(copied_run, monkeypatch):
    monkeypatch.setattr(pages, "_MOST_PICTURE_BYTES", 10)
    assert '<img src="fig1.png"' in build(copied_run).read_text(encoding="utf-8")


def write_noise(folder, total, odd):
    """Tables of random ratios, but with the ratios in `odd` at those instances."""
    rng = random.Random(total)
    rows = [
        {"instance": i, "ratio_bethe": odd.get(i, 1 + rng.random()), "all_one_ratio_bethe": 1.5}
        | {"doubt": "long " * 80, "types": 1, "base": [[1.0]]}
        for i in range(total)
    ]
    for table in TABLES:
        write_table(folder / f"{table}.csv", rows)
    return folder


def unpacked(text):
    study = json.loads(gzip.decompress(base64.b64decode(text)))
    return study["total"], [int(matrix["cells"][0][0]) for matrix in study["matrices"]]


def test_a_large_study_is_sampled_in_little_room_and_memory(tmp_path, monkeypatch):
    monkeypatch.setattr(points, "MOST_MATRICES", 80)
    odd = {7: None, 11: math.inf, 1234: 0.5, 2345: 3.0}
    folders = {"large": write_noise(tmp_path / "large", 3000, odd)}
    folders["small"] = write_noise(tmp_path / "small", 20, {})
    tracemalloc.start()
    packed = points.pack_studies(folders, 2500)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 1_000_000  # One table alone would take more.
    assert 2200 < sum(map(len, packed.values())) <= 2500
    assert unpacked(packed["small"]) == (20, list(range(20)))
    total, instances = unpacked(packed["large"])
    assert total == 3000 and {1234, 2345} <= set(instances)
    assert {instance // 500 for instance in instances} == set(range(6))


def test_dense_matrices_take_little_room_and_all_keep_their_points(tmp_path, monkeypatch):
    monkeypatch.setattr(points, "_ROOM_FOR_BASES", 120_000)
    rng = np.random.default_rng(0)
    rows = []
    for instance, n in enumerate([10, 20, 30, 100] * 3):
        lists = {name: rng.random(100).tolist() for name in ("rho", "log_t", "log_u")}
        lists |= {"base": rng.random((n, n)).tolist(), "row_sizes": [1] * 1000}
        rows.append({"instance": instance, "types": n, "doubt": "why " * 500, **lists})
    write_table(tmp_path / "ensemble.csv", rows)
    for table in TABLES[1:]:
        write_table(tmp_path / f"{table}.csv", ({"instance": row["instance"]} for row in rows))
    text = points.pack_studies({"dense": tmp_path}, 10**7)["dense"]
    assert len(text) < 40_000 and unpacked(text) == (12, list(range(12)))
    study = json.loads(gzip.decompress(base64.b64decode(text)))
    columns = study["columns"]["ensemble"]
    kept = [set(compress(columns, matrix["cells"][0])) for matrix in study["matrices"][:4]]
    always = {"instance", "types", "doubt", "row_sizes"}
    assert kept == [always | {"base"}, always | {"base"}, always, always]
    sides = [
        len(matrix["heatMap"]["shades"]) for matrix in study["matrices"] if "heatMap" in matrix
    ]
    assert sides == [30, 50] * 3


ENTRIES = st.just(0.0) | st.floats(1e-307, 1e307)


@given(
    arrays(float, array_shapes(min_dims=2, max_dims=2, max_side=9), elements=ENTRIES),
    st.integers(1, 9),
)
def test_a_heat_map_orders_its_tiles_by_their_means(matrix, side):
    down, across = (math.ceil(length / side) for length in matrix.shape)
    means = [
        statistics.mean(matrix[row : row + down, column : column + across].ravel().tolist())
        for row in range(0, matrix.shape[0], down)
        for column in range(0, matrix.shape[1], across)
    ]
    picture = heat_map(matrix, side)
    shades = np.ravel(picture["shades"])
    assert max(np.shape(picture["shades"])) <= side
    assert picture["high"] == pytest.approx(max(means), rel=1e-9, abs=0)
    assert list(shades == 0) == [mean == 0 for mean in means] and shades.max() <= SHADES
    assert list(shades[np.argsort(means)]) == sorted(shades)


def test_the_heat_map_of_equal_entries_has_one_shade():
    assert set(np.ravel(heat_map(np.full((20, 20), 0.1), 3)["shades"])) == {SHADES}


def test_the_page_keeps_to_its_size(copied_run, monkeypatch):
    limit = (copied_run / "figures/report.html").stat().st_size - 2000
    monkeypatch.setattr(pages, "MOST_BYTES", limit)
    assert build(copied_run).stat().st_size <= limit


@pytest.mark.parametrize("rows", [slice(None, -1), slice(None, None, -1)])
def test_tables_that_disagree_are_refused(tmp_path, rows):
    table = write_noise(tmp_path, 4, {}) / "permanents.csv"
    write_table(table, list(read_table(table))[rows])
    with pytest.raises(ValueError, match="different instances in row"):
        points.pack_studies({"study": tmp_path}, 10**6)


def test_a_figure_may_have_another_name_than_its_notebook(copied_run):
    path = copied_run / "data/results/settings.json"
    settings = json.loads(path.read_text(encoding="utf-8"))
    settings["figures"][0] |= {"notebook": "tutorial", "style": "talk"}
    path.write_text(json.dumps(settings), encoding="utf-8")
    header, _, rest = build(copied_run).read_text(encoding="utf-8").partition("</header>")
    assert 'href="notebooks/fig1.html">New to permanents?' in header and "figure-fig1" not in rest
