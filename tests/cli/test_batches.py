"""Batches for platforms, and the exports that come back."""

import csv
import json
from itertools import permutations
from pathlib import Path

import pandas as pd
import pytest

from crowdlib.cli import main

ITEMS = ["-a", "'=b", 'say "c", twice', "żółw", "007", "f", "g"]
NEXT = "next export.txt --items items.txt --budget 70 --rounds-left 2 --max-per-worker 3 --force --json"


@pytest.fixture(autouse=True)
def items(run):
    Path("items.txt").write_text("\n".join(ITEMS).replace("'=b", "''=b"), encoding="utf-8")


def plan(run, options, delimiter):
    """The planned tasks, and the rows of the file."""
    tasks = {}
    for row in json.loads(run(f"{NEXT} -o upload.txt {options}")[1])["tasks"]:
        tasks.setdefault(row["task"], []).append(row["item"])
    text = Path("upload.txt").read_bytes().decode()
    assert "\r" not in text and "\ufeff" not in text
    return list(tasks.values()), list(csv.reader(text.splitlines(), delimiter=delimiter))


def paste(rows, delimiter):
    with Path("export.txt").open("a", encoding="utf-8", newline="") as file:
        csv.writer(file, delimiter=delimiter).writerows(rows)


def counts(run):
    return {item["item"]: item["scores"] for item in json.loads(run("rank export.txt --json")[1])["items"]}


def test_mechanical_turk_gets_a_row_for_each_task(run):
    asked = []
    for number in range(2):
        tasks, (header, *rows) = plan(run, "--format mturk", ",")
        assert header == ["item1", "item2", "item3"]
        assert [len(row) for row in rows] == [3] * len(tasks)
        asked += [item for task in tasks for item in task]
        names = ["WorkerId", "AssignmentStatus", *(f"Input.{name}" for name in header)]
        names += ["Answer.score1", "Answer.score2", "Answer.score3", "Approve", "Reject"]
        # The workers also answer in a slot that shows nothing.
        paste(
            [names, *([f"w{number}{n}", "Submitted", *row, n % 4, 2, n % 3] for n, row in enumerate(rows))],
            ",",
        )
    assert counts(run) == {item: asked.count(item) for item in ITEMS}


def test_toloka_gets_a_row_for_each_item_and_an_empty_one_between_tasks(run):
    tasks, (header, *rows) = plan(run, "--format toloka", "\t")
    assert header == ["INPUT:item"]
    assert [len(row) for row in rows] == [size for task in tasks for size in [*[1] * len(task), 0]][:-1]
    answers = [[*row, n % 5, f"w{rows[:n].count([])}"] if row else [] for n, row in enumerate(rows)]
    paste([[*header, "OUTPUT:score", "ASSIGNMENT:worker_id"], *answers], "\t")
    assert counts(run) == dict.fromkeys(ITEMS, 5)


def test_ids_that_a_spreadsheet_alters_get_a_warning_unless_the_batch_is_a_workbook(run):
    assert "'007'" in run(f"{NEXT} -o batch.csv")[2]
    assert "'007'" not in run(f"{NEXT} -o batch.xlsx")[2]
    Path("items.txt").write_text("1.10\n3-4\n7\n1.5\nMay\n")
    warning = " ".join(run(f"{NEXT} -o batch.csv")[2].split())
    assert sorted(warning.split("such as ")[1].split(". To")[0].split(", ")) == ["'1.10'", "'3-4'"]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("-o b.xlsx --format mturk", "ends in .csv"),
        ("-o b.csv --format toloka --panel panel.txt", "leave out --panel"),
        ("-o panel.txt --panel panel.txt", "would destroy"),
    ],
)
def test_refusals(run, options, message):
    Path("panel.txt").write_text("x\ny\n")
    status, _, err = run(f"{NEXT} {options}")
    assert status == 2 and message in err


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "content", ["ash\nelm\noak\n", "Team\nash\nelm\noak\n", "team,capacity\nash,2\nelm,2\noak,2\n"]
)
def test_one_file_may_list_both_the_entrants_and_the_panel(tmp_path, content):
    (teams := tmp_path / "teams.csv").write_text(content)
    words = f"next {tmp_path}/none.csv --items {teams} --panel {teams} --budget 9 --rounds-left 1"
    assert main([*words.split(), "-o", f"{tmp_path}/batch.csv"]) == 0
    batch = pd.read_csv(tmp_path / "batch.csv")
    assert sorted(zip(batch["worker"], batch["item"], strict=True)) == list(
        permutations(["ash", "elm", "oak"], 2)
    )
