"""`crowdlib rank` and `crowdlib next`."""

import argparse
import io
import json
import sys
import warnings
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import crowdlib

from .._support.files import write_atomically
from ._spelling import in_flags

_PICTURES = (".png", ".pdf", ".svg", ".jpg", ".jpeg")


def _options(arguments: argparse.Namespace) -> dict[str, Any]:
    return {name: getattr(arguments, name) for name in arguments.keywords}


def run_rank(arguments: argparse.Namespace) -> None:
    from ..ratings.files import write_table

    outputs = {"output": arguments.output, "plot": arguments.plot}
    _refuse_same_files(FILE=arguments.file, conflicts=arguments.conflicts, proxy=arguments.proxy, **outputs)
    if arguments.plot and arguments.plot.suffix.lower() not in _PICTURES:
        raise ValueError(f"plot must end in one of {', '.join(_PICTURES)}")
    if arguments.output and arguments.output.suffix.lower() == ".json":
        raise ValueError("-o writes a table, as CSV or xlsx: for JSON, give --json")
    ranking = crowdlib.rank(arguments.file, **_options(arguments))
    if arguments.output:
        write_table(ranking.items, arguments.output, overwrite=True)
    if arguments.plot:
        _save_plot(ranking, arguments.plot)
    if arguments.json:
        _print_json(arguments, ranking.as_dict())
        _tell(arguments, ranking.verdict, ranking.alternatives, [ranking.description], ranking.warnings)
    else:
        print(in_flags(arguments, ranking._report(arguments.spell)))


def run_next(arguments: argparse.Namespace) -> None:
    from ..ratings.advice.suites import in_suites
    from ..ratings.files import read_items
    from ..ratings.files.panels import has_panel_header

    inputs = {name: getattr(arguments, name) for name in ("items", "panel", "conflicts")}
    entrants_judge = arguments.panel and _identity(arguments.panel) == _identity(arguments.items)
    if entrants_judge:
        del inputs["panel"]
    _refuse_same_files(FILE=arguments.file, **inputs, output=arguments.output)
    # Apart from the others, since the proxy's file may also serve as the list of items.
    _refuse_same_files(FILE=arguments.file, proxy=arguments.proxy, output=arguments.output)
    if arguments.panel and arguments.format != "table":
        raise ValueError("--format is for a platform, which chooses its own workers: leave out --panel")
    ratings = arguments.file if arguments.file.exists() else None
    notes: list[str] = []
    items = read_items(arguments.items, encoding=arguments.encoding, warn=notes.append)
    options = _options(arguments)
    if entrants_judge and not has_panel_header(arguments.panel, arguments.encoding):
        options["panel"] = items  # a first line such as "team" is then no member either
    batch = crowdlib.plan_batch(ratings, items, **options)
    if arguments.format == "toloka":
        batch = replace(batch, tasks=in_suites(batch.tasks, arguments.seed))
    first_round = f"{arguments.file} does not exist yet, so this is the first round."
    lines = [batch.description if ratings else first_round]
    if batch.status == "open":
        notes += _save_batch(batch, arguments, slots=min(arguments.max_per_worker, len(items)))
        whom = "its worker" if arguments.panel else "a new worker"
        lines.append(
            f"Wrote {arguments.output}. Give each task to {whom}, and add the scores to the ratings."
        )
    if arguments.json:
        _print_json(arguments, batch.as_dict())
    _tell(arguments, batch.message, batch.alternatives, lines, [*notes, *batch.warnings])


def _save_batch(batch: "crowdlib.Batch", arguments: argparse.Namespace, slots: int) -> list[str]:
    from ..ratings.files.batches import write_batch

    try:
        return write_batch(batch.tasks, arguments.output, arguments.format, slots, arguments.force)
    except FileExistsError:
        raise ValueError(
            f"{arguments.output} exists: choose another name, or give --force to replace it"
        ) from None


def _refuse_same_files(**paths: Path | None) -> None:
    seen: dict[object, str] = {}
    for name, path in paths.items():
        if path is not None:
            identity = _identity(path)
            if identity in seen:
                raise ValueError(f"{name} must be another file than {seen[identity]}, which it would destroy")
            seen[identity] = "the ratings" if name == "FILE" else f"--{name}"


def _identity(path: Path) -> object:
    """Links and other spellings of one file count as the same."""
    return (path.stat().st_dev, path.stat().st_ino) if path.exists() else path.resolve()


def _save_plot(ranking: "crowdlib.Ranking", path: Path) -> None:
    from ..plotting import plot_ranking

    picture = io.BytesIO()
    with warnings.catch_warnings(record=True) as caught:
        plot_ranking(ranking).savefig(picture, format=path.suffix[1:].lower(), dpi=150)
    write_atomically(path, picture.getvalue())
    if any("Glyph" in str(each.message) for each in caught):
        print("Note: the plot's font lacks some characters of the items' names.", file=sys.stderr)


def _print_json(arguments: argparse.Namespace, result: dict[str, Any]) -> None:
    result["description"] = in_flags(arguments, result["description"])
    result["warnings"] = [in_flags(arguments, warning) for warning in result["warnings"]]
    for choice in result["alternatives"]:
        choice["doubt"] = in_flags(arguments, choice["doubt"])
    print(json.dumps(result, indent=2, allow_nan=False))


def _tell(
    arguments: argparse.Namespace, result: str, alternatives: Any, lines: list[str], notes: Sequence[str]
) -> None:
    from ..ratings.advice.report import paragraph
    from ..ratings.files.choices import offer

    parts = [paragraph(result), offer(alternatives, arguments.spell, paragraph)]
    parts += map(paragraph, [*lines, *(f"Note: {note}" for note in notes)])
    print(
        in_flags(arguments, "\n".join(filter(None, parts))), file=sys.stderr if arguments.json else sys.stdout
    )
