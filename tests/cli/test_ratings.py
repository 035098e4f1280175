import json
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from PIL import Image

import crowdlib as cl

QUALITY = {"=1+1": 9, "007": 4, "7": 3, "NA": 2, "$5 or $x^": 1, "żółw": 0}
NEXT = "next ratings.csv --items items.txt --budget 60 -o batch.csv"


@pytest.fixture
def files(run):
    rng = np.random.default_rng(0)
    rows = [
        (item, f"w{w}", quality + w + rng.normal()) for item, quality in QUALITY.items() for w in range(4)
    ]
    pd.DataFrame(rows, columns=["Item", "Worker", "Score"]).to_csv("scores.csv", index=False)
    Path("items.txt").write_text("\n".join(QUALITY), encoding="utf-8")


def test_json_is_alone_on_standard_output(run, files):
    status, out, err = run("rank scores.csv --json")
    result = json.loads(out)
    assert set(result) >= {"mean", "quality_sd", "bias_sd", "noise_sd", "items", "workers"}
    assert set(result["items"][0]) >= {"item", "quality", "sd", "p_best", "scores"}
    assert set(result["workers"][0]) == {"worker", "bias", "scores"}
    assert {item["item"] for item in result["items"]} == set(QUALITY)
    assert (status, result["items"][0]["item"]) == (0, "=1+1")
    assert "clear winner" in err
    assert "24 scores" in err


def test_options_reach_the_fit(run, files):
    result = json.loads(
        run("rank scores.csv --json --lower-is-better --top 2 --noise-sd 2 --bias-sd 0 --mean 1")[1]
    )
    assert (result["noise_sd"], result["bias_sd"], result["mean"], result["items"][-1]["item"]) == (
        2,
        0,
        1,
        "=1+1",
    )
    assert sum(item["p_best"] for item in result["items"]) == pytest.approx(2)


def test_the_table_and_the_plot_take_any_id(run, files):
    status, out, _ = run("rank scores.csv -o out.csv --plot out.png --worker-noise")
    assert (status, out.split()[0]) == (0, "=1+1")
    assert "\n=" not in Path("out.csv").read_text(encoding="utf-8-sig")
    assert cl.read_ratings("out.csv", score="quality").items[0] == "=1+1"
    with Image.open("out.png") as picture:
        assert picture.width > 500


def test_a_contest_from_no_file_to_the_winner(run, files):
    rng, parts = np.random.default_rng(1), []
    while (result := json.loads(run(NEXT + " --force --json --max-per-worker 4")[1]))["status"] == "open":
        batch = pd.read_csv("batch.csv", dtype=str, keep_default_na=False)
        assert batch.columns.tolist() == ["task", "item"]
        parts.append(batch.assign(score=[QUALITY[task["item"]] + rng.normal() for task in result["tasks"]]))
        pd.concat(parts).to_csv("ratings.csv", index=False)
    assert (result["leader"], result["spent"]) == ("=1+1", sum(map(len, parts)))
    assert "=1+1 wins" in run(NEXT)[1]


@pytest.mark.parametrize(
    ("command", "message"),
    [
        (NEXT, "--force"),
        ("next scores.csv --items items.txt --budget 60 -o ./scores.csv --force", "would destroy"),
        ("next scores.csv --items items.txt --budget 60 -o items.txt --force", "would destroy"),
        ("next none.csv --items items.txt --budget 5 --min-scores 1 -o new.csv", "--budget"),
        ("rank scores.csv -o link.csv", "would destroy"),
        ("rank scores.csv --plot out.txt", "--plot"),
        ("rank scores.csv -o out.json", "--json"),
        ("rank scores.csv --top 7", "--top"),
        ("rank none.csv", "none.csv: No such file"),
        ("rank empty.csv", "empty"),
    ],
)
def test_a_refusal_is_one_line_and_changes_no_file(command, message, run, files):
    Path("batch.csv").write_text("old")
    Path("empty.csv").touch()
    Path("link.csv").hardlink_to("scores.csv")
    before = {path: path.read_bytes() for path in Path().iterdir()}
    status, out, err = run(command)
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert message in err
    assert {path: path.read_bytes() for path in Path().iterdir()} == before


def test_a_printed_command_survives_the_shell_and_keeps_the_other_flags(run, files):
    header = '"Who\'s $(there)?\nSay, please",Entry,Clarity,Impact\n'
    Path("-my sheet.csv").write_text(header + "x,7,1,-99\nx,NA,2,5\ny,7,2,3\ny,NA,3,4\n")
    for command in ("rank --lower-is-better", "next --items items.txt --budget 60 -o b.csv --force"):
        status, _, err = run(f"""{command} --worker "Who's $(there)? Say, please" -- '-my sheet.csv'""")
        offered = [line for line in err.splitlines() if line.startswith("    crowdlib ")]
        assert (status, len(offered)) == (2, 2)
        assert command.split()[-1] in offered[0] and "--missing=-99" in offered[0]
        assert run(offered[0].removeprefix("    crowdlib "))[0] == 0


@pytest.mark.parametrize(
    ("command", "heavy"), [("--help", "numpy"), ("rank scores.csv", "numba"), (NEXT, "numba")]
)
@pytest.mark.slow
def test_a_command_loads_only_what_it_needs(command, heavy, files):
    imports = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "crowdlib", *command.split()],
        capture_output=True,
        check=True,
    ).stderr
    assert b" argparse\n" in imports
    assert f" {heavy}\n".encode() not in imports


def test_a_proxy_and_a_distance_reach_both_commands(run, files):
    rows = [*QUALITY.items(), ("Total", sum(QUALITY.values()))]
    pd.DataFrame(rows, columns=["entry", "judge's mark"]).to_csv("proxy.csv", index=False)
    for command in ("rank scores.csv", "next scores.csv --items items.txt --budget 24 -o batch.csv"):
        result = json.loads(run(f"{command} --proxy proxy.csv --within 50 --json")[1])
        assert result["p_within"] == pytest.approx(1)
        assert result["proxy_correlation"][0] > 0.8
        assert result["p_unscored"] == 0
        assert "Left out of the proxy as summaries: 'Total'." in result["warnings"]
