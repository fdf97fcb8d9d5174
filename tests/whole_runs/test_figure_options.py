"""A figure that needs no code: the keys `notebook` and `style`, and SVG."""

from xml.etree import ElementTree

import pytest
from matplotlib.figure import Figure
from own_notebooks import CONFIG, write_notebook
from pypdf import PdfReader
from runs import ROOT, digests, pending, snakemake

from blockperm.runner.plan import RunPlan
from blockperm.stages import figure_svg
from blockperm.storage.tables import read_table


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return tmp_path


def chosen(notebook):
    return {
        key: value for key, value in notebook.parameters.items() if key not in ("ratios", "laws")
    }


def figures(**entries):
    studies = CONFIG["studies"] | {"p": {"kind": "random", "n": 5, "draws": 1}}
    studies |= {"no_blocks": None, "no_blocks_exact": None}
    plan = RunPlan(CONFIG | {"studies": studies, "figures": entries}, ROOT)
    return {
        name: (notebook.path.rpartition("/")[2], notebook.style, chosen(notebook))
        for name, notebook in plan.figures.items()
    }


def test_a_figure_names_its_notebook_and_style(folder):
    slide = {"notebook": "fig3_ratio_vs_n", "study": "convergence", "style": "talk"}
    overview = {"style": "talk", "stamp": False}
    assert figures(fig3_ratio_vs_n=None, slide=slide, study_p=overview) == {
        "fig3_ratio_vs_n": ("fig3_ratio_vs_n.ipynb", "paper", {"study": "growth", "stamp": True}),
        "slide": ("fig3_ratio_vs_n.ipynb", "talk", {"study": "convergence", "stamp": True}),
        "study_p": ("overview.ipynb", "talk", {"study": "p", "stamp": False}),
    }


def test_a_notebooks_own_parameters_of_these_names_stay_its_own(folder):
    write_notebook(folder, "pass", parameters='notebook = "a"\nstyle = "-"')
    found = figures(mine={"notebook": "b", "style": "--"}, other={"notebook": "mine", "style": ":"})
    assert found["mine"] == ("mine.ipynb", "paper", {"notebook": "b", "style": "--"})
    assert found["other"] == ("mine.ipynb", "paper", {"notebook": "a", "style": ":"})


@pytest.mark.parametrize(
    ("entry", "message"),
    [
        ({"style": "talk"}, "figures.slide: there is no file notebooks/slide.ipynb"),
        ({"notebook": "degrees.ipynb"}, "without folder and suffix"),
        ({"notebook": "degrees", "style": "tlak"}, "style must be paper, talk or .* 'tlak'"),
    ],
)
def test_a_mistake_is_named_before_any_job(folder, entry, message):
    with pytest.raises(ValueError, match=message):
        figures(slide=entry)


def test_a_slide_follows_its_style_and_leaves_the_shipped_figure_alone(run, finished):
    def width(name):
        return PdfReader(run / f"figures/{name}.pdf").pages[0].mediabox.width

    def options(style):
        entry = f"{{notebook: fig3_ratio_vs_n, style: '{style}'}}"
        return "figures/slide.png", "--config", f"figures={{slide: {entry}}}"

    snakemake(run, *options("talk"))
    assert width("slide") > 2 * width("fig3_ratio_vs_n")
    ours, shipped = (run / f"figures/{name}.source.csv" for name in ("slide", "fig3_ratio_vs_n"))
    assert list(read_table(ours)) == list(read_table(shipped))
    pictures = set()
    for colour in ("red", "blue"):
        (run / "my $style.mplstyle").write_text(f"axes.facecolor: {colour}\n")
        snakemake(run, *options("my $style.mplstyle"))
        pictures.add(digests(run)["figures/slide.png"])
    assert len(pictures) == 2 and not pending(run, *options("my $style.mplstyle"))
    assert digests(finished).items() <= digests(run).items()


def test_an_svg_has_the_size_and_the_drawing_of_its_pdf(tmp_path):
    figure = Figure(figsize=(3.5, 2))
    figure.add_subplot().plot([0, 1], color="#12ab34")
    figure.savefig(tmp_path / "line.pdf")
    figure_svg.run(tmp_path / "line.pdf", tmp_path / "line.svg")
    drawing = ElementTree.parse(tmp_path / "line.svg").getroot()
    assert (drawing.get("width"), drawing.get("height")) == ("252pt", "144pt")  # 72 pt an inch.
    assert "#12ab34" in {path.get("stroke") for path in drawing.findall(".//{*}path")}


def test_an_earlier_config_may_have_a_study_of_its_own_named_no_blocks(folder):
    assert "study_no_blocks" not in RunPlan(CONFIG, ROOT).figures
    earlier = {name: entry for name, entry in CONFIG["figures"].items() if name != "any_matrix"}
    assert "study_no_blocks" in RunPlan(CONFIG | {"figures": earlier}, ROOT).figures
