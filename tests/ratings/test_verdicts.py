"""What is said about a result, and what is pointed at."""

import json

import numpy as np
import pandas as pd
import pytest

import crowdlib as cl
from tests.simulated_ratings import by_number, simulated_table


def table(**scores):
    """Each item's scores by the workers w0, w1 and so on."""
    rows = [(item, f"w{n}", score) for item, each in scores.items() for n, score in enumerate(each)]
    return pd.DataFrame(rows, columns=["item", "worker", "score"]).dropna()


def test_a_tie_is_a_tie():
    ranking = cl.rank(table(a=[9, 8, 9], b=[9, 9, 8], c=[5, 4, 6]))
    assert ranking.verdict.startswith("There is a tie: a and b each have")
    assert ranking.items["p_best"][0] == ranking.items["p_best"][1]


def test_one_sure_place_of_two_is_counted():
    ranking = cl.rank(table(a=[30, 31, 30], b=[9, 9, 8], c=[8, 9, 9], d=[1, 2, 1]), top=2)
    assert ranking.verdict.startswith("The best 2 are not clear yet: 1 of them has a")


def test_the_likeliest_winner_leads_though_another_has_the_higher_estimate():
    scores = [("steady", 7 + n % 3) for n in range(60)] + [("new", 7.9)] + [(f"n{n}", 7.5) for n in range(9)]
    ranking = cl.rank(pd.DataFrame(scores, columns=["item", "score"]), quality_sd=2, noise_sd=2)
    assert ranking.items["item"][0] == "steady"
    assert ranking.verdict.startswith("There is no clear winner: new has")


def test_groups_have_their_own_winners_and_share_the_biases():
    first, second = table(A=[9, 7, 8], B=[5, 3, 4]), table(A=[2, np.nan, 1], B=[np.nan, 4, 5])
    both = pd.concat([first.assign(track="web"), second.assign(track="art")])
    ranking = cl.rank(both, group="track")
    assert ranking.items.groupby("group")["item"].first().to_dict() == {"art": "B", "web": "A"}
    assert ranking.items.groupby("group")["p_best"].sum().tolist() == pytest.approx([1, 1])
    pd.testing.assert_frame_equal(ranking.workers, cl.rank(both, item="track,item").workers)
    assert ranking.verdict.startswith("art: B is the clear winner") and " web: A is" in ranking.verdict


@pytest.mark.parametrize(("options", "clear"), [({}, False), ({"top": 2}, False), ({"group": "room"}, True)])
def test_nothing_is_clear_across_items_that_share_no_worker(options, clear):
    here, there = table(a=[30, 30, 31], b=[20, 21, 20]), table(c=[9, 9, 10], d=[1, 2, 1])
    both = pd.concat([here.assign(room="1"), there.assign(room="2", worker=there["worker"] + "x")])
    verdict = cl.rank(both, bias_sd=1, **options).verdict
    assert ("the clear winner" in verdict or "are clear" in verdict) == clear


def test_the_report_and_the_json_show_the_criteria():
    sheets = pd.DataFrame(
        {"team": [*"abab"], "judge": [*"xxyy"], "Idea": [1, 4, 2, 5], "Craft": [None, 3, None, 5]}
    )
    ranking = cl.rank(sheets, score="Idea,Craft")
    expected = [{"Idea": 4.5, "Craft": 4}, {"Idea": 1.5, "Craft": None}]
    assert json.loads(json.dumps(ranking.as_dict(), allow_nan=False))["criteria"] == expected
    assert ["b", "4.50", "4.00"] in [line.split() for line in str(ranking).splitlines()]


def test_a_contradicted_score_is_found_and_ordinary_noise_seldom_is():
    flagged = 0
    for seed in range(10):
        ratings = simulated_table(np.random.default_rng(seed), 20, 4, 6, 2)[1]
        flagged += any("contradict" in warning for warning in cl.rank(ratings).warnings)
        ratings.loc[5, "score"] += 12
        assert any(
            "contradict" in warning and "in row 7," in warning for warning in cl.rank(ratings).warnings
        )
    assert flagged <= 1


def test_weighing_the_workers_is_suggested_only_where_it_matters():
    agreed = {item: [n, n + 1, n, n + 1] for n, item in enumerate("abcdefgh")}
    turned = table(**{item: [*scores, 8 - scores[0]] for item, scores in agreed.items()})
    assert [choice.options for choice in cl.rank(turned).alternatives] == [{"worker_noise": True}]
    assert not cl.rank(turned, worker_noise=True).alternatives
    assert not cl.rank(table(**agreed)).alternatives
    assert not cl.rank(pd.concat([turned, table(winner=[30] * 5)])).alternatives


def test_each_workers_use_of_the_scale_is_recovered_and_helps():
    rng, stretch = np.random.default_rng(0), np.geomspace(0.25, 4, 8)
    quality = rng.normal(0, 2, 60)
    ratings = table(**{str(n): (each + rng.normal(size=8)) * stretch for n, each in enumerate(quality)})
    weighed, plain = cl.rank(ratings, worker_noise=True), cl.rank(ratings)
    workers = weighed.workers.sort_values("worker")
    np.testing.assert_allclose(workers["stretch"], stretch, rtol=0.2)
    assert not workers["unreliable"].any()
    assert np.corrcoef(by_number(weighed), quality)[0, 1] > np.corrcoef(by_number(plain), quality)[0, 1]


def test_a_tie_at_the_cut_is_named():
    scores = table(a=[9, 9, 10], b=[7, 8, 6], c=[8, 6, 7], d=[2, 1, 3])
    assert cl.rank(scores, top=2).verdict.endswith("There is a tie for place 2, between b and c.")
    assert "tie" not in cl.rank(scores, top=3).verdict


@pytest.mark.parametrize("top", [1, 2])
def test_names_stay_text_and_stay_short(top):
    names = ["a\x1b[31m\x07\u202e", "b" * 5000, "c\r"]
    scores = table(a=[9, 8, 9], b=[7, 7, 6], c=[1, 2, 1]).replace(dict(zip("abc", names, strict=True)))
    message = cl.plan_batch(scores, names, 9, top=top).message
    for text in (str(cl.rank(scores, top=top)), message):
        assert text.replace("\n", "").isprintable() and len(text) < 1500
        assert r"a\x1b[31m\x07\u202e" in text


@pytest.mark.parametrize("lower_is_better", [False, True])
def test_a_ceiling_is_pointed_out(lower_is_better):
    piled = table(a=[5, 5, 5, 5], b=[5, 4, 5, 5], c=[3, 4, 2, 4], d=[1, 2, 3, 2])
    spread = piled.assign(score=piled["score"] - (piled["item"] == "b"))
    if lower_is_better:
        piled, spread = (each.assign(score=6 - each["score"]) for each in (piled, spread))
    options = {"lower_is_better": lower_is_better}
    for result in (cl.rank(piled, **options), cl.plan_batch(piled, [*"abcd"], 30, **options)):
        [choice] = result.alternatives
        assert "top of the scale" in choice.doubt and choice.options == {"ordinal": True}
    assert any("top of the scale" in note for note in cl.rank(piled, ordinal=True, **options).warnings)
    assert not cl.rank(spread, **options).alternatives


def test_the_table_follows_the_verdict_whatever_the_doubts():
    scores = pd.concat([table(a=[5, 5, n], b=[5, 5, 5], c=[1, 2, 3]).assign(prompt=f"p{n}") for n in (4, 5)])
    ranking = cl.rank(scores)
    lines = str(ranking).splitlines()
    assert len(ranking.alternatives) > 4 == sum(line.startswith("    ") for line in lines)
    assert next(number for number, line in enumerate(lines) if line.startswith("item")) <= 5
    assert "    ordinal=True" in lines


def test_long_names_that_differ_only_in_the_middle_stay_apart():
    names = {item: f"{'Please write a reply, ' * 3}variant {item}{', to the customer' * 3}" for item in "ab"}
    verdict = cl.rank(table(a=[5, 6, 5], b=[5, 5, 9]).replace(names)).verdict
    assert verdict.index("variant b") < verdict.index("variant a")
