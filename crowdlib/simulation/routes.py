"""Whether a scenario and an algorithm can be simulated, and which of the two loops runs them."""

import numpy as np

from .._support.checks import check_number, check_whole
from .._support.subclasses import overrides
from ..model import GaussianQualities, Scenario, fixed_values
from ..posterior import MAX_CORRELATED_ITEMS
from ..selection.algorithm import Algorithm, check_algorithm
from ..selection.baselines import Tournament, Uniform
from ..selection.greedy import GKA, GKE, GRA, Genie, Greedy
from ..selection.rivals import OCBA, KnowledgeGradient, TopTwoThompson
from ..selection.schedules import BatchedGKA, FixedSchedule, SequentialHalving
from ..selection.staged import Staged
from ..selection.top_k import TopK

_GREEDY = (Greedy, GKA, GKE, GRA, Genie)
_SAMPLING_RULES = (TopTwoThompson, KnowledgeGradient, OCBA)
_OTHERS = (Tournament, Uniform, TopK, Staged, SequentialHalving, FixedSchedule, BatchedGKA)


def is_built_in(algorithm: Algorithm) -> bool:
    """Only the library's classes, with the library's rules: a subclass may override anything."""
    if isinstance(algorithm, Greedy) and (callable(algorithm.fitness) or algorithm.allocation is not None):
        return False
    return type(algorithm) in (*_GREEDY, *_SAMPLING_RULES, *_OTHERS)


def why_not_compiled(scenario: Scenario, algorithm: Algorithm) -> str:
    """What only the readable loop can do; empty if the compiled one would do just the same."""
    if found := overrides(scenario, *scenario._true_model):
        return f"{found[0]} is your own"
    if not is_built_in(algorithm):
        return f"{algorithm.label} is a rule of your own"
    if isinstance(algorithm, _SAMPLING_RULES) and algorithm._believed(scenario.prior).bias_sd > 0:
        return f"{algorithm.label} is not compiled with estimated bias"
    if isinstance(algorithm, Greedy) and not algorithm.stop_on_accuracy:
        return "stop_on_accuracy=False is not compiled"
    if isinstance(algorithm, Greedy) and algorithm.expected_careless and algorithm.fitness == "exact":
        return "the exact fitness is not compiled with expected_careless"
    return ""


def check_can_simulate(scenario: Scenario, algorithm: Algorithm) -> None:
    """Past these ratios, rounding would decide comparisons."""
    crowd, qualities = scenario.crowd, scenario.qualities
    check_algorithm(algorithm, scenario.items, crowd.quantizer, scenario.prior)
    check_number("bias_sd / noise_sd", crowd.bias_sd / crowd.noise_sd, 0, 1e3)
    if algorithm.assumed_noise_sd is not None:
        check_number("assumed_noise_sd / noise_sd", algorithm.assumed_noise_sd / crowd.noise_sd, 1e-2, 1e2)
    if isinstance(qualities, GaussianQualities):
        check_number("quality_sd / noise_sd", qualities.sd / crowd.noise_sd, 1e-3, 1e6)
    elif not overrides(qualities):
        largest = np.abs(fixed_values(qualities)).max()
        check_number("the largest quality / noise_sd", largest / crowd.noise_sd, 0, 1e9)
    if crowd.bias_sd > 0 and not algorithm.ignore_bias:
        check_number("bias_sd / noise_sd, unless 0,", crowd.bias_sd / crowd.noise_sd, 1e-100, 1e3)
        if not algorithm._expected_careless:  # that loop keeps no covariance of the items
            check_whole("items, when bias is estimated,", scenario.items, 2, MAX_CORRELATED_ITEMS)
