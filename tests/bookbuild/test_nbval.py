"""Plain ``pytest --nbval notebooks`` compares what it should, and nothing else."""

import json
import re
import subprocess
import sys

import pytest

pytestmark = pytest.mark.slow

# What is changed in the stored cell, and what the failure must then say.
CHANGES = {
    "pixels": ("base64,iVBOR", "base64,other", None),
    "table": ("<td>0.1429", "<td>0.1428", "column 'error': stored '0.1428', but this run gives '0.1429'"),
    "csv": ("0.01,0.01429", "0.01,0.5", "row 2 (0.01, 0.01429), column 'error': stored '0.5'"),
    "prose": ("**10**", "**11**", "text/markdown"),
    "caption": ("<figcaption>Round two", "<figcaption>Two", "text/html"),
    "verdict": ('"verdict": "reproduced"', '"verdict": "depends"', "claims[0].verdict: stored 'depends'"),
    "alt": ('"alt": "A falling', '"alt": "A flat', "alt: stored 'A flat line'"),
}


def changed(cell, name):
    stored, other, _ = CHANGES[name]
    assert stored in json.dumps(cell["outputs"])
    outputs = json.loads(json.dumps(cell["outputs"]).replace(stored, other, 1))
    return cell | {"id": name, "outputs": outputs}


def test_whatever_the_book_shows_is_compared_but_not_pixels_or_progress_bars(refreshed):
    """The experiment's cell is repeated for each change, so that one kernel serves them all."""
    path = refreshed.find("3")
    notebook = json.loads(path.read_text(encoding="utf-8"))
    experiment = notebook["cells"].pop()
    notebook["cells"] += [changed(experiment, name) for name in CHANGES]
    notebook["cells"] += [experiment | {"source": "print(1)", "outputs": [], "execution_count": None}]
    path.write_text(json.dumps(notebook), encoding="utf-8")

    command = [sys.executable, "-m", "pytest", "--nbval", "./notebooks/"]
    report = subprocess.run(command, capture_output=True, text=True).stdout

    failures = dict(re.findall(r"(?s)Cell (\d+): Cell outputs differ.*?Traceback:(.*?)\n[_=]{3}", report))
    messages = [None, None, *(message for _, _, message in CHANGES.values()), "stored as never run"]
    expected = {str(cell): message for cell, message in enumerate(messages) if message}
    assert failures.keys() == expected.keys() and "3 passed" in report
    for cell, message in expected.items():
        assert message in failures[cell]
