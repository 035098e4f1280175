"""Notebooks hold plain Markdown, with links that are true in the checkout. Adapt it to other places."""

import posixpath
import re
from collections.abc import Callable
from functools import partial
from pathlib import Path

from nbformat import NotebookNode

from .notebooks import outputs

_LINK = re.compile(r"\[([^\[\]]+)\]\(([\w./-]+\.(?:md|ipynb|inc))(#[^\s)]+)?\)")
_FORMS = {
    r"(?m)^<details>\s*<summary>(.*)</summary>": r"::::{dropdown} \1",
    r"(?m)^</details>": "::::",
    r"(?m)^.*<!-- on the page: \.\./(\S+) --> *$": r"```{include} /\1\n```",
    # Between $$, Sphinx wraps a formula of several lines in an environment that allows no tag.
    r"(?m)^\$\$([^$]*\\tag\{[^$]*)\$\$": r"\n\\begin{equation*}\1\\end{equation*}\n",
}


def relink(notebook: NotebookNode, link: Callable[[str, str, str], str]) -> None:
    """Replace each link to a page by ``link(words, path from the checkout's root, "#anchor")``."""

    def replace(found: re.Match[str]) -> str:
        return link(found[1], posixpath.normpath(f"notebooks/{found[2]}"), found[3] or "")

    _edit(notebook, partial(_LINK.sub, replace))


def to_myst(notebook: NotebookNode, book: Path, to_root: str) -> None:
    """Give the notebook the forms of the staged `book`, whose root lies at `to_root` from its page."""
    lines = (book / "glossary.md").read_text(encoding="utf-8").splitlines()
    terms = {f"#term-{line.lower().replace(' ', '-')}": line for line in lines}

    def link(words: str, path: str, anchor: str) -> str:
        if path == "book/glossary.md" and anchor.startswith("#term-"):
            return f"{{term}}`{words} <{terms.get(anchor, anchor)}>`"  # Sphinx warns of an unknown one
        if path == "book/bibliography.md" and anchor:
            return f'<a href="{to_root}bibliography.html{anchor}">{words}</a>{{cite:empty}}`{anchor[1:]}`'
        return f"[{words}](/{path.removeprefix('book/')}{anchor})"

    relink(notebook, link)
    for plain, myst in _FORMS.items():
        _edit(notebook, partial(re.sub, plain, myst))


def detach(notebook: NotebookNode, repository: str) -> None:
    """Link to the `repository`. If it has no address, say in words where a page is."""

    def link(words: str, path: str, anchor: str) -> str:
        if repository:
            return f"[{words}]({repository}/blob/main/{path}{anchor})"
        return words if anchor.startswith("#term-") else f"{words} (`{path}` in the book's source)"

    relink(notebook, link)


def _edit(notebook: NotebookNode, change: Callable[[str], str]) -> None:
    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            cell.source = change(cell.source)
    for output in outputs(notebook):
        if "text/markdown" in output.get("data", {}):
            output.data["text/markdown"] = change(output.data["text/markdown"])
