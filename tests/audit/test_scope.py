"""What `verify` holds to the snapshot, when the two were not made in the same way."""

import json
import shutil
from pathlib import Path

import pytest
import yaml
from runs import ROOT

from blockperm import __version__
from blockperm.audit import scope, snapshot
from blockperm.audit.series import NOTEBOOKS
from blockperm.config import published
from blockperm.runner.plan import RunPlan
from blockperm.runner.settings import settings_for
from blockperm.stages import publish, verify
from blockperm.storage import layout
from blockperm.storage.files import read_json, write_file
from blockperm.storage.seals import edits
from blockperm.storage.tables import read_table, write_table

HOME = Path("packaged")
CONFIG = yaml.safe_load((ROOT / "config/config.yaml").read_bytes())


def settings_of(config):
    return json.loads(json.dumps(settings_for(RunPlan(config, ROOT), str(layout.SETTINGS))))


def left_out(config, then=CONFIG):
    write_file(HOME / scope.RECORD, json.dumps(scope.record(settings_of(then))))
    return {file.name.partition(".")[0] for file in scope.left_out(settings_of(config), HOME)}


def changed(key, **values):
    return CONFIG | {key: CONFIG[key] | values}


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_the_committed_snapshot_is_this_releases():
    """Otherwise `verify` would compare only its studies' numbers."""
    assert scope.stored_record(ROOT).get("release") == __version__


def test_a_changed_study_is_still_compared():
    assert left_out(CONFIG) == left_out(CONFIG | {"seed": 1}) == set()
    assert not left_out(changed("studies", degrees=CONFIG["studies"]["growth"]))


def test_a_figure_is_compared_if_it_was_drawn_as_the_snapshots_was():
    other = changed("figures", fig3_ratio_vs_n={"study": "convergence"})
    assert left_out(other) == {"fig3_ratio_vs_n", "replication"}
    assert left_out(other, then=other) == set()
    assert left_out(changed("figures", overview={"study": "growth"})) == {"overview"}
    fewer = CONFIG | {"figures": {k: v for k, v in CONFIG["figures"].items() if k != "degrees"}}
    assert left_out(fewer) == {"replication"} and left_out(CONFIG, then=fewer) == {"degrees"}
    shutil.copytree(ROOT / "notebooks", HOME / "notebooks")
    shutil.copytree(ROOT / "notebooks", "notebooks")
    assert left_out(CONFIG) == set()
    write_file("notebooks/degrees.ipynb", (ROOT / "notebooks/degrees.ipynb").read_text() + "\n")
    assert left_out(CONFIG) == {"degrees", "replication"}


def test_source_data_may_be_empty_or_move_by_rounding_but_no_further():
    empty, figure, article = (layout.FIGURES / f"{n}.source.csv" for n in ("a", "b", "replication"))
    write_table(empty, [], ["series", "x"])
    points = [{"series": "error", "y": 3e-15}, {"series": "ratio", "y": 1.5}]
    numbers = [{"name": "a", "value": 0.5, "source": "figures/table_spread.csv"}]
    numbers += [{"name": "b", "value": 2e-5, "source": "figures/table_pml_loss.csv"}]
    write_table(figure, points)
    write_table(article, numbers)
    snapshot.publish([empty, figure, article])

    def differences():
        pairs = [(file, snapshot.published_path(file)) for file in (empty, figure, article)]
        assert not [edit for _, copy in pairs for edit in edits(copy)]
        return [found for pair in pairs for found in snapshot.differences(*pair)]

    write_table(figure, [points[0] | {"y": 0.0}, points[1] | {"y": 1.5 + 1e-12}])
    write_table(article, [numbers[1] | {"value": 3e-5}, numbers[0]])
    assert not differences()
    write_table(empty, [{"series": "new", "x": 1}])
    write_table(figure, [points[0], points[1] | {"y": 1.501}])
    write_table(article, [numbers[0] | {"value": 0.501}])
    new, moved, misquoted, gone = differences()
    assert "(new): not in" in new and "(ratio), column y" in moved
    assert "(a), column value" in misquoted and "b: missing" in gone


def test_a_number_of_the_article_may_be_printed_otherwise_only_if_it_has_moved():
    article = layout.source_data(layout.ARTICLE)
    number = {"name": "a", "value": 0.125, "source": "figures/table_spread.csv", "printed": "0.12"}
    write_table(article, [number])
    snapshot.publish([article])
    write_table(article, [number | {"value": 0.125 + 1e-15, "printed": "0.13"}])
    assert not list(snapshot.differences(article, snapshot.published_path(article)))
    write_table(article, [number | {"printed": "1.25"}])
    (misprinted,) = snapshot.differences(article, snapshot.published_path(article))
    assert "(a), column printed: 1.25" in misprinted


def test_publishing_silences_no_route_and_hides_no_change_of_settings(run, monkeypatch, capsys):
    monkeypatch.chdir(run)
    monkeypatch.setattr("blockperm.audit.verify._recomputed", lambda *_: ())  # Tested elsewhere.

    def verified():
        publish.run(layout.SETTINGS)
        return not verify.run(layout.SETTINGS, layout.PUBLISHED_RESULTS), capsys.readouterr().out

    passed, printed = verified()
    assert passed and printed.endswith("\nVerified.\n") and "Not compared" not in printed
    unchecked = printed.partition("Without a second route:")[2]
    assert "no_blocks: the empty cells" in unchecked  # It goes past the exact reach on purpose.
    assert unchecked.count("\n   - ") == 5, "a study, or a series of Fig. 1 or 3, has no route"

    settings = read_json(layout.SETTINGS)
    write_file(layout.SETTINGS, json.dumps(settings | {"changes": ["seed is 1, not 2026"]}))
    passed, printed = verified()
    assert passed and published.HEADING in printed and "not the published run" in printed

    for name in ("convergence.source.csv", "table_coefficients.csv", "replication.source.csv"):
        rows = list(read_table(layout.FIGURES / name))
        write_table(layout.FIGURES / name, rows[:-1])
        assert verify.run(layout.SETTINGS, layout.PUBLISHED_RESULTS), "the snapshot misses it"
        assert f"figures/{name}, " in capsys.readouterr().out
        write_table(layout.FIGURES / name, rows)

    planted = {
        "data/results/concentration/ensemble.csv": "base",
        "data/results/scatter/comparison.csv": "log_error_bethe",
        "data/results/pml/profiles.csv": "symbols",
        "figures/table_spread.csv": "q05",
        "figures/table_section_iv.csv": "ratio_degree2",
    } | {f"figures/{figure}.source.csv": "y" for figure in NOTEBOOKS}
    for table, column in planted.items():  # The column is turned upside down.
        rows = list(read_table(table))
        write_table(table, (a | {column: b[column]} for a, b in zip(rows, rows[::-1], strict=True)))
    passed, printed = verified()
    named = {line.partition(",")[0] for line in verify.ALL_PROBLEMS.read_text().splitlines()}
    assert not passed and "with 0 differences" in printed
    assert named >= {*planted, "figures/table_spread.tex", "figures/macros.tex"}
