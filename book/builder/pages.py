"""A Sphinx extension that arranges a notebook as a page, with alt texts, captions and download links.

It changes a notebook only as Sphinx reads it, so the copy that the page offers for download keeps its order.
"""

import json
import os
from pathlib import Path
from typing import Any

import nbformat
from nbformat import NotebookNode
from sphinx.application import Sphinx
from sphinx.config import Config

from . import assets, markdown, notebooks
from .notebooks import code_cells, kept, tags

REPOSITORY_VARIABLE = "BOOK_REPOSITORY_URL"


def setup(app: Sphinx) -> dict[str, bool]:
    app.connect("source-read", _rewrite)
    app.connect("build-finished", _offer_downloads)
    if os.environ.get(REPOSITORY_VARIABLE):
        app.connect("config-inited", _link_to_repository, priority=400)  # before the theme reads its options
        app.connect("html-page-context", _locate_source, priority=400)
    return {"parallel_read_safe": True}


def _link_to_repository(app: Sphinx, config: Config) -> None:
    """Only a published book knows where its sources are, and only then can Binder fetch them."""
    config.html_theme_options.update(
        repository_url=os.environ[REPOSITORY_VARIABLE],
        repository_branch="main",
        use_repository_button=True,
        use_source_button=True,
        launch_buttons={"binderhub_url": "https://mybinder.org", "notebook_interface": "jupyterlab"},
    )


def _locate_source(app: Sphinx, page: str, template: str, context: dict[str, Any], doctree: object) -> None:
    """The book is staged from two folders: notebooks/ keeps its place, and the other pages lie in book/."""
    context["doc_path"] = "" if page.startswith("notebooks/") else "book"


def _rewrite(app: Sphinx, docname: str, source: list[str]) -> None:
    path = Path(app.env.doc2path(docname))
    if path.suffix != ".ipynb":
        return
    notebook = nbformat.reads(source[0], as_version=4)
    markdown.to_myst(notebook, Path(app.srcdir), to_root="../" * docname.count("/"))
    folder = path.parent / f"{path.stem}_files"
    files = {id(output): file for output, file in assets.export(notebook, path.stem, folder)}
    for cell in code_cells(notebook):
        cell.outputs = [new for output in cell.outputs for new in _present(output, files.get(id(output)))]
        _name_the_fold(cell)
    notebook.cells = _result_first(notebook.cells)
    source[0] = nbformat.writes(notebook)


def _name_the_fold(cell: NotebookNode) -> None:
    if "solution" in tags(cell):
        cell.metadata.tags.append("hide-cell")
        show, hide = "Show a solution", "Hide the solution"
    elif cell.source.startswith("# "):
        show = hide = cell.source.splitlines()[0].removeprefix("# ")
    else:
        return
    cell.metadata.mystnb = {"code_prompt_show": show, "code_prompt_hide": hide}


def _offer_downloads(app: Sphinx, error: Exception | None) -> None:
    """A notebook that is downloaded has left the checkout, where its links were true."""
    for path in Path(app.outdir).glob("_sources/**/*.ipynb"):
        notebook = notebooks.read(path)
        markdown.detach(notebook, os.environ.get(REPOSITORY_VARIABLE, ""))
        notebooks.write(path, notebook)


def _result_first(cells: list[NotebookNode]) -> list[NotebookNode]:
    """A notebook must compute before it shows, but a page need not.

    The cell tagged "lead" comes right after the title, and what preceded it goes before the exercises.
    """
    lead = next((place for place, cell in enumerate(cells) if "lead" in tags(cell)), 1)
    exercises = (place for place, cell in enumerate(cells) if cell.source.startswith("## Exercise"))
    end = next((place for place in exercises if place >= lead), len(cells))
    return [*cells[:1], *cells[lead:end], *cells[1:lead], *cells[end:]]


def _present(output: NotebookNode, file: Path | None) -> list[NotebookNode]:
    if kept(output).get("caption"):
        return [_myst(f"{{.crowdlib-caption}}\n{output.data['text/markdown']}")]
    if file is None:
        return [output]
    link = f"{file.parent.name}/{file.name}"
    if file.suffix == ".csv":
        return [output, _myst(f"{{.crowdlib-download}}\n{{download}}`Download as CSV <{link}>`")]
    alt = json.dumps(output.metadata.crowdlib.alt, ensure_ascii=False)
    width = output.metadata["image/png"].width
    return [_myst(f"~~~{{image}} {link}\n:alt: {alt}\n:width: {width}px\n:class: crowdlib-figure\n~~~")]


def _myst(text: str) -> NotebookNode:
    return nbformat.v4.new_output("display_data", {"text/markdown": text})
