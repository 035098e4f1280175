"""What a caller in Python may expect: one spelling for an id, types that count, and keywords."""

import inspect
import re
import unicodedata
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import crowdlib as cl
from tests.ratings.test_verdicts import table

SCORES = table(a=[9, 9, 8, 9], b=[2, 3, 2, 1], c=[4, 4, 5, 3])
DECOMPOSED = unicodedata.normalize("NFD", "café")


@pytest.mark.parametrize(
    ("ids", "winner"),
    [
        ([DECOMPOSED, "b", "c"], "café"),
        (["\u200ba ", "b", "c"], "a"),
        ([7.0, 8.0, 8.5], "7"),
        (np.array([7, 8, 9], np.float32), "7"),
        (pd.to_datetime(["2024-01-01", "2024-01-02", "2024-01-03"]), "2024-01-01"),
    ],
)
def test_an_id_is_one_item_in_the_list_and_in_the_ratings(ids, winner):
    scores = SCORES.assign(item=np.repeat(ids, 4))
    batch = cl.plan_batch(scores, ids, 40)
    assert (batch.status, batch.leader, batch.warnings) == ("decided", winner, ())


def test_float_ids_match_a_file_that_pandas_wrote(tmp_path):
    SCORES.assign(item=np.repeat([7.0, 8.0, 9.0], 4)).to_csv(path := tmp_path / "scores.csv", index=False)
    assert cl.plan_batch(path, [7.0, 8.0, 9.0], 40).leader == "7.0"


def test_the_panel_and_the_conflicts_are_spelled_as_the_items_are():
    options = {
        "panel": ["Zoë", 2.0],
        "conflicts": [(unicodedata.normalize("NFD", "Zoë"), DECOMPOSED), (2, 1)],
    }
    tasks = cl.plan_batch(None, [DECOMPOSED, 1.0], 4, rounds_left=1, **options).tasks
    assert set(zip(tasks["worker"], tasks["item"], strict=True)) == {("Zoë", "1"), ("2", "café")}


def test_ratings_that_are_read_take_no_new_reading_option():
    with pytest.raises(ValueError, match="`where` cannot change ratings that are read"):
        cl.rank(cl.read_ratings(SCORES), where="item!=a")
    assert cl.rank(cl.read_ratings(SCORES, where="item!=a"), where="item!=a").items["item"][0] == "c"


@pytest.mark.parametrize("name", ["score", "verdict"])
@pytest.mark.parametrize(
    ("values", "expected"),
    [
        (pd.Categorical(["wow", "meh", "so, so"], ["meh", "hm", "so, so", "wow"], ordered=True), [4, 1, 3]),
        (pd.Categorical([10, 30, 20], ordered=True), [10, 30, 20]),
        (pd.Categorical([1, 3, 2], [3, 2, 1], ordered=True), [3, 1, 2]),
        ([True, False, True], [1, 0, 1]),
        ([True, None, False], [1, 0]),
    ],
)
def test_a_columns_type_says_what_its_scores_are(name, values, expected):
    frame = pd.DataFrame({"item": [1, 2, 1], "worker": [*"xxy"], name: values})
    before = frame.copy()
    assert cl.read_ratings(frame).table["score"].tolist() == expected
    pd.testing.assert_frame_equal(frame, before)


def test_a_pivot_of_booleans_is_a_grid():
    ticks = SCORES.assign(score=SCORES["score"] > 3).pivot(index="item", columns="worker", values="score")
    assert cl.read_ratings(ticks).table.groupby("item")["score"].sum().to_dict() == {"a": 4, "b": 0, "c": 3}


def test_typed_columns_beside_numbers_are_no_scores():
    frame = SCORES.rename(columns={"score": "liking"}).assign(late=[True, False] * 6)
    frame["item"] = pd.Categorical(frame["item"], [*"cba"], ordered=True)
    assert cl.read_ratings(frame).table["score"].tolist() == SCORES["score"].tolist()


def test_no_message_of_the_library_names_a_flag():
    sources = Path(cl.__file__).parent.joinpath("ratings").rglob("*.py")
    lines = [line for path in sources for line in path.read_text(encoding="utf-8").splitlines()]
    assert [
        line for line in lines if re.search(r"(?<![\w-])--[a-z]{3,}(?![a-z]*-->)", line) and "``" not in line
    ] == []


@pytest.mark.parametrize("function", [cl.rank, cl.plan_batch, cl.read_ratings, cl.replay_scenario])
def test_keywords_are_listed_and_a_mistyped_one_gets_a_suggestion(function):
    assert inspect.signature(function).parameters["worker"].default is None
    with pytest.raises(TypeError, match=rf"^{function.__name__}\(\).*'wroker'. Did you mean 'worker'"):
        function(SCORES, wroker="worker")
