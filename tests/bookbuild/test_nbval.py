"""Plain ``pytest --nbval notebooks`` compares what it should, and nothing else."""

import json
import re
import subprocess
import sys

import pytest

pytestmark = pytest.mark.slow

CHANGES = {
    "pixels": ("base64,iVBOR", "base64,other"),
    "table": ("<td>0.1429", "<td>0.1428"),
    "prose": ("**10**", "**11**"),
    "caption": ("<figcaption>Round two", "<figcaption>Two"),
}


def changed(cell, name):
    stored, other = CHANGES[name]
    assert stored in json.dumps(cell["outputs"])
    outputs = json.loads(json.dumps(cell["outputs"]).replace(stored, other, 1))
    return cell | {"id": name, "outputs": outputs}


def test_changed_text_fails_but_pixels_and_progress_bars_may_differ(refreshed):
    """The experiment's cell is repeated for each change, so that one kernel serves them all."""
    path = refreshed.find("3")
    notebook = json.loads(path.read_text(encoding="utf-8"))
    experiment = notebook["cells"].pop()
    notebook["cells"] += [changed(experiment, name) for name in CHANGES]
    path.write_text(json.dumps(notebook), encoding="utf-8")

    command = [sys.executable, "-m", "pytest", "--verbose", "--nbval", "notebooks"]
    report = subprocess.run(command, capture_output=True, text=True).stdout

    outcomes = re.findall(r"Cell \d+ (PASSED|FAILED)", report)
    assert dict(zip(["parameters", *CHANGES], outcomes, strict=True)) == {
        "parameters": "PASSED",
        "pixels": "PASSED",
        "table": "FAILED",
        "prose": "FAILED",
        "caption": "FAILED",
    }
    assert set(re.findall(r"Cell (\d+): Cell outputs differ", report)) == {"2", "3", "4"}
