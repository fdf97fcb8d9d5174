"""In a study, an error advises keys of the config, and those keys settle its doubt."""

import json
import re

import pytest
import yaml

from blockperm.config.schema import RecordedSample
from blockperm.config.studies import MatrixFile
from blockperm.readers.matrices import read_matrix_entry
from blockperm.stages import pml_profiles
from blockperm.storage.tables import read_table


def follow(read, advice):
    """What `read` gives with the advised keys, after it is checked that the error advises them."""
    with pytest.raises(ValueError, match=re.escape(advice.replace("cp1252", "NAME"))) as caught:
        read()
    assert "--" not in str(caught.value)
    return read(**yaml.safe_load(advice))


@pytest.mark.parametrize(
    ("text", "advice", "n"),
    [
        ("0,1,2|5,3,2|1,4,7", "header: false", 3),
        ("8,9|5,3|1,4", "header: true", 2),
        ("1,2,3|3,4,7|4,6,10", "totals: drop", 2),
        ("ä,ö|5,3|1,4", "encoding: cp1252", 2),
    ],
)
def test_a_matrix(tmp_path, text, advice, n):
    (path := tmp_path / "a.csv").write_text(text.replace("|", "\n"), encoding="cp1252")

    def read(**keys):
        return read_matrix_entry(MatrixFile(path=str(path), **keys).model_dump())

    assert follow(read, advice).n == n


@pytest.mark.parametrize(
    ("text", "given", "advice", "draws"),
    [
        ("15 1|8 2|3 3|2 6", {}, 'column: "1"', 52),
        ("1,21|2,12|3,6|Total,39", {}, "totals: drop", 63),
        ("oak,3|ash,1", {}, "holds: counts", 4),
        (",e,w|bee,1,2|ant,5,1", {"holds": "counts"}, "pool: columns", 9),
        ("to be or|not to be", {"holds": "counts"}, "holds: text", 6),
        ("Art;2023|Star;3|Kauz;1", {"holds": "counts"}, "header: true", 4),
    ],
)
def test_a_sample(tmp_path, text, given, advice, draws):
    (path := tmp_path / "a.csv").write_text(text.replace("|", "\n"))

    def read(**keys):
        sample = RecordedSample(law="recorded", path=str(path), **given | keys).model_dump()
        settings = {"samples": {"a": sample}, "seed": 0, "halvings": 0}
        (tmp_path / "settings.json").write_text(json.dumps(settings))
        pml_profiles.run(tmp_path / "settings.json", tmp_path / "profiles.csv")
        return int(next(iter(read_table(tmp_path / "profiles.csv")))["length"])

    assert follow(read, advice) == draws
