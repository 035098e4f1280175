"""Tables that trip such tools."""

import json

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import crowdlib as cl
from tests.simulated_ratings import by_number, simulated_table

TABLE = simulated_table(np.random.default_rng(0), 8, 4, 6, 2)[1]
MODELS = [{}, {"worker_noise": True}, {"ordinal": True}]


def rank(rows, **options):
    return cl.rank(pd.DataFrame(rows, columns=["item", "worker", "score"]), **options)


def warned(ranking, text):
    return any(text in warning for warning in ranking.warnings)


@pytest.mark.slow
@settings(derandomize=True, deadline=None, max_examples=150)
@given(
    st.lists(
        st.tuples(st.sampled_from("abcd"), st.sampled_from("wxyz"), st.integers(1, 4)),
        min_size=1,
        max_size=14,
    ),
    st.sampled_from([*MODELS, {"noise_sd": 1}, {"mean": 2}, {"quality_sd": 1, "bias_sd": 0}, {"bias_sd": 2}]),
)
def test_any_small_table_gets_a_finite_result(rows, options):
    ranking = rank(rows, **options)
    json.dumps(ranking.as_dict(), allow_nan=False)
    assert ranking.items["p_best"].sum() == pytest.approx(1)
    assert ranking.items.loc[0, "item"] in str(ranking)


def test_a_shift_a_stretch_and_a_turn_of_the_scale_change_nothing_else():
    plain, turned = (
        cl.rank(TABLE),
        cl.rank(TABLE.assign(score=1e9 - 1e4 * TABLE["score"]), lower_is_better=True),
    )
    assert turned.items["item"].tolist() == plain.items["item"].tolist()
    np.testing.assert_allclose((1e9 - turned.items["quality"]) / 1e4, plain.items["quality"], atol=1e-4)
    np.testing.assert_allclose(turned.items["p_best"], plain.items["p_best"], atol=0.002)
    np.testing.assert_allclose(turned.workers["bias"][::-1] / -1e4, plain.workers["bias"], atol=1e-4)


def test_the_order_of_the_rows_does_not_matter():
    pd.testing.assert_frame_equal(cl.rank(TABLE[::-1]).items, cl.rank(TABLE).items)


@pytest.mark.parametrize("options", MODELS)
def test_a_strong_item_seen_only_by_harsh_workers_wins(options):
    rows = [(f"plain{k}", f"kind{w}", 7 + (k + w) % 2) for k in range(6) for w in range(4)]
    rows += [(f"plain{k}", f"harsh{w}", 2 + (k + w) % 2) for k in range(6) for w in range(4)]
    rows += [("strong", f"harsh{w}", 4 + w % 2) for w in range(4)]
    leader = rank(rows, **options).items.iloc[0]
    assert leader["item"] == "strong"
    # As mere grades, a 4 or a 5 need not be far above the harsh workers' usual 3.
    assert leader["p_best"] > (0.5 if options.get("ordinal") else 0.95)


def test_repeating_a_score_is_no_new_evidence():
    repeated = cl.rank(pd.concat([TABLE, *[TABLE[:3]] * 20]))
    pd.testing.assert_frame_equal(repeated.items, cl.rank(TABLE).items, atol=1e-3)
    assert warned(repeated, "repeat a worker's score of an item: 60")


def test_equal_scores_give_equal_chances():
    ranking = rank([(item, worker, 3) for item in "abcd" for worker in "xy"], top=2)
    assert ranking.items[["quality", "p_best"]].drop_duplicates().values.tolist() == [[3, 0.5]]
    assert warned(ranking, "all the same")


def test_workers_who_agree_exactly_on_real_numbers_make_a_certain_winner():
    ranking = rank(
        [
            (item, worker, score + shift)
            for item, score in zip("abc", [1, 3, 2], strict=True)
            for worker, shift in [("x", 0), ("y", 1.0037), ("z", 5)]
        ]
    )
    assert (ranking.items.loc[0, "item"], ranking.items.loc[0, "p_best"]) == ("b", pytest.approx(1))
    assert (ranking.quality_sd, ranking.bias_sd) == pytest.approx((1, 7**0.5), rel=0.01)


def test_items_that_differ_by_noise_alone_keep_their_order_but_no_confidence():
    ranking = rank([("a", "x", 1), ("a", "y", 5), ("b", "x", 5), ("b", "y", 2), ("c", "x", 4), ("c", "y", 1)])
    assert (ranking.quality_sd, ranking.items["item"].tolist()) == (0, ["b", "a", "c"])
    assert ranking.items.loc[0, "p_best"] < 0.5


def test_an_item_without_a_score_is_average_and_most_uncertain():
    ranking = cl.rank(pd.concat([TABLE, pd.DataFrame({"item": [8], "worker": [0], "score": [np.nan]})]))
    assert by_number(ranking)[8] == pytest.approx(ranking.mean)
    assert by_number(ranking, "sd").argmax() == 8
    assert warned(ranking, "no score")


@pytest.mark.parametrize(
    ("table", "warning"),
    [
        (TABLE.drop_duplicates("item").assign(worker="w"), "one worker"),
        (TABLE.drop_duplicates("item"), "noise cannot be told from quality"),
        (TABLE.drop(columns="worker"), "no worker column"),
        (TABLE.assign(worker=TABLE["worker"] + 10 * (TABLE["item"] > 3)), "2 groups that share no worker"),
        (
            pd.concat([TABLE, pd.DataFrame({"item": range(8), "worker": 9, "score": 1})]),
            "the same score: '9'",
        ),
    ],
)
def test_a_weak_design_is_named(table, warning):
    assert warned(cl.rank(table), warning)


def test_one_score_each_makes_no_clear_winner():
    assert rank([(item, "w", score) for score, item in enumerate("abcde")]).verdict.startswith(
        "There is no clear winner: e"
    )


def test_one_item_wins():
    ranking = rank([("a", "x", 1), ("a", "y", 3)])
    assert (ranking.verdict, ranking.items.loc[0, "quality"]) == (
        "a is the only item, so it wins.",
        pytest.approx(2),
    )


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"top": 9}, "top"),
        ({"noise_sd": 0}, "noise_sd"),
        ({"bias_sd": -1}, "bias_sd"),
        ({"mean": np.nan}, "mean"),
        ({"ordinal": True}, "up to 30 distinct scores"),
        ({"ordinal": True, "noise_sd": 1}, "its own scale"),
        ({"ordinal": True, "worker_noise": True}, "cannot be combined"),
    ],
)
def test_impossible_options_name_their_cause(options, message):
    with pytest.raises(ValueError, match=message):
        cl.rank(TABLE, **options)
