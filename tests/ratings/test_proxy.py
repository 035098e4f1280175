"""A cheap first opinion, a budget below the number of items, and a winner that is good enough."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.special import ndtr

import crowdlib as cl
from crowdlib.ratings.fitting.design import Design
from crowdlib.ratings.fitting.exact import ExactSolver
from crowdlib.ratings.fitting.iterative import IterativeSolver
from tests.simulated_ratings import adaptive_table, by_number, proxied_contest, scale, simulated_table

SMALL = pd.DataFrame({"item": [*"abcabc"], "worker": [*"xxxyyy"], "score": [1, 5, 2, 3, 8, 5]})


def opinion(rng, quality, correlation):
    noise = rng.normal(size=len(quality))
    return pd.Series(correlation * quality / quality.std() + np.sqrt(1 - correlation**2) * noise)


def random_design(seed, items, workers, free_mean):
    rng = np.random.default_rng(seed)
    proxy = np.where(np.arange(items) % 4 == 0, np.nan, rng.normal(size=items))
    item, worker = rng.integers(items - 1, size=60), rng.integers(max(workers, 1), size=60)
    arrays = (item, worker, rng.normal(size=60), rng.uniform(0.5, 2, 60))
    return Design(*arrays, items, workers, free_mean, proxy=proxy, unproxied_variance=1.7)


def by_brute_force(design, quality_ratio, bias_ratio):
    """From the scores' own covariance: the qualities' mean and variance, and minus twice the log evidence."""
    x = np.nan_to_num(design.proxy)
    prior = quality_ratio**2 * (np.outer(x, x) + np.diag(np.where(np.isnan(design.proxy), 1.7, 1)))
    prior = prior + 1e7 * design.free_mean
    of_scores = prior[np.ix_(design.item, design.item)] + np.diag(1 / design.weight)
    of_scores += bias_ratio**2 * (design.worker[:, None] == design.worker) * (design.workers > 0)
    gain = np.linalg.solve(of_scores, prior[design.item])
    squares = design.score @ np.linalg.solve(of_scores, design.score)
    variance = np.diag(prior - prior[:, design.item] @ gain)
    return design.score @ gain, variance, np.linalg.slogdet(of_scores)[1] + squares


@settings(max_examples=25, derandomize=True, deadline=None)
@given(st.integers(0, 1000), st.sampled_from([(12, 0), (12, 5), (6, 15)]), st.booleans())
def test_the_posterior_with_a_slope_is_that_of_the_full_covariance(seed, shape, free_mean):
    design = random_design(seed, *shape, free_mean)
    mean, variance, deviance = by_brute_force(design, 0.8, 0.5)
    solution = ExactSolver(design).solve(0.8, 0.5)
    assert solution.quality == pytest.approx(mean, abs=1e-4)
    assert solution.variance() == pytest.approx(variance, abs=1e-4)
    ours = np.add(*ExactSolver(design).evidence(np.array([0.8, 2]), np.array([0.5, 1])))
    assert ours[0] - ours[1] == pytest.approx(deviance - by_brute_force(design, 2, 1)[2], abs=1e-4)


@pytest.mark.parametrize("free_mean", [False, True])
def test_so_is_that_of_a_table_too_large_for_dense_algebra(free_mean):
    design = random_design(0, 12, 5, free_mean)
    mean, variance, _ = by_brute_force(design, 0.8, 0.5)
    solution = IterativeSolver(design).solve(0.8, 0.5, draws=1000)
    assert solution.quality == pytest.approx(mean, abs=1e-4)
    assert solution.variance() == pytest.approx(variance, rel=0.15)


@pytest.mark.parametrize("correlation", [-0.8, 0, 0.8])
@pytest.mark.parametrize("model", ["plain", "ordinal", "rating scale"])
def test_the_correlation_is_learnt(correlation, model):
    rng = np.random.default_rng(0)
    quality, table = simulated_table(rng, 300, 8, 20)
    proxy = opinion(rng, quality, correlation)
    if model != "plain":
        table["score"] = scale([0.3, 0.7] if model == "ordinal" else [0.7, 0.9], 1, 1)(table["score"])
    ranking = cl.rank(table, proxy=proxy, ordinal=model == "ordinal")
    assert ranking.model == model
    assert ranking.proxy_correlation[0] == pytest.approx(np.corrcoef(proxy, quality)[0, 1], abs=0.08)
    said = {-0.8: "points the other way", 0: "has not yet proved", 0.8: "has proved useful"}
    assert said[correlation] in ranking.verdict


def test_any_scale_and_direction_give_the_same_ranking():
    rng = np.random.default_rng(1)
    quality, table = simulated_table(rng, 30, 2, 5)
    proxy = opinion(rng, quality, 0.7)
    expected = by_number(cl.rank(table, proxy=proxy))
    assert by_number(cl.rank(table, proxy=5e4 - 1e3 * proxy)) == pytest.approx(expected, abs=1e-4)
    golf = cl.rank(table.assign(score=-table["score"]), proxy=-proxy, lower_is_better=True)
    assert by_number(golf) == pytest.approx(-expected, abs=1e-4)
    assert golf.proxy_correlation[0] > 0.3


def test_an_unknown_item_is_as_uncertain_as_the_population_and_one_with_a_proxy_less():
    rng = np.random.default_rng(2)
    quality, table = simulated_table(rng, 2000, 6, 20, bias_sd=0)
    proxy = opinion(rng, quality, 0.8)
    table.loc[table["item"] < 2, "score"] = np.nan
    ranking = cl.rank(table, proxy=proxy.drop(0))
    assert by_number(ranking, "sd")[:2] == pytest.approx([1, 0.6], rel=0.12)
    assert ranking.quality_sd == pytest.approx(1, rel=0.1)
    assert "Items without a proxy, which start as average: '0'." in ranking.warnings


@pytest.mark.parametrize(
    "text",
    [
        "item,proxy\na,1\nb,9.5\nc,2\nd,8\n",
        "a,1\nb,9.5\nc,2\nd,8\n",
        "prompt;bleu\na;1\nb;9,5\nc;2\nd;8\ne;\n",
        "run,prompt,score\n1,a,0\n2,a,2\n1,b,9.5\n2,b,n/a\n1,c,2\n1,d,8\n",
        ",tokens,proxy,id\n0,7,1,a\n1,7,9.5,b\n2,9,2,c\n3,1,8,d\n",
        '[{"id": "a", "p": 1}, {"id": "b", "p": 9.5}, {"id": "c", "p": 2}, {"id": "d", "p": 8}]',
        '{"a": 1, "b": 9.5, "c": 2, "d": 8}',
    ],
)
def test_every_form_of_a_proxy_reads_alike(tmp_path, text):
    numbers = {"a": 1, "b": 9.5, "c": 2, "d": 8}
    expected = cl.rank(SMALL, proxy=numbers).items
    assert sorted(expected["item"]) == [*"abcd"]
    (path := tmp_path / "proxy.txt").write_text(text)
    for proxy in (path, pd.Series(numbers), pd.Series(numbers).to_frame("judge")):
        pd.testing.assert_frame_equal(cl.rank(SMALL, proxy=proxy).items, expected)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"proxy": {"p": 1, "q": 2}}, "names none of the items"),
        ({"proxy": {"a": 1, "b": 1}}, "must tell some items apart"),
        ({"proxy": {"a": 1, "b": "high"}}, "'high' is no number"),
        ({"proxy": {"a": 1, "b": np.inf}}, "'inf' is no number"),
        ({"proxy": {"a": 1, "B": 2}}, "spell them alike"),
        ({"proxy": [1, 2, 3]}, "must be a dict"),
        ({"proxy": pd.DataFrame({"item": [*"ab"], "x": [1, 2], "y": [3, 1]})}, "any of 'x', 'y'"),
        ({"proxy": {"a": 1, "b": 2}, "quality_sd": 1}, "only one of the two"),
        ({"within": 0}, "within must be"),
        ({"within": 1, "top": 2}, "cannot go with `top`"),
    ],
)
def test_what_cannot_be_used_is_refused(options, message):
    with pytest.raises(ValueError, match=message):
        cl.rank(SMALL, **options)
    with pytest.raises(ValueError, match=message):
        cl.plan_batch(SMALL, list("abc"), 20, **options)


def test_an_item_that_a_filter_left_out_does_not_return_by_its_proxy():
    ranking = cl.rank(SMALL, where="item!=c", proxy={"a": 1, "b": 3, "c": 9})
    assert sorted(ranking.items["item"]) == ["a", "b"]
    assert "Items with a proxy that take no part: 'c'." in ranking.warnings


def test_the_first_round_takes_the_favourites_and_costs_nothing_for_the_proxy():
    batch = cl.plan_batch(None, range(1000), 600, rounds_left=3, proxy=dict(enumerate(range(1000))))
    asked = batch.tasks["item"].astype(int)
    assert batch.spent == 0
    assert set(range(850, 1000)) <= set(asked)
    assert asked.min() < 100


@pytest.mark.parametrize("rounds", [1, 3])
def test_unscored_items_keep_their_chance(rounds):
    _, table, batch = adaptive_table(np.random.default_rng(0), 500, 200, rounds=rounds)
    assert len(table) <= 200
    assert batch.unscored == 500 - table["item"].nunique()
    # Those that were scored were drawn by lot, so beforehand the best was as likely to be any other.
    assert batch.p_unscored == pytest.approx(batch.unscored / 500, abs=0.3)
    assert f"one of the {batch.unscored} items with no score" in batch.message


@settings(max_examples=40, derandomize=True, deadline=None)
@given(st.integers(2, 60), st.integers(1, 150), st.integers(1, 4), st.booleans())
def test_any_budget_ends_with_a_winner(items, budget, rounds, has_proxy):
    options = {"proxy": dict(enumerate(range(items)))} if has_proxy else {}
    _, table, batch = adaptive_table(np.random.default_rng(0), items, budget, rounds=rounds, **options)
    assert len(table) <= budget
    assert batch.leader in set(table["item"])


def test_a_proxy_that_points_the_wrong_way_is_turned_round():
    contests = [proxied_contest(np.random.default_rng(seed), 200, 1, 120, -0.9) for seed in range(5)]
    assert np.mean([quality[int(batch.leader)] for quality, _, _, batch in contests]) > 2


KNOWN = {"mean": 0, "quality_sd": 1, "noise_sd": 1, "bias_sd": 0}
DUEL = pd.DataFrame({"item": [*"aaabbb"], "score": [1.0, 0.5, 0.9, 0.6, 0.2, 0.8]})


@pytest.mark.parametrize("unit", [1, -100])
def test_the_chance_of_being_near_the_best_has_its_closed_form(unit):
    options = {name: abs(unit) * value for name, value in KNOWN.items()} | {"lower_is_better": unit < 0}
    table = DUEL.assign(score=unit * DUEL["score"])
    exact = ndtr((0.2 + 0.5) / np.sqrt(2 / 4))
    ranking = cl.rank(table, within=0.5 * abs(unit), **options)
    batch = cl.plan_batch(table, ["a", "b"], 50, within=0.5 * abs(unit), **options)
    for result in (ranking, batch):
        assert result.as_dict()["p_within"] == pytest.approx(exact, abs=0.01)
    assert (
        f"{int(100 * ranking.p_within)}% of being within {0.5 * abs(unit):g} of the best." in ranking.verdict
    )


def test_on_a_lopsided_scale_the_distance_is_in_the_scores_units():
    counts = {"a": 300, "b": 290, "c": 100, "d": 50}
    table = pd.DataFrame([(item, 10 * (i < n)) for item, n in counts.items() for i in range(1000)])
    ranking = cl.rank(table.set_axis(["item", "score"], axis=1), within=0.2)
    assert ranking.model == "rating scale"
    assert ranking.p_within == pytest.approx(ndtr(0.03 / np.sqrt(2 * 0.295 * 0.705 / 1000)), abs=0.02)


@pytest.mark.parametrize("algorithm", ["staged", "gka"])
def test_a_contest_goes_on_until_its_leader_is_good_enough_and_no_longer(algorithm):
    options = KNOWN | {"algorithm": algorithm}
    assert cl.plan_batch(DUEL, ["a", "b"], 500, within=0.8, threshold=0.9, **options).status == "open"
    assert cl.plan_batch(DUEL, ["a", "b"], 500, within=1.1, threshold=0, **options).status == "decided"


def judged_by_runs(rng, runs, shared_error):
    quality, table = simulated_table(rng, 100, 1, 5)
    judge = quality + shared_error * rng.normal(size=100)
    noise = 0.3 if shared_error else 1
    marks = [{"worker": f"run {n}", "score": judge + noise * rng.normal(size=100)} for n in range(runs)]
    return pd.concat([table, *(pd.DataFrame({"item": range(100), **each}) for each in marks)])


def test_runs_of_one_judge_are_named_beside_the_verdict():
    table = judged_by_runs(np.random.default_rng(0), 5, shared_error=1)
    assert cl.rank(table).clique == tuple(f"run {n}" for n in range(5))
    assert "far more than with the rest" in cl.rank(table).verdict
    assert "far more than with the rest" in cl.plan_batch(table, range(100), 1000).message


def test_independent_workers_are_not():
    rng = np.random.default_rng(0)
    assert not any(cl.rank(judged_by_runs(rng, 5, shared_error=0)).clique for _ in range(20))


@pytest.mark.parametrize(
    "text",
    [
        "item,run,verdict\na,1,pass\na,2,fail\nb,1,pass\nb,2,pass\nc,1,fail\nc,2,fail\n",
        "prompt,run 1,run 2\na,1,0\nb,1,\nc,0,0\n",
        '{"a": [true, false], "b": [true, true], "c": [false, false]}',
        '{"a": [1, 0], "b": [1], "c": [0, 0, 0]}',
    ],
)
def test_a_judges_runs_may_be_rows_columns_or_lists(tmp_path, text):
    (path := tmp_path / "proxy").write_text(text)
    expected = cl.rank(SMALL, proxy={"a": 0.5, "b": 1, "c": 0})
    pd.testing.assert_frame_equal(cl.rank(SMALL, proxy=path).items, expected.items)


def test_a_code_among_the_proxies_is_pointed_out():
    proxy = dict(zip("abcdefgh", [60, 70, 65, 55, 62, 71, 58, -999], strict=True))
    assert any("-999 in the proxy of 'h'" in note for note in cl.rank(SMALL, proxy=proxy).warnings)


@pytest.mark.parametrize("budget", [12, 30, 60])
def test_a_small_budget_is_not_spent_in_the_first_of_three_rounds(budget):
    batch = cl.plan_batch(None, range(200), budget, rounds_left=3, proxy=pd.Series(range(200)))
    assert 0 < len(batch.tasks) <= budget / 2
