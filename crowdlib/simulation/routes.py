"""Whether a scenario and an algorithm can be simulated, and whether the algorithm is the library's own."""

import numpy as np

from .._support.checks import check_number, check_whole
from .._support.subclasses import is_ours, overrides
from ..model import GaussianQualities, Scenario, fixed_values
from ..posterior import MAX_CORRELATED_ITEMS
from ..selection.algorithm import Algorithm, check_algorithm
from ..selection.greedy import Greedy


def is_built_in(algorithm: Algorithm) -> bool:
    """Only the library's classes, with the library's rules: a subclass may override anything."""
    if isinstance(algorithm, Greedy) and (callable(algorithm.fitness) or algorithm.allocation is not None):
        return False
    return is_ours(type(algorithm))


def check_can_simulate(scenario: Scenario, algorithm: Algorithm) -> None:
    """Past these ratios, rounding would decide comparisons."""
    crowd, qualities = scenario.crowd, scenario.qualities
    check_algorithm(algorithm, scenario.items, crowd.quantizer, scenario.prior)
    scenario.prior._common_mean("a simulation, which makes its own items,")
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
