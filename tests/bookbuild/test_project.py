import pytest

from book.builder import BuildError, notebooks
from book.builder.project import SETTINGS


@pytest.mark.parametrize("name", ["3", "03", "fig03", "fig03_demo", "notebooks/fig03_demo.ipynb"])
def test_a_notebook_is_found_by_number_or_name(project, name):
    (project.root / "notebooks" / "fig13_other.ipynb").touch()
    assert project.find(name).name == "fig03_demo.ipynb"


@pytest.mark.parametrize("name", ["", "4", "demo"])
def test_a_wrong_name_lists_the_notebooks(project, name):
    with pytest.raises(BuildError, match="fig03_demo"):
        project.find(name)


def test_fingerprint_follows_code_but_not_prose(project):
    notebook = notebooks.read(project.find("3"))
    before = project.fingerprint("fig03_demo", notebook)
    notebook.cells[0].source += " More."
    assert project.fingerprint("fig03_demo", notebook) == before
    notebook.cells[1].source += "\nseed = 1"
    assert project.fingerprint("fig03_demo", notebook) != before


@pytest.mark.parametrize("name", ["crowdlib/simulation/kernel.py", "requirements.lock"])
def test_fingerprint_follows_contents_but_not_times(project, name):
    notebook, path = notebooks.read(project.find("3")), project.root / name
    path.parent.mkdir(parents=True, exist_ok=True)
    fingerprints = []
    for content in ("one", "two", "one"):
        path.write_text(content)
        fingerprints.append(project.fingerprint("fig03_demo", notebook))
    assert fingerprints[0] == fingerprints[2] != fingerprints[1]


def test_fingerprint_follows_only_the_notebooks_own_settings(project):
    notebook = notebooks.read(project.find("3"))
    before = project.fingerprint("fig03_demo", notebook)
    (project.root / "notebooks" / "other.ipynb").touch()
    project.record_settings({"other": {"seed": 1}, "deleted": {}})
    assert project.fingerprint("fig03_demo", notebook) == before
    project.record_settings({"fig03_demo": {"seed": 1}})
    assert project.fingerprint("fig03_demo", notebook) != before
    assert (
        project.root / SETTINGS
    ).read_text() == '{\n "fig03_demo": {"seed": 1},\n "other": {"seed": 1}\n}\n'


@pytest.mark.parametrize(
    ("tag", "hidden"),
    [
        ("parameters", []),
        ("hide-input", ["source_hidden"]),
        ("remove-cell", ["source_hidden"]),
        ("solution", ["source_hidden", "outputs_hidden"]),
    ],
)
def test_jupyterlab_folds_what_the_book_folds(project, tag, hidden):
    notebook = notebooks.read(project.find("3"))
    notebook.cells[1].metadata.update(tags=[tag], jupyter={"outputs_hidden": True})
    stored = notebooks.with_outputs(notebook, notebook)
    assert stored.cells[1].metadata.get("jupyter", {}) == dict.fromkeys(hidden, True)
