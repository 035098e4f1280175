import inspect
from typing import get_type_hints

import pytest

import crowdlib as cl
from crowdlib.simulation.options import Options, SimulationKeywords

FUNCTIONS = [cl.simulate, cl.sweep, cl.sweep_budgets, cl.best_threshold, cl.scores_needed]


def test_editors_see_the_options_that_there_are():
    assert get_type_hints(SimulationKeywords) == get_type_hints(Options)


@pytest.mark.parametrize("function", FUNCTIONS)
def test_help_lists_the_options_with_their_defaults(function):
    assert inspect.signature(function).parameters["estimator"].default == "count"


@pytest.mark.parametrize("function", FUNCTIONS)
def test_a_mistyped_keyword_gets_a_suggestion(function):
    with pytest.raises(TypeError, match=rf"^{function.__name__}\(\) .* 'trails'. Did you mean 'trials'\?"):
        function(cl.Scenario.spaced(4, 1), trails=10)
