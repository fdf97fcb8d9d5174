"""Numbers, keys and anchors that YAML reads otherwise than their writer meant."""

import pytest

from blockperm.runner.config_files import check_keys


def check(text, folder):
    (folder / "mine.yaml").write_text(text)
    return check_keys(folder / "mine.yaml")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("studies:\n  a: {draws: 0100}", r"line 2: .*0100 in `studies.a.draws` as 64\b"),
        ("studies: {a: {n: [5, 010]}}", r"010 .* as 8\b"),
        ("figures: {a: {shift: -0_10}}", r"as -8\b"),
        ("figures: {a: {aspect: 16:9}}", r"as 969\b"),
        ("seed: 1:30.5", "as 90.5"),
        ("studies: {a: {matrices: {1: a.csv, 1.0: b.csv}}}", "1.0` is already on line 1 as 1"),
        ("figures: {a: {colours: {true: red, 1: blue}}}", "already on line 1 as true"),
        ("studies: {a: {<<: {n: 1, n: 2}}}", "`studies.a.n` is already"),
        ("studies: {a: {<<: [{draws: 1}, {n: 1, n: 2}]}}", "`studies.a.n` is already"),
        ("studies: {<<: {2024_01: {}}}", "2024_01 as 202401"),
        ("studies: {a: {families: {010: a/*}}}", "010 as 8"),
        ("figures: {a: {lines: [{x: 1, x: 2}]}}", "is already"),
        ("pml: {samples: {a: {column: 2.10}}}", r'2.10 in `pml.samples.a.column` as 2.1. .*"2.10"'),
        ("studies: {a: {matrices: {m1.5: {family: 1.10}}}}", '"1.10"'),
        ("studies: {a: {matrices: {m: {family: 2024_01}}}}", '202401. .*"2024_01"'),
        ("studies: {a: {matrices: {m: {variable: 007}}}}", '7. .*"007"'),
        ("studies: {a: {matrices: {m: {<<: {path: +1}}}}}", r'"\+1"'),
        ("studies: {a: {families: {f: 0x10}}}", '16. .*"0x10"'),
        ("pml: {landscape: 1_0}", '"1_0"'),
        ("figures: {a: {notebook: 01}}", '"01"'),
        ("studies: &a {b: *a}", "anchor is used inside itself"),
        ("studies: {a: {n: &n [1, *n]}}", "anchor is used inside itself"),
    ],
)
def test_a_slip_is_refused_with_its_cause(text, cause, tmp_path):
    with pytest.raises(ValueError, match=cause):
        check(text, tmp_path)


@pytest.mark.parametrize(
    "text",
    [
        "",
        "pml: {samples: {a: {column: 2, variable: 2.1, path: '007', length: 1_000}}}",
        "studies: {a: {rho: [0.10], n: 1_000, types: +2}}\nfigures: {a: {height: 1.50}}",
        "a: [0, 00, 07, 0.5, 010.5, 100, 1_000, 0x10, '0100', '16:9']",
        "a: &a {n: 1}\nb: {<<: [*a, {n: 2}], n: 3}\nc: [*a, *a]",
    ],
)
def test_what_is_read_as_meant_passes(text, tmp_path):
    assert check(text, tmp_path) is None
