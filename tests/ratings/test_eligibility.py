"""Which scores count, and which items may win."""

import numpy as np
import pandas as pd
import pytest

import crowdlib as cl
from tests.ratings.test_verdicts import table

SCORES = table(a=[7, 8, 7], b=[6, 6, 30], c=[2, 1, 3])


def test_a_conflicts_score_is_as_if_never_given():
    ranking = cl.rank(SCORES, conflicts=[("w2", "b")])
    pd.testing.assert_frame_equal(ranking.items, cl.rank(SCORES[SCORES["score"] != 30]).items)
    assert "Left out 1 score given despite a conflict: 'w2 on b'." in ranking.warnings


def test_it_fills_no_blank_either():
    sheets = SCORES.rename(columns={"score": "Idea"}).assign(Craft=[5, 5, 5, 4, np.nan, 9, 2, 2, 3])
    expected = cl.rank(sheets[sheets["Idea"] != 30], score="Idea,Craft", weights=[1, 2])
    found = cl.rank(sheets, score="Idea,Craft", weights=[1, 2], conflicts=[("w2", "b")])
    pd.testing.assert_frame_equal(found.items, expected.items)


def test_planning_pays_for_it_but_names_the_same_leader():
    batch = cl.plan_batch(SCORES, ["a", "b", "c"], 9, panel=["w0", "w1", "w2"], conflicts=[("w2", "b")])
    assert (batch.spent, batch.leader) == (9, "a")


def test_a_conflict_that_cannot_apply_is_not_passed_over():
    with pytest.raises(ValueError, match="'W2' and 'w2' seem to be the same"):
        cl.rank(SCORES, conflicts=[("W2", "b")])
    with pytest.raises(ValueError, match="who gave each score"):
        cl.rank(SCORES.drop(columns="worker"), conflicts=[("w2", "b")])
    assert "Items with conflicts that take no part: 'z'." in cl.rank(SCORES, conflicts=[("w2", "z")]).warnings


def test_items_with_too_few_scores_come_last_and_have_no_chance():
    scores = table(a=[7, 8, 7], b=[6, 7, 7], lucky=[10, np.nan, np.nan])
    assert cl.rank(scores).items["item"][0] == "lucky"
    items = cl.rank(scores, min_scores=2).items
    assert items["item"].tolist() == ["a", "b", "lucky"]
    assert items["p_best"][2] == 0 and items["p_best"].sum() == pytest.approx(1)
    with pytest.raises(ValueError, match="none has 4 scores"):
        cl.rank(scores, min_scores=4)


@pytest.mark.parametrize(("names", "are_entrants"), [(["ash", "elm", "oak"], True), (["1", "2", "3"], False)])
def test_entrants_who_judge(names, are_entrants):
    pairs = pd.MultiIndex.from_product([names, names], names=["item", "worker"]).to_frame(index=False)
    warnings = cl.rank(pairs.assign(score=[1, 2, 3, 4, 4, 6, 7, 9, 9])).warnings
    assert any("own entry" in warning for warning in warnings) == are_entrants
    tasks = cl.plan_batch(None, names, 9, panel=names, rounds_left=1).tasks
    assert len(tasks) == (6 if are_entrants else 9)
    assert (tasks["item"] == tasks["worker"]).any() != are_entrants


def test_an_item_that_never_got_its_minimum_does_not_win_a_contest():
    scores = table(a=[7, 8, 7], b=[5, 6, 6], lucky=[10, np.nan, np.nan])
    assert [cl.plan_batch(scores, ["a", "b", "lucky"], 7, min_scores=m).leader for m in (1, 2)] == [
        "lucky",
        "a",
    ]
