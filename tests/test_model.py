import dataclasses
import inspect
import math
import pydoc

import numpy as np
import pytest

import crowdlib as cl
from crowdlib.model import CrowdOptions


def test_a_crowds_scores_have_the_models_covariance():
    crowd, rng = cl.Crowd(noise_sd=2, bias_sd=3, variance_spread=1), np.random.default_rng(0)
    scores = np.array([crowd.score(np.array([1.0, 5.0]), rng) for _ in range(20_000)])
    np.testing.assert_allclose(scores.mean(axis=0), [1, 5], atol=0.1)
    np.testing.assert_allclose(np.cov(scores.T), [[13, 9], [9, 13]], atol=0.5)


def test_workers_variances_are_uniform_over_the_spread():
    crowd, rng = cl.Crowd(noise_sd=2, variance_spread=0.5), np.random.default_rng(0)
    variances = [crowd.score(np.zeros(5000), rng).var() for _ in range(500)]
    np.testing.assert_allclose(np.quantile(variances, [0.1, 0.5, 0.9]), [2.4, 4, 5.6], atol=0.3)


def test_spaced_items_are_shuffled_and_their_noise_follows_the_gap():
    scenario, rng = cl.Scenario.spaced(5, gap_over_noise=2), np.random.default_rng(0)
    assert scenario.crowd.noise_sd == 0.25
    assert sorted(scenario.qualities.draw(rng)) == [-1, -0.5, 0, 0.5, 1]
    assert {scenario.qualities.draw(rng).argmax() for _ in range(100)} == set(range(5))


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: cl.Scenario.spaced(1, 2), "items"),
        (lambda: cl.Scenario.spaced(2.5, 2), "items"),
        (lambda: cl.Scenario.spaced(10**7, 2), "to 1,000,000"),
        (lambda: cl.Scenario.spaced(4, 0), "gap_over_noise"),
        (lambda: cl.Scenario.gaussian(4, -1), "quality_sd"),
        (lambda: cl.Scenario.gaussian(4, math.nan), "quality_sd"),
        (lambda: cl.Scenario([1, 2]), "GivenQualities"),
        (lambda: cl.GivenQualities([1, math.inf]), "finite"),
        (lambda: cl.Crowd(noise_sd=0), "noise_sd"),
        (lambda: cl.Crowd(bias_sd=math.inf), "bias_sd"),
        (lambda: cl.Crowd(variance_spread=1.5), "variance_spread"),
        (lambda: cl.Crowd(max_per_worker=0), "max_per_worker"),
        (lambda: cl.Prior(quality_sd=0), "quality_sd"),
        (lambda: cl.Quantizer([2, 1]), "increasing"),
        (lambda: cl.Quantizer([1, 2], [3]), "boundary"),
    ],
)
def test_impossible_settings_name_their_cause(make, message):
    with pytest.raises(ValueError, match=message):
        make()


def test_the_declared_keywords_are_the_crowds_fields():
    assert CrowdOptions.__annotations__ == {field.name: field.type for field in dataclasses.fields(cl.Crowd)}


def test_the_constructors_show_the_crowds_keywords_with_their_defaults():
    crowd = dict(inspect.signature(cl.Crowd).parameters)
    assert crowd.items() <= inspect.signature(cl.Scenario.gaussian).parameters.items()
    assert crowd.keys() - inspect.signature(cl.Scenario.spaced).parameters.keys() == {"noise_sd"}
    assert all(f"{name}: " in pydoc.render_doc(cl.Scenario.with_crowd) for name in crowd)


@pytest.mark.parametrize(
    "make",
    [
        lambda **crowd: cl.Scenario.gaussian(4, 1, **crowd),
        lambda **crowd: cl.Scenario.spaced(4, 1, **crowd),
        cl.Scenario.gaussian(4, 1).with_crowd,
    ],
    ids=["gaussian", "spaced", "with_crowd"],
)
def test_a_mistyped_keyword_gets_a_suggestion(make):
    with pytest.raises(TypeError, match=r"Scenario\.\w+\(\) .* 'bias'\. Did you mean 'bias_sd'\?"):
        make(bias=1)


def test_a_changed_crowd_takes_and_suggests_the_fields_of_its_subclass():
    @dataclasses.dataclass(frozen=True)
    class Tired(cl.Crowd):
        fatigue: float = 0.0

    scenario = cl.Scenario(cl.SpacedQualities(4), Tired(noise_sd=2))
    assert scenario.with_crowd(fatigue=1, bias_sd=3).crowd == Tired(noise_sd=2, fatigue=1, bias_sd=3)
    with pytest.raises(TypeError, match="Did you mean 'fatigue'"):
        scenario.with_crowd(fatige=1)
