"""Read notebooks, and write them in a form that is the same on every machine."""

import copy
import hashlib
from collections import Counter
from pathlib import Path
from typing import Any

import nbformat
from nbformat import NotebookNode

from crowdlib._support.files import write_atomically

from . import BuildError

_PORTABLE_METADATA = {
    "kernelspec": {"display_name": "Python 3", "language": "python", "name": "python3"},
    "language_info": {"file_extension": ".py", "name": "python", "pygments_lexer": "ipython3"},
}
_VOLATILE_CELL_METADATA = ("papermill", "execution", "ExecuteTime", "collapsed", "scrolled", "trusted")
_FOLDS = {  # what JupyterLab hides, for the tags that hide it in the book
    "source_hidden": {"hide-input", "remove-input", "hide-cell", "remove-cell", "solution"},
    "outputs_hidden": {"hide-cell", "solution"},
}


def read(path: Path) -> NotebookNode:
    try:
        return nbformat.read(path, as_version=4)
    except (ValueError, AttributeError, nbformat.ValidationError) as error:
        raise BuildError(f"{path.name} is not a valid notebook: {error}") from error


def write(path: Path, notebook: NotebookNode) -> None:
    write_atomically(path, nbformat.writes(notebook) + "\n")


def code_cells(notebook: NotebookNode) -> list[NotebookNode]:
    """The cells that a kernel runs."""
    return [cell for cell in notebook.cells if cell.cell_type == "code" and cell.source.strip()]


def tags(cell: NotebookNode) -> set[str]:
    return set(cell.metadata.get("tags", []))


def outputs(notebook: NotebookNode) -> list[NotebookNode]:
    return [output for cell in code_cells(notebook) for output in cell.outputs]


def kept(output: NotebookNode) -> dict[str, Any]:
    """What `crowdlib.notebook` keeps with an output, such as an alt text or a CSV."""
    return output.get("metadata", {}).get("crowdlib", {})


def has_run(notebook: NotebookNode) -> bool:
    return all(cell.execution_count is not None for cell in code_cells(notebook))


def with_outputs(notebook: NotebookNode, executed: NotebookNode) -> NotebookNode:
    """A copy of `notebook` with the outputs of `executed`, which has the same code; no trace of the run."""
    result = copy.deepcopy(notebook)
    result.nbformat_minor = 5  # the first with cell ids
    result.metadata = nbformat.from_dict(_PORTABLE_METADATA)
    seen: Counter[str] = Counter()
    for cell in result.cells:
        seen[cell.source] += 1
        cell.id = hashlib.sha256(f"{seen[cell.source]} {cell.source}".encode()).hexdigest()[:8]
        for key in _VOLATILE_CELL_METADATA:
            cell.metadata.pop(key, None)
    for cell, run in zip(code_cells(result), code_cells(executed), strict=True):
        cell.execution_count = run.execution_count
        cell.outputs = _stable(copy.deepcopy(run.outputs))
        cell.metadata.pop("jupyter", None)
        if hidden := {part: True for part, folding in _FOLDS.items() if folding & tags(cell)}:
            cell.metadata.jupyter = hidden
    return result


def _stable(raw: list[NotebookNode]) -> list[NotebookNode]:
    """Drop stderr (progress bars, warnings with paths) and join stdout, which arrives in arbitrary pieces."""
    joined: list[NotebookNode] = []
    for output in raw:
        if output.get("name") == "stderr":
            continue
        if joined and joined[-1].output_type == output.output_type == "stream":
            joined[-1].text += output.text
        else:
            joined.append(output)
    return joined
