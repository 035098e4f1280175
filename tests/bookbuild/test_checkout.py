"""The committed notebooks, lock file and Makefile."""

import json
import re
import subprocess
import tomllib
from pathlib import Path

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from book.builder import notebooks, parameters
from book.builder.project import Project

ROOT = Path(__file__).parents[2]
MACHINE_PATH = re.compile(
    r"(?<![\w/+.])/(?:home|Users|root|tmp|var|usr|opt)/\w|site-packages|\b[A-Z]:\\\\Users"
)

every_notebook = pytest.mark.parametrize("path", Project(ROOT).notebooks(), ids=lambda path: path.stem)


@every_notebook
def test_every_code_cell_has_run_in_order(path):
    counts = [cell.execution_count for cell in notebooks.code_cells(notebooks.read(path))]
    assert counts == list(range(1, len(counts) + 1)), f"run `make refresh FIG={path.stem}`"


@every_notebook
def test_no_trace_of_a_machine_is_stored(path):
    text = path.read_text(encoding="utf-8")
    assert MACHINE_PATH.findall(text) == []
    assert f"{ROOT}/notebooks" not in text and f"{ROOT}/crowdlib" not in text
    assert re.findall(r'"(?:papermill|execution|stderr)"', text) == [], f"run `make refresh FIG={path.stem}`"


@every_notebook
def test_parameters_are_plain_literals(path):
    assert parameters.defaults(notebooks.read(path))


def test_the_lock_satisfies_pyproject_and_names_no_registry():
    lock = (ROOT / "requirements.lock").read_text()
    assert "://" not in lock
    pins = re.findall(r"^([\w.-]+)==(\S+)", lock, re.MULTILINE)
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    for group in (project["dependencies"], *project["optional-dependencies"].values()):
        for wanted in map(Requirement, group):
            versions = [version for name, version in pins if name == canonicalize_name(wanted.name)]
            suffices = any if wanted.marker else all  # a limit for one platform binds only that one's pin
            assert versions and suffices(version in wanted.specifier for version in versions), (
                f"make lock: {wanted}"
            )


@pytest.mark.skipif(not (ROOT / ".git").exists(), reason="only git knows the repository's files")
def test_the_archive_holds_every_file_of_the_repository():
    tracked = subprocess.check_output(["git", "ls-files", "-z"], cwd=ROOT, text=True).split("\0")
    assert {ROOT / name for name in tracked if (ROOT / name).is_file()} - set(
        Project(ROOT).sources()
    ) == set()


def test_the_recorded_settings_are_the_notebooks():
    project = Project(ROOT)
    found = {path.stem: parameters.defaults(notebooks.read(path)) for path in project.notebooks()}
    assert project.settings() == json.loads(json.dumps(found)), "run `make refresh`"
