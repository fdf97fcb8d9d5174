"""The shape of the project: layers, pins, lint, notebooks and links."""

import json
import re
import subprocess
import sys
import tomllib

import grimp
import pytest
import yaml
from packaging.requirements import Requirement
from runs import ROOT, snakemake

import blockperm

CORE = {"matrix", "permanents", "asymptotics", "definitions", "pml"}
DATA = {"storage", "config", "summaries", "studies", "pml_study"}
MAY_IMPORT = {
    "matrix": set(),
    "permanents": {"matrix"},
    "asymptotics": {"matrix", "permanents"},
    "definitions": {"matrix"},
    "pml": CORE,
    "readers": CORE,
    "storage": set(),
    "config": {"storage"},
    "summaries": CORE | {"storage", "config"},
    "studies": CORE | {"storage", "config"},
    "pml_study": CORE | {"storage"},
    "claims": CORE | DATA,
    "provenance": {"storage", "config"},
    "audit": CORE | DATA | {"provenance"},
    "plots": CORE | DATA,
    "report": DATA | {"provenance"},
    "article": DATA,
    "runner": CORE | DATA | {"readers", "provenance"},
    "cli": CORE | DATA | {"readers", "provenance", "stages"},
}
MAY_IMPORT["stages"] = set(MAY_IMPORT) - {"cli"}


def text(name):
    return (ROOT / name).read_text(encoding="utf-8")


def test_imports_point_one_way():
    graph = grimp.build_graph("blockperm", include_external_packages=True, cache_dir=None)
    for layer, allowed in MAY_IMPORT.items():
        package = f"blockperm.{layer}"
        for module in {package} | graph.find_descendants(package):
            imported = graph.find_modules_directly_imported_by(module)
            ours = {name.split(".")[1] for name in imported if name.startswith("blockperm.")}
            assert ours <= allowed | {layer, "laws"}, module
            if layer in CORE:
                assert not imported & {"pandas", "matplotlib", "snakemake"}, module


def test_the_table_of_layers_names_every_package():
    packages = {file.parent.name for file in ROOT.glob("src/blockperm/*/__init__.py")}
    assert packages == set(MAY_IMPORT)
    first_cells = re.findall(r"^\| (`.*?) \|", text("docs/development.md"), re.MULTILINE)
    assert set(re.findall(r"`(\w+)`", " ".join(first_cells))) == set(MAY_IMPORT)


def test_heavy_libraries_load_only_when_they_are_needed():
    code = "import sys, blockperm.cli.main; assert 'numpy' not in sys.modules\n"
    code += "from blockperm import *; assert not {'numba', 'pandas'} & set(sys.modules)"
    subprocess.run([sys.executable, "-c", code], check=True)


def test_the_pins_meet_the_requirements_and_conda_gets_the_same():
    project = tomllib.loads(text("pyproject.toml"))["project"]
    extras = project["optional-dependencies"]
    wanted = [
        Requirement(r) for r in (*project["dependencies"], *extras["jupyter"], *extras["test"])
    ]
    pins = dict(re.findall(r"^([\w-]+)==(\S+)", text("requirements.txt"), re.MULTILINE))
    assert all(pins[requirement.name] in requirement.specifier for requirement in wanted)
    conda = yaml.safe_load(text("environment.yml"))["dependencies"][-1]["pip"]
    direct = {f"{requirement.name}=={pins[requirement.name]}" for requirement in wanted}
    assert set(conda) == direct | {"--constraint requirements.txt", "--editable ."}


def test_snakemake_lint(clean):
    printed = snakemake(clean, "--lint", succeeds=False)
    titles = set(re.findall(r"^    \* (.*):$", printed, re.MULTILINE))
    # All rules share the one pinned environment.
    assert titles == {"Specify a conda environment or container for each rule."}


def test_the_rule_graph_in_the_docs_has_the_rules_of_a_run(clean):
    rules = set(re.findall(r'label = "(\w+)"', snakemake(clean, "--rulegraph")))
    assert rules == set(re.findall(r">(\w+)</text>", text("docs/rules.svg")))


@pytest.mark.parametrize("path", sorted(ROOT.glob("notebooks/*.ipynb")), ids=lambda path: path.stem)
def test_notebooks_are_stored_without_outputs(path):
    assert not any(cell.get("outputs") for cell in json.loads(text(path))["cells"])


def test_links_in_the_docs_lead_somewhere():
    for page in (*ROOT.glob("*.md"), *ROOT.glob("[!.]*/*.md")):
        for link, anchor in re.findall(r'(?:\]\(|src=")(?!http)([^)#"]*)#?([^)"]*)', text(page)):
            target = page.parent / link if link else page
            assert target.exists(), (page, link)
            if anchor:
                headings = re.findall(r"^#+ (.*)", text(target), re.MULTILINE)
                anchors = [re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings]
                assert anchor in anchors, (page, link, anchor)


def test_the_citation_has_the_version():
    assert yaml.safe_load(text("CITATION.cff"))["version"] == blockperm.__version__
