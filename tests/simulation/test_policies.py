"""The table that says which class gets which kernel."""

from dataclasses import dataclass

import pytest

import crowdlib as cl
from crowdlib.simulation._kernel.memory import Form
from crowdlib.simulation._kernel.plan import Plan
from crowdlib.simulation._kernel.policies import why_not_compiled

CLEAR = cl.Scenario(cl.GivenQualities([0, 50, 100]))
GAUSSIAN = cl.Scenario.gaussian(8, 3)
BIASED = GAUSSIAN.with_crowd(bias_sd=1)


def test_a_built_in_algorithm_without_a_row_runs_as_itself():
    class Worst(cl.Uniform):
        __module__ = "crowdlib.selection.baselines"

        def run(self, contest):
            contest.ask(contest.items)
            return contest.posterior.mean.argmin()

    assert cl.simulate(CLEAR, Worst(1), trials=5).error == 1
    with pytest.raises(ValueError, match="has no kernel"):
        Plan.of(CLEAR, Worst(1))


@pytest.mark.parametrize("estimator", ["count", "conditional"])
@pytest.mark.parametrize("top", [2, 3, 0.5, "all"])
def test_a_users_fields_are_not_taken_for_the_librarys(top, estimator):
    @dataclass(frozen=True)
    class Shortlist(cl.Algorithm):
        top: object = None
        redesign_scale: bool = True

        def run(self, contest):
            contest.ask(contest.items)
            return contest.posterior.mean.argmax()

    assert cl.simulate(CLEAR, Shortlist(top), trials=5, estimator=estimator).errors == 0


@pytest.mark.parametrize(
    ("scenario", "form"),
    [
        (GAUSSIAN, Form.PLAIN),
        (cl.Scenario.spaced(8, 2, max_per_worker=3), Form.PLAIN),
        (BIASED, Form.FULL),
        (GAUSSIAN.with_crowd(variance_spread=0.5), Form.FULL),
        (GAUSSIAN.with_crowd(careless_share=0.1), Form.FULL),
        (GAUSSIAN.with_crowd(quantizer=cl.Quantizer([0, 1])), Form.FULL),
        (cl.Scenario(cl.RecordedQualities([[1], [2]], mean=0, sd=1)), Form.FULL),
    ],
)
def test_only_a_plain_crowd_gets_the_plain_kernel(scenario, form):
    assert Plan.of(scenario, cl.GKA()).form == form


@pytest.mark.parametrize(
    "algorithm", [cl.OCBA(), cl.KnowledgeGradient(), cl.TopTwoThompson(rounds=2, budget_per_item=2)]
)
def test_a_kernel_that_cannot_estimate_bias_steps_aside(algorithm):
    assert "estimated bias" in why_not_compiled(BIASED, algorithm)
    assert why_not_compiled(GAUSSIAN.with_crowd(variance_spread=0.5), algorithm) == ""
