import json
import os
import zipfile

import nbformat
import numpy as np
import pytest
from bs4 import BeautifulSoup

from book.builder import commands, notebooks, rerun, schedule
from book.builder.__main__ import main


def edit(project, cell, source):
    path = project.find("3")
    notebook = notebooks.read(path)
    notebook.cells[cell].source = source
    notebooks.write(path, notebook)


def read_page(path):
    return BeautifulSoup(path.read_text(encoding="utf-8"), "html.parser")


def test_a_wrong_parameter_is_refused_before_anything_runs(project, capsys):
    assert main(["figure", "3", "trails=5"]) == 1
    assert "trials = 10" in capsys.readouterr().err
    assert not project.build.exists()


def test_html_needs_stored_outputs(project, capsys):
    assert main(["html"]) == 1
    assert "make refresh FIG=fig03_demo" in capsys.readouterr().err


def test_book_refuses_parameters_that_are_not_recorded(project, capsys):
    project.record_settings({"fig03_demo": {"trials": 11, "thresholds": [0.1, 0.01]}})
    assert main(["book"]) == 1
    assert "make refresh FIG=fig03_demo" in capsys.readouterr().err


@pytest.mark.parametrize("edits", [[], ["new"], ["new", "old"]])
def test_outputs_are_not_up_to_date_if_the_library_was_edited_while_they_were_made(
    project, monkeypatch, edits
):
    module = project.root / "crowdlib" / "model.py"
    module.parent.mkdir()
    module.write_text("old")
    os.utime(module, (0, 0))
    runs = []

    def execute(notebook, path, kernel, bar):
        for text in [] if runs else edits:
            module.write_text(text)
        runs.append(path)
        return notebook

    monkeypatch.setattr(schedule, "execute", execute)
    read = {path: notebooks.read(path) for path in project.notebooks()}
    list(schedule.all_up_to_date(project, read))
    module.write_text("old")
    list(schedule.all_up_to_date(project, read))
    assert len(runs) == (2 if edits else 1)


@pytest.mark.parametrize(
    ("name", "text"), [("notes.txt", ""), ("fig03_demo.json", ""), ("fig03_demo.json", '{"trials": 5}')]
)
def test_a_rerun_does_not_replace_a_users_files(project, capsys, name, text):
    notes = project.root / "mine" / "fig03_demo" / name
    notes.parent.mkdir(parents=True)
    notes.write_text(text)
    assert main(["figure", "--out", "mine", "3"]) == 1
    assert f"holds {name}" in capsys.readouterr().err and notes.exists()


def test_a_damaged_notebook_is_named(project, capsys):
    project.find("3").write_text("<<<<<<< HEAD")
    assert main(["book"]) == 1
    assert "fig03_demo.ipynb is not a valid notebook" in capsys.readouterr().err


@pytest.mark.slow
def test_refresh_stores_the_same_bytes_again_and_relays_warnings(refreshed, capsys):
    path = refreshed.find("3")
    before = path.read_text(encoding="utf-8")
    assert main(["refresh", "3"]) == 0
    assert path.read_text(encoding="utf-8") == before
    assert "stderr" not in before
    assert "UserWarning: a remark" in capsys.readouterr().err


@pytest.mark.slow
def test_book_shows_new_prose_and_every_output_without_executing(refreshed, capsys):
    edit(refreshed, 0, notebooks.read(refreshed.find("3")).cells[0].source.replace("A demo", "A new title"))
    assert main(["book"]) == 0
    assert "up to date" in capsys.readouterr().out
    folder = refreshed.build / "html" / "notebooks"
    page = read_page(folder / "fig03_demo.html")
    assert "A new title" in page.article.h1.text
    figures = page.select("img.crowdlib-figure")
    assert [image["alt"] for image in figures] == ['Error: a "rising" line, $1 <b> #2', "A falling line"]
    tables = [(folder / link["href"]).read_text() for link in page.select(".crowdlib-download a")]
    assert tables == ["threshold,error\n0.1,0.1429\n0.01,0.01429\n", "trials\n10\n"]
    assert page.select_one(".cell_output .math").text == r"\(\sigma^2 = 1\)"
    resources = [tag["src"] for tag in page.select("script[src], img.crowdlib-figure")]
    assert any("mathjax" in resource for resource in resources)
    assert [name for name in resources if not (folder / name.partition("?")[0]).exists()] == []

    links = {link.text: link["href"] for link in page.select("article a")}
    assert links["a rule"] == links["it"] == "../glossary.html#term-Top-two-rule"
    assert links["introduction"] == "../intro.html#more"
    assert links["Ann Writer"] == "../bibliography.html#key"
    assert "Writer" in read_page(folder.parent / "bibliography.html").select_one("#key").text
    formula = page.select_one("div.math").text
    assert r"\tag{3}" in formula and "split" not in formula
    assert page.select_one("details.sd-dropdown strong").text == "folded"
    assert "An included line" in page.article.text and "See the findings" not in page.article.text
    assert page.select_one("details.hide .collapsed").text == "The page's <b>settings"

    download = notebooks.read(folder.parent / "_sources" / "notebooks" / "fig03_demo.ipynb")
    assert "ran a rule, as the\nintroduction (`book/intro.md`" in download.cells[0].source
    with zipfile.ZipFile(next(folder.parent.glob("_downloads/*/crowdlib.zip"))) as archive:
        assert archive.read("crowdlib/notebooks/fig03_demo.ipynb") == refreshed.find("3").read_bytes()


@pytest.mark.slow
def test_a_warning_fails_the_build(refreshed, capsys):
    edit(refreshed, 0, "# Title\n\n[A](../book/glossary.md#term-nowhere) [B](../book/bibliography.md#nobody)")
    assert main(["html"]) == 1
    message = capsys.readouterr().err
    assert "notebooks/fig03_demo.ipynb" in message and "nowhere" in message and "nobody" in message
    assert "Traceback" not in message


@pytest.mark.slow
@pytest.mark.parametrize(
    ("code", "message"),
    [
        ("x = 1\ny = x / 0", "failed in cell In [2], at\n    y = x / 0\nZeroDivisionError"),
        ("import os; os._exit(1)", "kernel was interrupted or died"),
        ("raise SystemExit", "SystemExit"),
    ],
)
def test_changed_code_runs_again_and_a_failure_is_explained(refreshed, capsys, code, message):
    edit(refreshed, 2, code)
    assert main(["book"]) == 1
    assert message in capsys.readouterr().err


@pytest.mark.slow
def test_figure_leaves_a_true_page_and_its_files(refreshed, capfd):
    path = refreshed.find("3")
    notebook = notebooks.read(path)
    notebook.cells[2].metadata.tags = ["remove-cell"]
    notebook.cells[2].source += "\nimport sys; print('Compiling the simulator', file=sys.__stderr__)"
    notebooks.write(path, notebook)
    before = path.read_bytes()

    assert main(["figure", "--out", "my runs", "03", "trials=7e3 thresholds=[1e-3,0.123456]"]) == 0

    assert path.read_bytes() == before
    assert capfd.readouterr().err.count("Compiling the simulator") == 1
    folder = rerun.folder(refreshed, "fig03_demo", "my runs")  # which a second rerun may replace
    files = {file.name.removeprefix("fig03_demo"): file.read_bytes() for file in folder.glob("fig03_demo*.*")}
    assert files[".csv"] == b"threshold,error\n0.001,1\n0.1235,123.5\n"
    assert b"0.123456,123.456" in files[".exact.csv"]
    assert files["_2.png"].startswith(b"\x89PNG") and files["_2.pdf"].startswith(b"%PDF")
    assert b"<svg" in files[".svg"]
    record = json.loads(files[".json"])
    assert record["settings"] == {"trials": 7000, "thresholds": [0.001, 0.123456]}
    assert record["changes"]["trials"] == [10, 7000] and record["versions"]["numpy"] == np.__version__

    left = notebooks.read(folder / "fig03_demo.ipynb")
    assert notebooks.has_run(left) and left.cells[0].source.startswith("# A demo\n\n> **This is a rerun")
    assert not any(
        notebooks.kept(each).keys() & {"pdf", "svg", "exact_csv"} for each in notebooks.outputs(left)
    )
    assert "Compiling" not in json.dumps(notebooks.outputs(left))
    assert "](intro.html#more)" in left.cells[0].source

    page = read_page(folder / "fig03_demo.html").article
    assert page.h1.find_next("p").text.startswith("This is a rerun")
    assert "we ran 7000 trials" in page.text and page.text.count("trials = ") == 1
    links = {link.text: link["href"].partition("#") for link in page.select("a")}
    for file, _, anchor in map(links.get, ["Ann Writer", "a rule", "introduction"]):
        assert read_page(folder / file).find(id=anchor)
    neighbour = read_page(folder / "intro.html").article
    assert "further" in neighbour.text and not neighbour.find("a", string="further")


@pytest.mark.slow
def test_a_published_book_links_to_its_sources_and_to_binder(refreshed, monkeypatch):
    monkeypatch.setenv("BOOK_REPOSITORY_URL", "https://github.com/owner/name")
    commands.html(refreshed)
    prose, notebook = (
        (refreshed.build / "html" / page).read_text(encoding="utf-8")
        for page in ("intro.html", "notebooks/fig03_demo.html")
    )
    assert "https://github.com/owner/name/blob/main/book/intro.md" in prose
    assert "https://github.com/owner/name/blob/main/notebooks/fig03_demo.ipynb" in notebook
    assert (
        "https://mybinder.org/v2/gh/owner/name/main?urlpath=lab/tree/notebooks/fig03_demo.ipynb" in notebook
    )
    download = refreshed.build / "html" / "_sources" / "notebooks" / "fig03_demo.ipynb"
    assert "(https://github.com/owner/name/blob/main/book/intro.md#more)" in download.read_text(
        encoding="utf-8"
    )


@pytest.mark.slow
def test_a_notebook_meets_nothing_of_those_that_ran_in_its_kernel_before(project):
    cell = nbformat.v4.new_code_cell("print('left' in globals())\nleft = 1")
    read = {project.root / "notebooks" / name: nbformat.v4.new_notebook(cells=[cell]) for name in "abc"}
    executed = [notebook.cells[0] for _, notebook in schedule.all_up_to_date(project, read)]
    assert [(each.execution_count, each.outputs[0].text) for each in executed] == [(1, "False\n")] * 3
