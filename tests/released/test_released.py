"""What a release offered still works, and what it wrote still opens."""

import json
import shutil
from pathlib import Path

import openpyxl
import pytest

import crowdlib as cl
from tests.released import interface

HERE = Path(__file__).parent
RELEASES = {path.stem: json.loads(path.read_text(encoding="utf-8")) for path in HERE.glob("*.json")}
# Each acts as the released default did, wherever that was not refused.
WIDER_DEFAULTS = {"crowdlib.plan_batch": {"min_scores": "None"}}
# The batches were written for these items by `crowdlib next`, with two scores for each.
ITEMS = ["007", "1.10", "=1+1", "'tis", "a, b", "żółw"]


@pytest.mark.compiled
@pytest.mark.parametrize("release", RELEASES)
@pytest.mark.parametrize("kind", interface.LISTS)
def test_no_name_is_gone(release, kind, monkeypatch):
    monkeypatch.chdir(HERE.parents[1])
    assert RELEASES[release][kind].keys() - interface.LISTS[kind]() == set()


@pytest.mark.parametrize("release", RELEASES)
def test_every_call_still_fits(release):
    def by_position(parameters):
        return [name for name, kind, _ in parameters if kind.startswith("POSITIONAL")]

    def defaults(parameters):
        # No caller sees the name of *args or **keywords.
        return {kind if kind.startswith("VAR") else name: default for name, kind, default in parameters}

    today = interface.python_names()
    assert RELEASES[release]["Python"].keys() - today.keys() == set()
    for name, before in RELEASES[release]["Python"].items():
        if before is not None:
            assert by_position(today[name])[: len(by_position(before))] == by_position(before), name
            old, new = defaults(before), defaults(today[name])
            if "VAR_KEYWORD" not in new and "VAR_KEYWORD" in old:  # they are now listed, each by its name
                assert len(new) >= len(old), name
                del old["VAR_KEYWORD"]
            assert old.keys() <= new.keys(), name
            old |= WIDER_DEFAULTS.get(name, {})
            assert all(new[key] == default for key, default in old.items() if default != "required"), name
            required = [key for key, default in new.items() if default == "required"]
            assert all(old.get(key) == "required" for key in required), name


def scored(batch, folder):
    """A copy of a batch of 12, with the scores 0 to 11 in a new column."""
    path = Path(shutil.copy(HERE / batch, folder))
    scores = ["score", *range(12)]
    if path.suffix == ".csv":
        lines = path.read_text(encoding="utf-8").splitlines()
        path.write_text(
            "".join(f"{line},{score}\n" for line, score in zip(lines, scores, strict=True)), encoding="utf-8"
        )
    else:
        book = openpyxl.load_workbook(path)
        column = book.active.max_column + 1
        for row, score in enumerate(scores, 1):
            book.active.cell(row, column, score)
        book.save(path)
    return path


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
def test_a_batch_of_format_1_comes_back_whole(tmp_path, suffix):
    path = scored(f"batch_format_1{suffix}", tmp_path)
    table = cl.read_ratings(path).table
    assert table["score"].tolist() == list(range(12))
    assert sorted(table["item"]) == sorted(2 * ITEMS)
    assert table["worker"].nunique() == 4
    assert cl.plan_batch(path, ITEMS, 60).spent == 12


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
def test_a_panels_batch_of_format_2_comes_back_whole(tmp_path, suffix):
    path = scored(f"panel_batch_format_2{suffix}", tmp_path)
    table = cl.read_ratings(path).table
    assert table["score"].tolist() == list(range(12))
    assert sorted(table["item"]) == sorted(2 * ITEMS)
    assert table["worker"].value_counts().to_dict() == {"042": 4, "@zoë": 4, "Judge, chief": 4}

    files = {"panel": HERE / "panel_format_2.csv", "conflicts": HERE / "conflicts_format_2.csv"}
    batch = cl.plan_batch(path, ITEMS, 60, rounds_left=1, threshold=0, **files)
    # One member is at capacity, and another has a conflict with 007. Only these pairs are left.
    left = {("042", "a, b"), ("Judge, chief", "1.10"), ("Judge, chief", "=1+1")}
    assert batch.spent == 12 and len(batch.tasks)
    assert set(zip(batch.tasks["worker"], batch.tasks["item"], strict=True)) <= left
