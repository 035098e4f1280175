import shutil
from pathlib import Path

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from book.builder import commands
from book.builder.project import Project

ROOT = Path(__file__).parents[2]

PARAMETERS = """\
trials = 10  # runs a point
thresholds = [0.1, 0.01]  # π_th"""

PAGE = """\
# The page's <b>settings
from pathlib import Path

from crowdlib.study import Page, _settings

_settings._BOOK_SETTINGS = Path("../crowdlib/study/book_settings.json")  # this project's
page = Page("fig03_demo", globals())"""

PROSE = r"""
# A demo

[Ann Writer](../book/bibliography.md#key) ran [a rule](../book/glossary.md#term-top-two-rule), as the
[introduction](../book/intro.md#more) says.

$$ \begin{aligned} a &= b \\ &= c \end{aligned} \tag{3} $$

<details><summary>The constants</summary>

They are **folded**.

</details>

See the findings. <!-- on the page: ../table.inc -->
"""

PAGES = {
    "intro.md": "# Welcome\n\n## More\n\nSee [further](further.md), and {download}`this <crowdlib.zip>`.",
    "further.md": "# Further",
    "glossary.md": "# Glossary\n\n```{glossary}\nTop-two rule\n  A rule.\n```",
    "bibliography.md": "# Bibliography\n\n```{bibliography}\n```",
    "rerunning.md": "# Rerunning",
    "symbols.md": "# Symbols\n\n## The columns of a table",
}

EXPERIMENT = r"""
import warnings
from types import SimpleNamespace

import matplotlib.pyplot as plt
import pandas as pd
from tqdm import tqdm

from crowdlib.notebook import say, show_claims, show_figure, show_steps, show_table

def plot(slope):
    figure, axes = plt.subplots(figsize=(6, 3), layout="constrained")
    axes.plot([0, 1], [0, slope], "o-")
    return figure

warnings.warn("a remark")
errors = [trials * threshold / 7 for threshold in tqdm(thresholds, disable=False)]
show_figure(plot(1), 'Error: a "rising" line, $1 <b> #2')
show_figure(plot(-1), "A falling line")
show_table(pd.DataFrame({"threshold": thresholds, "error": errors}), collapsed=False)
show_table(pd.DataFrame({"trials": [trials]}), "Settings")
say(rf"With $\sigma^2 = 1$ we ran **{trials}** trials of [it](../book/glossary.md#term-top-two-rule).")
claim = {"claim": "It rises.", "criterion": "slope > 0", "measured": "1 ± 0", "verdict": "reproduced"}
show_claims([SimpleNamespace(as_dict=lambda: claim)])
show_steps(map(plot, [1, 2]), ["Round one", "Round two"])
"""


def make_project(root):
    """A checkout with the real configuration and one small notebook."""
    shutil.copytree(ROOT / "book" / "_static", root / "book" / "_static")
    (root / "tests").mkdir()
    for name in ("_config.yml", "conftest.py", "tests/__init__.py", "tests/stored_outputs.py"):
        shutil.copy(ROOT / name, root / name)
    for name, text in (PAGES | {"table.inc": "An included line."}).items():
        (root / "book" / name).write_text(text + "\n")
    (root / "book" / "references.bib").write_text("@misc{key, author={A. Writer}, title={Title}, year=2000}")
    chapters = "".join(f"- file: {name}\n" for name in ["notebooks/fig03_demo", *list(PAGES)[1:]])
    (root / "book" / "_toc.yml").write_text(f"format: jb-book\nroot: intro\nchapters:\n{chapters}")
    cells = [
        new_markdown_cell(PROSE.strip()),
        new_code_cell(PARAMETERS, metadata={"tags": ["parameters"]}),
        new_code_cell(PAGE, metadata={"tags": ["hide-input"]}),
        new_code_cell(EXPERIMENT.strip()),
    ]
    (root / "notebooks").mkdir()
    nbformat.write(new_notebook(cells=cells), root / "notebooks" / "fig03_demo.ipynb")
    return Project(root)


@pytest.fixture
def project(tmp_path, monkeypatch):
    """A project whose notebook has not run, as the current directory."""
    project = make_project(tmp_path / "a checkout")
    monkeypatch.chdir(project.root)
    return project


@pytest.fixture(scope="session")
def _refreshed(tmp_path_factory):
    project = make_project(tmp_path_factory.mktemp("refreshed"))
    commands.refresh(project, "")
    return project


@pytest.fixture
def refreshed(project, _refreshed):
    """The same project after ``make refresh``."""
    shutil.copytree(_refreshed.root, project.root, dirs_exist_ok=True)
    return project
