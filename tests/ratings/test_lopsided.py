"""Scores that pile up at one end of a short scale, and scores that agree by luck."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats
from scipy.special import expit, logit, softmax

import crowdlib as cl
from crowdlib.cli import main
from tests.simulated_ratings import by_number, scale, simulated_table

GRADES = np.array([1, 2, 3])


def shares(tilt):
    return softmax(np.log([0.8, 0.16, 0.04]) + np.asarray(tilt)[..., None] * GRADES, axis=-1)


def votes(seed, items, per_item, workers, bias_sd=0.0):
    """A table from the rating scale model itself, with the true qualities and biases."""
    rng = np.random.default_rng(seed)
    tilt, bias = rng.normal(0, 0.6, items), rng.normal(0, bias_sd, workers)
    item = np.repeat(np.arange(items), per_item)
    worker = np.concatenate([rng.choice(workers, per_item, replace=False) for _ in tilt])
    score = rng.multinomial(1, shares(tilt[item] + bias[worker] - bias.mean())) @ GRADES
    return shares(tilt) @ GRADES, bias, pd.DataFrame({"item": item, "worker": worker, "score": score})


def test_pass_or_fail_matches_the_posterior_under_the_true_prior():
    rng = np.random.default_rng(0)
    passes = rng.binomial(12, expit(rng.normal(-1.5, 0.8, 2000)))
    table = pd.DataFrame(
        {"item": np.repeat(range(2000), 12), "score": (np.arange(12) < passes[:, None]).ravel() * 1}
    )
    ranking = cl.rank(table)
    rate = expit(np.linspace(-7, 5, 2001))
    posterior = stats.binom.pmf(passes[:, None], 12, rate) * stats.norm.pdf(logit(rate), -1.5, 0.8)
    posterior /= posterior.sum(axis=1, keepdims=True)
    mean = posterior @ rate
    usual = passes <= 7
    assert ranking.model == "rating scale"
    np.testing.assert_allclose(by_number(ranking)[usual], mean[usual], atol=0.02)
    np.testing.assert_allclose(by_number(ranking, "sd"), np.sqrt(posterior @ rate**2 - mean**2), rtol=0.15)


def test_with_many_scores_a_quality_is_its_mean_and_a_duel_is_the_textbooks():
    counts = {
        "a": (600, 800, 600),
        "b": (640, 790, 570),
        **{f"c{k}": (180 - 3 * k, 15 + 2 * k, 5 + k) for k in range(20)},
    }
    scores = {item: np.repeat(GRADES, each) for item, each in counts.items()}
    table = pd.Series(scores, name="score").rename_axis("item").explode().astype(int).reset_index()
    first, second = cl.rank(table).items.head(2).itertuples()
    gap = scores["a"].mean() - scores["b"].mean()
    assert (first.quality, second.quality) == pytest.approx((2, 1.965), abs=0.005)
    assert first.p_best == pytest.approx(stats.norm.cdf(gap / np.sqrt(2 * 0.6 / 2000)), abs=0.02)


def test_biases_are_found_and_taken_out():
    quality, bias, table = votes(1, 200, 15, 40, bias_sd=0.6)
    ranking, ignoring = cl.rank(table), cl.rank(table, bias_sd=0)
    found = ranking.workers.set_index(ranking.workers["worker"].astype(int))["bias"].sort_index()
    assert np.corrcoef(found, bias)[0, 1] > 0.85
    assert np.std(by_number(ranking) - quality) < np.std(by_number(ignoring) - quality)
    assert np.mean(np.abs(by_number(ranking) - quality) < 1.96 * by_number(ranking, "sd")) > 0.9


def test_biases_that_are_seen_only_once_widen_an_interval_as_noise_would():
    """Biases of sd 1 in the tilt add about V² to a score's variance V."""
    once = pd.DataFrame({"item": 40, "worker": range(20, 40), "score": [1, 1, 2, 3] * 5})
    table = pd.concat([votes(2, 40, 20, 20, bias_sd=1)[2], once])
    allowing, ignoring = (by_number(cl.rank(table, bias_sd=each), "sd")[40] for each in (None, 0))
    assert allowing / ignoring == pytest.approx(np.sqrt(1 + once["score"].var(ddof=0)), rel=0.12)


@settings(derandomize=True, deadline=None, max_examples=8)
@given(st.integers(0, 99), st.floats(0.01, 100), st.floats(-50, 50))
def test_the_scale_may_be_stretched_shifted_and_turned_round(seed, stretch, shift):
    table = votes(seed, 15, 8, 10, bias_sd=0.3)[2]
    usual = cl.rank(table)
    turned = cl.rank(table.assign(score=shift - stretch * table["score"]), lower_is_better=True)
    assert usual.model == turned.model == "rating scale"
    assert usual.items["quality"].between(1, 3).all() and usual.items["p_best"].sum() == pytest.approx(1)
    np.testing.assert_allclose((shift - by_number(turned)) / stretch, by_number(usual), atol=1e-3)


def test_a_pile_at_the_top_is_the_mirror_of_one_at_the_bottom():
    table = votes(3, 30, 10, 10, bias_sd=0.3)[2]
    mirrored = cl.rank(table.assign(score=4 - table["score"]))
    np.testing.assert_allclose(4 - by_number(mirrored), by_number(cl.rank(table)), atol=3e-3)


@pytest.mark.parametrize("shares_below", [[0.2, 0.4, 0.6, 0.8], [0.05, 0.15, 0.4, 0.7], [0.2, 0.8]])
def test_scales_without_a_pile_keep_the_plain_model(shares_below):
    table = simulated_table(np.random.default_rng(0), 60, 10, 20)[1]
    assert cl.rank(table.assign(score=scale(shares_below, 1, 1)(table["score"]))).model == "plain"


def test_both_commands_say_which_model_they_use_and_a_flag_brings_back_the_plain_one(tmp_path, capsys):
    table = votes(4, 20, 10, 10)[2]
    table.to_csv(path := tmp_path / "votes.csv", index=False)
    for flags, says in [([], True), (["--plain"], False)]:
        main(["rank", str(path), *flags])
        assert ("rating scale model" in " ".join(capsys.readouterr().out.split())) == says
    assert "rating scale model" in " ".join(cl.plan_batch(table, range(20), 400).warnings)
    told = cl.rank(table, noise_sd=0.5)
    assert (told.model, told.noise_sd) == ("plain", 0.5) and "options that you gave" in " ".join(
        told.warnings
    )
    with pytest.raises(ValueError, match="two models"):
        cl.rank(table, plain=True, ordinal=True)


@pytest.mark.parametrize("workers", [None, "xyxyxy", "wxxyyz"])
@pytest.mark.parametrize(("high", "low"), [(1, 0), (5, 4), (100, 90)])
@pytest.mark.parametrize("options", [{}, {"plain": True}, {"worker_noise": True}, {"ordinal": True}])
def test_scores_that_happen_to_agree_are_no_proof(workers, high, low, options):
    """As three coins with flat priors, the first is the best with a probability of 91%."""
    table = pd.DataFrame({"item": [*"AABBCC"], "score": [high] * 2 + [low] * 4})
    if workers:
        table["worker"] = [*workers]
    ranking = cl.rank(table, **options)
    assert ranking.noise_sd > 0 and 0.5 < ranking.items["p_best"][0] < 0.93
    assert cl.plan_batch(table, ["A", "B", "C"], 60, **options).status == "open"


def test_much_agreement_is_proof_and_so_is_that_of_real_numbers():
    many = pd.DataFrame({"item": [*"ABC"] * 12, "score": [1, 0, 0] * 12})
    exact = pd.DataFrame({"item": [*"ABC"] * 2, "score": [0.8137, 0.7911, 0.2] * 2})
    assert cl.rank(many).items["p_best"][0] > 0.99 and cl.rank(exact).items["p_best"][0] > 0.99


@pytest.mark.parametrize("shares_below", [[0.5], [0.04, 0.1, 0.2, 0.4], np.linspace(0.6, 0.99, 10)])
@pytest.mark.parametrize(("quality_sd", "bias_sd"), [(0.5, 1), (3, 2), (0.05, 0), (10, 0.3)])
def test_the_fit_settles_and_finds_the_order(shares_below, quality_sd, bias_sd):
    table = simulated_table(np.random.default_rng(0), 50, 20, 40, quality_sd, bias_sd)[1]
    table["score"] = scale(shares_below, quality_sd, bias_sd)(table["score"])
    ranking = cl.rank(table)
    assert ranking.model == "rating scale" and not any("still moving" in each for each in ranking.warnings)
    assert np.corrcoef(by_number(ranking), table.groupby("item")["score"].mean())[0, 1] > 0.8


def test_means_of_repeats_have_a_finer_step():
    """The four means are 3, 2.75, 4.25 and 4.25, so two scores do differ by a step."""
    scores = [2, 3, 4, 3, 2, 3, 3, 3, 3, 4, 5, 5, 3, 4, 6, 4]
    table = pd.DataFrame({"item": np.repeat([*"ab"], 8), "worker": np.repeat([*"xyxy"], 4), "score": scores})
    assert cl.rank(table).noise_sd < 0.2
