"""What ``make figure`` leaves: a page with those that it links to, a notebook, files and a record."""

import json
import platform
import re
from contextlib import suppress
from importlib.metadata import version
from pathlib import Path

from nbformat import NotebookNode

from crowdlib._support.files import write_atomically

from . import BuildError, assets, markdown, notebooks, parameters, render
from .notebooks import kept
from .project import Project

_PACKAGES = ("crowdlib", "numpy", "scipy", "numba", "pandas", "matplotlib")


def folder(project: Project, name: str, out: str) -> Path:
    """Where the rerun goes. It replaces what is there, so under `out` that must be an earlier rerun."""
    if not out:
        return project.build / "figures" / name
    target = (project.root / Path(out).expanduser()).resolve() / name
    target.parent.mkdir(parents=True, exist_ok=True)
    record = target / f"{name}.json"
    ours = set()
    with suppress(OSError, ValueError, LookupError, TypeError):  # there is none, or it is the user's own
        ours = {record.name, *json.loads(record.read_bytes())["files"]}
    if target.exists() and (others := {path.name for path in target.iterdir()} - ours):
        raise BuildError(f"{target} holds {min(others)}, which no rerun wrote: move it, or name another OUT")
    return target


def save(project: Project, notebook: NotebookNode, stored: dict[str, NotebookNode], target: Path) -> None:
    """Write the executed `notebook` to `target`. The pages that it links to come from `stored`."""
    name = target.name
    record = {"notebook": name, "settings": parameters.defaults(notebook), "changes": {}}
    for output in notebooks.outputs(notebook):
        record |= {key: kept(output)[key] for key in kept(output).keys() & {"settings", "changes"}}
    record["versions"] = {"python": platform.python_version()} | {each: version(each) for each in _PACKAGES}
    record["fingerprint"] = project.fingerprint(name, notebook)
    _open_with_the_changes(notebook)
    linked = {"glossary.md", "bibliography.md"}

    def link(words: str, path: str, anchor: str) -> str:
        if path.count("/") != 1:  # not a page, but the README or a table that a page includes
            return words
        linked.add(page := path.removeprefix("book/"))
        return f"[{words}]({page.rpartition('.')[0]}.html{anchor})"

    with render.staging(project, stored, target) as (source, html):
        assets.export(notebook, name, html)
        notebooks.write(source / f"{name}.ipynb", notebook)
        markdown.relink(notebook, link)
        notebooks.write(html / f"{name}.ipynb", notebook)
        _keep_only(source, name, linked)
        render.build(project, source)  # warnings pass: the linked pages link on to pages that are not here
        _drop_dead_links(html)
        record["files"] = sorted(path.name for path in html.iterdir())
        write_atomically(html / f"{name}.json", json.dumps(record, indent=1) + "\n")


def _open_with_the_changes(notebook: NotebookNode) -> None:
    for cell in notebooks.code_cells(notebook):
        for notice in [output for output in cell.outputs if "changes" in kept(output)]:
            cell.outputs.remove(notice)
            title, _, rest = notebook.cells[0].source.partition("\n")
            quoted = re.sub(r"(?m)^", "> ", notice.data["text/markdown"])
            notebook.cells[0].source = f"{title}\n\n{quoted}\n\n{rest.lstrip()}"


def _keep_only(source: Path, name: str, linked: set[str]) -> None:
    """The whole book would take longer to render than many a rerun to compute."""
    for path in [*source.glob("*.md"), *source.glob("notebooks/*.ipynb")]:
        if path.relative_to(source).as_posix() not in linked:
            path.unlink()
    chapters = [{"file": page} for page in sorted(linked) if (source / page).exists()]
    write_atomically(source / "_toc.yml", json.dumps({"root": name, "entries": chapters}))


def _drop_dead_links(html: Path) -> None:
    """Keep only the words of a link to a page that is not here. MyST writes some as ``#page.md``."""
    for page in html.rglob("*.html"):
        text = page.read_text(encoding="utf-8")
        for link in re.finditer(r'(?s)<a [^>]*?href="#?([\w./-]+\.(?:html|md|ipynb))[^>]*>(.*?)</a>', text):
            if not (page.parent / link[1]).exists():
                text = text.replace(link[0], link[2])
        write_atomically(page, text)
