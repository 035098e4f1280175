"""Each score in a file counts once, and for the right item."""

import json

import numpy as np
import pandas as pd
import pytest

import crowdlib as cl

REVIEWS = [("kettle", 5), ("kettle", 5), ("lamp", 3), ("lamp", 4), ("fan", 2), ("kettle", 4)]
EXTRAS = {
    "files": lambda n: {"photos": [{"file": f"{n}-{k}.jpg"} for k in range(n)]},
    "numbers": lambda n: {"photos": [{"id": 10 * n + k, "width": 640 + k} for k in range(n)]},
    "people": lambda n: {"comments": [{"user": f"u{k}", "likes": k} for k in range(n)]},
    "two lists": lambda n: {"tags": [{"tag": "a"}, {"tag": "b"}], "links": [{"url": "x"}] * n},
}


def written(tmp_path, value):
    (path := tmp_path / "ratings.json").write_text(json.dumps(value))
    return path


def pairs(ratings):
    return sorted(zip(ratings.table["item"], ratings.table["score"], strict=True))


@pytest.mark.parametrize("extra", EXTRAS.values(), ids=EXTRAS)
@pytest.mark.parametrize("shape", ["flat", "wrapped", "by product"])
@pytest.mark.parametrize("score", ["rating", "oomph"])
def test_an_unrelated_list_multiplies_no_score(tmp_path, extra, shape, score):
    records = [{"product": item, score: value, **extra(n)} for n, (item, value) in enumerate(REVIEWS)]
    if shape == "by product":
        records = [
            {"product": item, "reviews": [each for each in records if each["product"] == item]}
            for item in ("kettle", "lamp", "fan")
        ]
    path = written(tmp_path, {"shop": "x", "data": records} if shape == "wrapped" else records)
    ratings = cl.read_ratings(path, **({} if score == "rating" else {"score": score}))
    assert pairs(ratings) == sorted(REVIEWS)


def test_a_score_among_the_comments_is_not_the_reviewers(tmp_path):
    comments = [{"user": "x", "score": 0}, {"user": "y", "score": 20}]
    records = [
        {"product": item, "user": f"u{n}", "rating": value, "comments": comments}
        for n, (item, value) in enumerate(REVIEWS)
    ]
    assert pairs(cl.read_ratings(written(tmp_path, records))) == sorted(REVIEWS)


def test_one_score_still_goes_to_each_item_of_a_list(tmp_path):
    records = [{"judge": f"j{n}", "score": n, "shown": [{"item": "a"}, {"item": "b"}]} for n in (1, 2)]
    assert pairs(cl.read_ratings(written(tmp_path, records))) == [("a", 1), ("a", 2), ("b", 1), ("b", 2)]


FILED = {
    item: [{"judge": f"j{j}", "score": i + j} for j in range(3)]
    for i, item in enumerate(["v1.0", "v2", "v3"])
}


@pytest.mark.parametrize(
    "value",
    [FILED, {"year": 2031, **FILED}, {"sheets": FILED}, {"meta": {"a": 1}, "sheets": FILED}, [{"x": FILED}]],
)
def test_lists_may_be_filed_under_the_items_names(tmp_path, value):
    expected = sorted((item, each["score"]) for item, sheets in FILED.items() for each in sheets)
    assert pairs(cl.read_ratings(written(tmp_path, value))) == expected


def test_one_of_those_lists_may_have_a_field_more(tmp_path):
    remarked = FILED | {"v2": [each | {"comment": "fine"} for each in FILED["v2"]]}
    expected = sorted((item, each["score"]) for item, sheets in FILED.items() for each in sheets)
    assert pairs(cl.read_ratings(written(tmp_path, {"sheets": remarked}))) == expected


def test_a_criterion_called_idea_does_not_take_the_place_of_those_names(tmp_path):
    marks = {"kettle": [(8, 7), (9, 6)], "lamp": [(5, 6), (7, 7)], "fan": [(5, 4), (4, 5)]}
    filed = {
        item: [{"judge": f"j{n}", "idea": idea, "craft": craft} for n, (idea, craft) in enumerate(sheets)]
        for item, sheets in marks.items()
    }
    expected = sorted((item, sum(sheet)) for item, sheets in marks.items() for sheet in sheets)
    assert pairs(cl.read_ratings(written(tmp_path, filed))) == expected


def test_designs_that_are_numbered_stay_the_items_beside_a_column_of_trials():
    rows = [(1 + (t + p) % 4, f"p{p}", f"t{t}", 1 + (t * p) % 5) for p in range(4) for t in range(4)]
    table = pd.DataFrame(rows, columns=["design", "participant", "trial", "usability"])
    assert pairs(cl.read_ratings(table)) == sorted((str(row[0]), row[3]) for row in rows)


def test_one_of_those_lists_can_still_be_asked_for(tmp_path):
    records = [{"item": item, "by": {"jury": [{"score": 1}], "crowd": [{"score": 5}]}} for item in "ab"]
    assert pairs(cl.read_ratings(written(tmp_path, records), score="by.jury.score")) == [("a", 1), ("b", 1)]


@pytest.mark.parametrize("criteria", [("grader_tone", "grader_style"), ("judge.wit", "judge.brevity")])
def test_criteria_under_a_judges_name_do_not_rank_the_prompts(criteria):
    rng = np.random.default_rng(0)
    rows = [(f"p{n}", model, *rng.integers(1, 6, 2)) for n in range(8) for model in ("small", "large")]
    table = pd.DataFrame(rows, columns=["prompt", "model", *criteria])
    ratings = cl.read_ratings(table, score=criteria, item="model", worker="prompt")
    try:
        assert pairs(cl.read_ratings(table)) == pairs(ratings)
    except ValueError as refusal:
        assert "item='model'" in str(refusal)


@pytest.mark.parametrize("role", ["item", "worker"])
def test_namesakes_with_different_ids_are_pointed_out(role):
    names = {"item": [*"abc"], "worker": [*"xyz"]}
    names[role].append(names[role][0])
    rows = [
        (item, worker, 100 + (i if role == "item" else w), (i * w) % 3 + i)
        for i, item in enumerate(names["item"])
        for w, worker in enumerate(names["worker"])
    ]
    table = pd.DataFrame(rows, columns=["item", "worker", "number", "score"])
    offered = [choice.options for choice in cl.read_ratings(table).alternatives]
    assert cl.read_ratings(table, **{role: f"number,{role}"}).table[role].nunique() == 4
    assert {role: f"number,{role}"} in offered


@pytest.mark.parametrize("is_blank", [True, False])
@pytest.mark.parametrize(("skipper", "is_noted"), [("best", True), ("worst", False)])
def test_missing_scores_that_are_the_winners_are_noted(is_blank, skipper, is_noted):
    levels = {"best": 5, "middling": 3, "worst": 1}
    rows = [(item, f"w{n}", level + n % 3) for item, level in levels.items() for n in range(12)]
    table = pd.DataFrame(rows, columns=["item", "worker", "score"])
    table["score"] = table["score"].mask((table["item"] == skipper) & (table.index % 3 == 0))
    warnings = cl.rank(table if is_blank else table.dropna()).warnings
    assert any("Of 4 missing scores, 4 belong to 'best'" in note for note in warnings) == is_noted


OWN = "HITId,HITTypeId,Title,CreationTime,MaxAssignments,AssignmentId,WorkerId,Turkle.Username"
EXPORT = f"""{OWN},Input.item1,Input.item2,Answer.score1,Answer.score2
1,1,Photos,today,1,7,3,j1,a,b,4,2
2,1,Photos,today,1,8,4,j2,b,a,2,4
"""


@pytest.mark.parametrize("parts", [(EXPORT, EXPORT), (f"{OWN}\n", EXPORT), (EXPORT, f"{OWN}\n", EXPORT)])
def test_an_export_that_was_saved_twice_or_too_early_costs_nothing(tmp_path, parts):
    (path := tmp_path / "scores.csv").write_text("".join(parts))
    assert cl.plan_batch(path, ["a", "b"], 10).spent == 4


def test_another_servers_assignment_may_have_the_same_number(tmp_path):
    (path := tmp_path / "scores.csv").write_text(EXPORT + EXPORT.replace(",3,j1,", ",5,j3,"))
    assert len(cl.read_ratings(path).table) == 6


def test_a_winner_with_fewer_lone_votes_misses_no_score():
    table = pd.DataFrame({"item": [*"a" * 5, *"b" * 30], "worker": range(35), "score": [9] * 5 + [2, 4] * 15})
    assert not any("missing scores" in note for note in cl.rank(table).warnings)
