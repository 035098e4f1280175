"""What a user overrides in the model is used, or refused with the reason, on every path."""

import math
from dataclasses import dataclass

import numpy as np
import pytest
from scipy import stats

import crowdlib as cl

# With a gap of 50 noise sds, the library's own model never errs.
CLEAR = cl.GivenQualities([0, 50, 100])
CLEAR_SCALE = [0, 50, 100]


class Contrary(cl.Crowd):
    def score(self, qualities, rng):
        return -qualities


class Deafening(cl.Crowd):
    def draw_noise(self, size, rng):
        return 1e6 * rng.standard_normal(size)


class FondOfTheFirst(cl.Crowd):
    def score_items(self, items, qualities, rng):
        return self.score(qualities + 1000 * (items == 0), rng)


class AllAlike(cl.GaussianQualities):
    def draw(self, rng):
        return 1e-6 * rng.standard_normal(self.items)


class UpsideDown(cl.Quantizer):
    def __call__(self, answers):
        return super().__call__(100 - np.asarray(answers))


class Pessimistic(cl.Scenario):
    """An item that is scored twice moves further from this prior's mean, and so wins."""

    @property
    def prior(self):
        return cl.Prior(quality_mean=-1e6, quality_sd=1)


OWN = {
    "Contrary.score": (cl.Scenario(CLEAR, Contrary()), 1),
    "Deafening.draw_noise": (cl.Scenario(CLEAR, Deafening()), 2 / 3),
    "FondOfTheFirst.score_items": (cl.Scenario(CLEAR, FondOfTheFirst()), 1),
    "AllAlike.draw": (cl.Scenario(AllAlike(3, 1000)), 2 / 3),
    "UpsideDown.__call__": (cl.Scenario(CLEAR, cl.Crowd(quantizer=UpsideDown(CLEAR_SCALE))), 1),
    "Pessimistic.prior": (Pessimistic(CLEAR), 2 / 3),
}
ONE_SCORE_MORE = cl.Uniform(4 / 3)


@pytest.mark.parametrize("name", OWN)
@pytest.mark.parametrize("compiled", [True, False])
def test_counting_uses_an_override(name, compiled):
    scenario, error = OWN[name]
    result = cl.simulate(scenario, ONE_SCORE_MORE, trials=150, compiled=compiled)
    assert result.error == pytest.approx(error, abs=0.15)


@pytest.mark.parametrize("name", OWN)
@pytest.mark.parametrize("compiled", [True, False])
def test_the_conditional_estimator_uses_an_override_or_names_it(name, compiled):
    scenario, error = OWN[name]
    options = {"trials": 150, "estimator": "conditional", "compiled": compiled}
    if name in ("UpsideDown.__call__", "Pessimistic.prior"):
        assert cl.simulate(scenario, ONE_SCORE_MORE, **options).error == pytest.approx(error, abs=0.2)
    else:
        with pytest.raises(ValueError, match=name):
            cl.simulate(scenario, ONE_SCORE_MORE, **options)


def test_a_wrong_prior_misleads_the_algorithm_but_not_the_conditional_estimator():
    class Narrow(cl.Scenario):
        @property
        def prior(self):
            return cl.Prior(quality_sd=0.1)

    # With one score each no prior changes the winner, who errs arccos(σa / √(σa² + σ²)) / π of the time.
    result = cl.simulate(Narrow.gaussian(2, 3), cl.Uniform(1), trials=600, estimator="conditional")
    assert result.error == pytest.approx(math.acos(3 / math.sqrt(10)) / math.pi, abs=0.015)


@pytest.mark.parametrize("name", list(OWN)[:4])
@pytest.mark.parametrize(
    "closed_form",
    [lambda each: cl.uniform_error(each, 1), cl.weighted_density, lambda each: cl.uniform_quantizer(each, 4)],
)
def test_what_is_worked_out_for_the_librarys_model_names_an_override(name, closed_form):
    with pytest.raises(ValueError, match=name):
        closed_form(OWN[name][0])


def test_a_scale_of_your_own_is_not_silently_replaced():
    scenario, _ = OWN["UpsideDown.__call__"]
    with pytest.raises(ValueError, match="UpsideDown"):
        cl.simulate(scenario, cl.GKA(redesign_scale=True))
    with pytest.raises(ValueError, match="UpsideDown"):
        cl.split_quantizer(scenario.crowd.quantizer, 1)
    # Every answer is reported as 100, which is 100² − 100 + 1/3 away in the mean square.
    squares = cl.mean_square_error(scenario.crowd.quantizer, cl.Density([0, 1], [1, 1]))
    assert squares == pytest.approx(9900 + 1 / 3)


def test_recorded_scores_refuse_a_crowd_that_they_would_not_use():
    recorded = cl.RecordedQualities([[1, 2], [3]], mean=2, sd=1)
    with pytest.raises(ValueError, match="Contrary"):
        cl.Scenario(recorded, Contrary())
    with pytest.raises(ValueError, match="careless"):
        cl.Scenario(recorded, cl.Crowd(careless_share=0.1))


@pytest.mark.compiled
def test_a_subclass_that_overrides_nothing_keeps_the_compiled_numbers():
    @dataclass(frozen=True, kw_only=True)
    class Named(cl.Crowd):
        name: str = "students"
        noise_sd: float = 2.0

    mine, plain = (cl.Scenario(cl.GaussianQualities(8, 3), each) for each in (Named(), cl.Crowd(noise_sd=2)))
    assert cl.simulate(mine, cl.GKA(0.1), trials=500) == cl.simulate(plain, cl.GKA(0.1), trials=500)
    assert cl.uniform_error(mine, 2) == cl.uniform_error(plain, 2)


@pytest.mark.parametrize(
    "kind", [type("Lost", (cl.Crowd,), {"careless_share": 0.1}), type("Lost", (cl.GKA,), {"threshold": 0.1})]
)
def test_a_default_that_python_would_drop_is_refused(kind):
    with pytest.raises(ValueError, match=r"Lost\.\w+ would be ignored"):
        kind()


def test_what_a_hand_written_constructor_was_given_survives_a_sweep_and_a_changed_crowd():
    class Shifted(cl.Crowd):
        def __init__(self, shift=0, **settings):
            super().__init__(**settings)
            self.shift = shift

    class Picks(cl.GKA):
        def __init__(self, item=0, **settings):
            super().__init__(**settings)
            self.item = item

        def run(self, contest):
            return self.item

    crowd = cl.Scenario(CLEAR, Shifted(7)).with_crowd(bias_sd=2).crowd
    assert (crowd.shift, crowd.bias_sd) == (7, 2)
    assert cl.sweep(cl.Scenario(CLEAR), Picks(2), [0.1], trials=2)["error"].tolist() == [0]
    with pytest.raises(ValueError, match="threshold"):
        cl.sweep(cl.Scenario(CLEAR), Picks(2), [3])


@dataclass(frozen=True)
class Exponential(cl.Qualities):
    items: int

    def draw(self, rng):
        return rng.exponential(1, self.items)


def test_any_distribution_of_qualities():
    # The gap between two is exponential too, and E Φ(−gap/√2) = 1/2 − e·Φ(−√2).
    result = cl.simulate(cl.Scenario(Exponential(2)), cl.Uniform(1), trials=1500)
    assert result.error == pytest.approx(0.5 - math.e * stats.norm.cdf(-math.sqrt(2)), abs=0.045)


def test_careless_workers_and_a_scale_still_apply_to_a_crowd_of_your_own():
    stars = cl.Quantizer([-2, -1, 0])
    source = cl.score_source(
        cl.Scenario(Exponential(2), Contrary(careless_share=0.5, quantizer=stars)), [9, 9], 0
    )
    scores = np.array([source([0])[0] for _ in range(1000)])
    assert set(scores) == {-2, -1, 0}
    assert np.mean(scores == 0) == pytest.approx(0.5 * stats.expon.cdf(0.5), abs=0.05)


def test_a_crowd_alone_cannot_be_careless():
    with pytest.raises(ValueError, match="score_source"):
        cl.Crowd(careless_share=0.1).score(np.zeros(2), np.random.default_rng(0))


@pytest.mark.parametrize(
    ("drawn", "message"), [([1, 2], "each of the 3 items"), ([1, 2, math.nan], "finite")]
)
def test_faulty_qualities_are_named(drawn, message):
    class Faulty(cl.GaussianQualities):
        def draw(self, rng):
            return drawn

    with pytest.raises(ValueError, match=f"Faulty.draw.*{message}"):
        cl.simulate(cl.Scenario(Faulty(3, 1)), cl.GKA())
