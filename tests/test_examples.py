"""The commands and the Python in the README and the book's prose pages. Notebooks run their own."""

import re
import shutil
from pathlib import Path

import pytest

from book.builder import assets, notebooks, report
from tests.examples import BLOCK, assert_examples_print_what_is_shown

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("book/*.md"))]
TESTED_WITH_THEIR_SERVERS = (ROOT / "book/cluster.md", ROOT / "book/collecting.md")


def read(path):
    return path.read_text(encoding="utf-8")


@pytest.mark.slow
@pytest.mark.parametrize(
    "page",
    [page for page in PAGES if BLOCK.search(read(page)) and page not in TESTED_WITH_THEIR_SERVERS],
    ids=lambda page: page.name,
)
def test_the_examples_run_and_print_what_the_page_shows(page, tmp_path, monkeypatch, capsys):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    assert_examples_print_what_is_shown(read(page), capsys)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_no_command_stands_in_a_block_that_is_not_run(page):
    assert (
        re.findall(r"^(?:\$ )?crowdlib (?:rank|next|simulate).*", BLOCK.sub("", read(page)), re.MULTILINE)
        == []
    )


def test_the_readme_repeats_the_stored_headlines():
    stored = {path.stem: notebooks.read(path) for path in ROOT.glob("notebooks/*.ipynb")}
    headlines = report.headlines(stored, "book/replication.md", "notebooks/")
    assert headlines
    assert " ".join(headlines.split()) in " ".join(read(ROOT / "README.md").split())


def test_the_readmes_picture_is_the_introductions(tmp_path):
    exported = [
        path for _, path in assets.export(notebooks.read(ROOT / "notebooks/intro.ipynb"), "intro", tmp_path)
    ]
    assert (ROOT / "book/_static/overview.png").read_bytes() == exported[0].read_bytes()
