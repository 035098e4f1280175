"""The least error that any rule can have at a given cost.

Two arguments each give a bound. `duel` counts what it takes to order the best two items, and `single_item`
also what it takes to find them.
"""

import numpy as np

from .._support.checks import check_number
from .._support.subclasses import check_no_overrides
from ..model import GaussianQualities, RecordedQualities, Scenario, fixed_values
from . import duel, single_item


def least_error(scenario: Scenario, scores_per_item: float) -> float:
    """A lower bound on the error of every rule that spends this many scores per item on average.

    It holds for rules that score each item at least once, and know nothing but the scores and the model. The
    genie knows more, so among Gaussian qualities it may get below. Bias, scales and careless workers only
    hide information, so the bound holds with those too. It is ours, and the book derives it.

    Args:
        scenario: A `Scenario`, for its items and its crowd.
        scores_per_item: The mean cost (M̄/N), at least 1.

    Returns:
        An error probability that no such rule gets below.

    Raises:
        ValueError: Where the proof fails, as it does with a tie for the best item, workers of unequal noise,
            recorded scores, or qualities or a crowd of your own.

    >>> round(least_error(Scenario.spaced(256, gap_over_noise=0.5), 1.1), 3)
    0.026
    """
    check_number("scores_per_item", scores_per_item, 1, 1e6)
    qualities, crowd = scenario.qualities, scenario.crowd
    check_no_overrides("the bound", qualities, crowd)
    if isinstance(qualities, RecordedQualities):
        raise ValueError("the bound needs Gaussian noise, which recorded scores do not have")
    if crowd.variance_spread:
        raise ValueError("the bound needs equal noise: with a variance_spread, some scores would tell more")

    later_scores = (scores_per_item - 1) * scenario.items
    if isinstance(qualities, GaussianQualities):
        contest = (scenario.items, qualities.sd / crowd.noise_sd, later_scores)
        return max(duel.among_gaussians(*contest), single_item.among_gaussians(*contest))
    second, best = np.sort(fixed_values(qualities))[-2:]
    if second == best:
        raise ValueError("the bound needs a single best item, but several share the top")
    return duel.at_a_gap((best - second) / crowd.noise_sd, later_scores)
