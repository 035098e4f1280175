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
# The batches were written for these items by `crowdlib next`, with a budget of 60 and tasks of up to 4.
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
            assert all(new[key] == default for key, default in old.items() if default != "required"), name
            required = [key for key, default in new.items() if default == "required"]
            assert all(old.get(key) == "required" for key in required), name


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
def test_a_batch_of_format_1_comes_back_whole(tmp_path, suffix):
    path = Path(shutil.copy(HERE / f"batch_format_1{suffix}", tmp_path))
    scores = ["score", *range(12)]
    if suffix == ".csv":
        lines = path.read_text(encoding="utf-8").splitlines()
        path.write_text(
            "".join(f"{line},{score}\n" for line, score in zip(lines, scores, strict=True)), encoding="utf-8"
        )
    else:
        book = openpyxl.load_workbook(path)
        for row, score in enumerate(scores, 1):
            book.active.cell(row, 3, score)
        book.save(path)
    table = cl.read_ratings(path).table
    assert table["score"].tolist() == scores[1:]
    assert sorted(table["item"]) == sorted(2 * ITEMS)
    assert table["worker"].nunique() == 4
    assert cl.plan_batch(path, ITEMS, 60).spent == 12
