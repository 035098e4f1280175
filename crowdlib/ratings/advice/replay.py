"""Replaying contests on scores that real people gave."""

from typing import Any, Unpack

from ..._support.checks import check_whole
from ..._support.docstrings import inherits_args
from ..._support.keywords import passes_on
from ...model import Crowd, RecordedQualities, Scenario
from ..files import read_ratings
from ..files.request import ReadingOptions


@inherits_args(read_ratings)
@passes_on()
def replay_scenario(
    ratings: Any,
    *,
    mean: float,
    quality_sd: float,
    noise_sd: float,
    min_scores: int = 2,
    allow_empty: bool = False,
    **options: Unpack[ReadingOptions],
) -> Scenario:
    """A scenario in which each new score is one of the item's real ones, drawn without replacement.

    An item's true quality is the mean of all its scores. For a fair replay, estimate the three
    parameters from other ratings than these. The paper has no replay.

    Args:
        ratings: A DataFrame, the path of a file, or `Ratings`.
        mean: The mean quality that the algorithms are told.
        quality_sd: Likewise, the qualities' standard deviation.
        noise_sd: Likewise, a score's. Each comes from another person, so include their biases.
        min_scores: Items with fewer scores are left out.

    Returns:
        A scenario for `simulate`.
    """
    check_whole("min_scores", min_scores, 1)
    by_item = read_ratings(ratings, allow_empty=allow_empty, **options).table.groupby("item")["score"]
    pools = [scores.to_numpy() for _, scores in by_item if len(scores) >= min_scores]
    if len(pools) < 2:
        raise ValueError(
            f"a replay needs two items with {min_scores} scores or more, but there are {len(pools)}"
        )
    return Scenario(RecordedQualities(pools, mean=mean, sd=quality_sd), Crowd(noise_sd=noise_sd))
