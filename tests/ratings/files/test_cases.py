"""Invented files in the shape of real ones that are easy to misread. cases/cases.csv has the right results.

`expect` is "read" if the command must give that result, "ask" if it may instead stop and print a command that
does, "offer" if it may also take another reading and print that command, and "refuse" if it must stop.
"""

import csv
import json
import re
import shlex
from pathlib import Path

import pytest

from crowdlib.cli import main

FOLDER = Path(__file__).parent / "cases"
CASES = list(csv.DictReader((FOLDER / "cases.csv").read_text(encoding="utf-8").splitlines()))


@pytest.fixture
def rank(capsys, monkeypatch):
    monkeypatch.chdir(FOLDER)
    return lambda words: (main(["rank", *words]), *capsys.readouterr())


def commands(text):
    return [shlex.split(line) for line in re.findall(r"(?m)^ *crowdlib rank (.+)$", text)]


def is_right(rank, words, case):
    status, out, _ = rank([*words, "--json"])
    if status:
        return False
    result = json.loads(out)
    winners = {item.get("group"): item["item"] for item in reversed(result["items"])}
    found = {
        "items": len(result["items"]),
        "workers": len(result["workers"]),
        "scores": sum(item["scores"] for item in result["items"]),
        "winner": " + ".join(sorted(winners.values())),
    }
    return all(str(value) in case[key].split(" | ") for key, value in found.items() if case[key])


@pytest.mark.parametrize("case", CASES, ids=lambda case: f"{case['file']} {case['flags']}".strip())
def test_the_result_is_right_or_one_command_away(rank, case):
    words = [case["file"], *shlex.split(case["flags"])]
    status, out, err = rank(words)
    if case["expect"] == "refuse":
        assert status == 2
    else:
        may_offer = case["expect"] == "offer" or (case["expect"] == "ask" and status == 2)
        tried = [words, *commands(out + err)] if may_offer else [words]
        assert any(is_right(rank, each, case) for each in tried), out + err
    assert re.search(case["says"], " ".join((out + err).replace(case["file"], "").split()), re.I), out + err
    assert not (case["never"] and re.search(case["never"], out + err))
    assert len(commands(out + err)) <= 4
    for command in commands(out + err):
        assert rank(command)[0] == 0, command
