"""A clear winner survives the loss of any one worker, and owes nothing to a rubric's filled blanks."""

import numpy as np
import pandas as pd
import pytest

import crowdlib as cl
from crowdlib.ratings.advice import upsets
from crowdlib.ratings.fitting import influence
from crowdlib.ratings.fitting.analysis import analyse
from crowdlib.ratings.fitting.assumptions import Assumptions
from tests.ratings.test_verdicts import table

SDS = {"quality_sd": 1.0, "bias_sd": 0.7, "noise_sd": 1.0}


def sparse_table(rng, items=6, workers=7):
    scores = rng.normal(size=(items, 1)) + rng.normal(0, 0.7, workers) + rng.normal(size=(items, workers))
    is_missing = rng.random(scores.shape) < 0.3
    is_missing[:, :2] = False
    return table(**{f"i{n}": row for n, row in enumerate(np.where(is_missing, np.nan, scores))})


def best(ratings, top, **options):
    return set(cl.rank(ratings, **options).items["item"][:top])


@pytest.mark.parametrize("options", [SDS, SDS | {"bias_sd": 0}, SDS | {"mean": 0.5}])
def test_the_update_gives_the_qualities_of_a_new_fit(options):
    ratings = sparse_table(np.random.default_rng(0))
    analysis = analyse(cl.read_ratings(ratings), Assumptions(**options))
    qualities, converged = analysis.influence.without(np.arange(len(analysis.workers)))
    assert converged
    updated = analysis.centre + analysis.unit * qualities
    for worker, column in zip(analysis.workers, updated.T, strict=True):
        refit = cl.rank(ratings[ratings["worker"] != worker], **options).items.sort_values("item")
        np.testing.assert_allclose(column, refit["quality"], atol=1e-5)


@pytest.mark.parametrize("top", [1, 2])
@pytest.mark.parametrize("lower_is_better", [False, True])
def test_there_is_an_upset_exactly_if_a_new_fit_has_one(top, lower_is_better):
    options = SDS | {"lower_is_better": lower_is_better}
    seen = set()
    for seed in range(8):
        ratings = sparse_table(np.random.default_rng(seed))
        winners = best(ratings, top, **options)
        after = {w: best(ratings[ratings["worker"] != w], top, **options) for w in set(ratings["worker"])}
        found = cl.rank(ratings, top=top, **options).upsets
        assert bool(found) == any(each != winners for each in after.values())
        for upset in found:
            assert (
                upset.rises in after[upset.worker] - winners and upset.falls in winners - after[upset.worker]
            )
        seen.add(bool(found))
    assert seen == {False, True}


def test_trying_only_the_likeliest_workers_finds_the_same_upsets(monkeypatch):
    tables = [sparse_table(np.random.default_rng(seed), 30, 40) for seed in range(12)]
    everyone = [bool(cl.rank(each, **SDS).upsets) for each in tables]
    monkeypatch.setattr(upsets, "_WORK", 0)
    monkeypatch.setattr(upsets, "_MOST_SCORES_TO_REFIT", 0)
    assert [bool(cl.rank(each, **SDS).upsets) for each in tables] == everyone
    assert any(everyone)


def test_an_update_that_does_not_converge_gives_way_to_new_fits(monkeypatch):
    tables = [sparse_table(np.random.default_rng(seed), 6, 3) for seed in range(8)]
    refitted = [cl.rank(each, **SDS).upsets for each in tables]
    monkeypatch.setattr(upsets, "_MOST_SCORES_TO_REFIT", 0)
    monkeypatch.setattr(influence, "_MOST_ITERATIONS", 1)
    assert [cl.rank(each, **SDS).upsets for each in tables] == refitted


def test_what_the_verdict_says_holds_when_the_sds_are_estimated_again():
    claims = 0
    for seed in range(12):
        ratings = sparse_table(np.random.default_rng(seed), 4, 5)
        ratings.loc[ratings["worker"] == "w2", "score"] *= 10
        for upset in cl.rank(ratings).upsets:
            assert best(ratings[ratings["worker"] != upset.worker], 1) == {upset.rises}
            claims += 1
    assert claims >= 5


def test_a_single_vote_is_named_by_its_row_if_there_are_no_workers():
    scores = pd.DataFrame({"item": [*"aaaabbbb", "c"], "score": [5, 5, 6, 6, 2, 2, 3, 3, 10]})
    ranking = cl.rank(scores)
    assert ranking.items["p_best"][0] > 0.95
    assert ranking.verdict.startswith("There is no clear winner: c has")
    assert ranking.verdict.endswith("The lead rests on one score: without row 10, a would lead.")


def test_a_lone_worker_makes_no_clear_winner():
    verdict = cl.rank(table(a=[9], b=[1], c=[2]), noise_sd=0.5).verdict
    assert verdict.startswith("There is no clear winner") and "who gave all the scores" in verdict


def test_each_group_is_tested_by_itself():
    safe, fragile = table(a=[9, 9, 9], b=[1, 1, 2]), table(a=[5, 5, 5], b=[4, 4, 30])
    ranking = cl.rank(pd.concat([safe.assign(track="x"), fragile.assign(track="y")]), group="track")
    assert ranking.as_dict()["upsets"] == [
        {"group": "y", "worker": "w2", "falls": "b", "rises": "a", "ties": False}
    ]


def jury_and_audience(rng):
    """Three jurors count as much as forty spectators. Also gives each item's true total."""
    merit = rng.normal(0, 0.5, (2, 5))
    rows = [
        (f"i{item}", f"{body} {person}", body, merit[part, item] + rng.normal())
        for part, (body, size) in enumerate({"jury": 3, "audience": 40}.items())
        for person in range(size)
        for item in range(5)
    ]
    return pd.DataFrame(rows, columns=["item", "worker", "body", "score"]), merit.sum(axis=0)


def test_a_small_jury_stays_as_uncertain_as_it_is():
    squared_errors, variances = [], []
    for seed in range(25):
        scores, truth = jury_and_audience(np.random.default_rng(seed))
        items = cl.rank(scores, criterion="body").items.sort_values("item")
        squared_errors.append(np.var(items["quality"].to_numpy() - truth, ddof=1))
        variances.append(np.mean(items["sd"] ** 2))
    assert np.mean(variances) == pytest.approx(1 / 3 + 1 / 40, rel=0.2)
    assert np.mean(squared_errors) == pytest.approx(np.mean(variances), rel=0.3)


def test_a_worker_takes_the_copies_of_their_marks_along():
    pitch = table(a=[5] * 6, b=[6, 7] * 3).rename(columns={"score": "Pitch"})
    sheets = pitch.assign(Security=pitch["item"].map({"a": 9, "b": 2}).where(pitch["worker"] == "w3"))
    ranking = cl.rank(sheets)
    assert ranking.items["item"][0] == "a"
    assert ranking.verdict.endswith("without 'w3', b would lead.")


def test_a_person_is_left_out_of_all_rounds_at_once():
    one = sparse_table(np.random.default_rng(0))
    ratings = pd.concat([one.assign(round=1), sparse_table(np.random.default_rng(1)).assign(round=2)])
    analysis = analyse(cl.read_ratings(ratings, worker="worker,round"), Assumptions(**SDS))
    people = analysis.influence.people
    updated = analysis.centre + analysis.unit * analysis.influence.without(np.arange(len(people)))[0]
    assert set(people) == set(one["worker"])
    for person, column in zip(people, updated.T, strict=True):
        refit = cl.rank(ratings[ratings["worker"] != person], worker="worker,round", **SDS)
        np.testing.assert_allclose(column, refit.items.sort_values("item")["quality"], atol=1e-5)


def two_juries(rng, size):
    """A few harsh workers score the leader's few items. Only `link` has also scored the others."""
    quality = rng.normal(0, 0.5, size)
    quality[0] = 1.7
    rows = [
        (f"i{item}", f"w{worker}", quality[item] + bias + rng.normal(0, 0.3))
        for worker, bias in enumerate(rng.normal(0, 1.5, 8 * size))
        for item in rng.choice(size, 8, replace=False)
    ]
    own = {"leader": 1.2, "second": 0.0, "third": -0.5}
    rows += [(item, f"v{n}", level + rng.normal(0, 0.3)) for n in range(8) for item, level in own.items()]
    rows += [("second", "link", 2.2), ("third", "link", 1.7)]
    rows += [(f"i{item}", "link", quality[item] - 0.5) for item in range(1, 9)]
    return pd.DataFrame(rows, columns=["item", "worker", "score"])


@pytest.mark.parametrize("seed", range(2))
def test_the_one_link_between_two_juries_is_found_in_a_large_table(seed):
    ratings = two_juries(np.random.default_rng(seed), 400)
    ranking = cl.rank(ratings)
    assert ranking.items["item"][0] == "leader" != cl.rank(ratings.query("worker != 'link'")).items["item"][0]
    assert [upset.worker for upset in ranking.upsets] == ["link"]


def test_a_winner_with_a_single_score_is_not_clear():
    nan = np.nan
    ratings = table(a=[9, 9.1, 8.9, 9], b=[8, nan, nan, nan], c=[1, 1.1, 0.9, 1], d=[2, 2.1, 2, 1.9])
    ranking = cl.rank(ratings, top=2)
    assert (ranking.items["p_best"][:2] > 0.95).all()
    assert [upset.falls for upset in ranking.upsets] == ["b"]
    assert "not clear" in ranking.verdict
