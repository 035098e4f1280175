"""What a verdict says besides who leads: how near the best that is, and what its probability rests on."""

from collections.abc import Sequence

from ..._support.checks import check_positive
from ..files.wording import counted, listed
from .verdict import percent


def check_within(within: float | None, top: int) -> None:
    if within is not None:
        check_positive("within", within)
        if top != 1:
            raise ValueError("`within` is about one winner, so it cannot go with `top`")


def good_enough(winner: str, chance: float, within: float) -> str:
    return f"{winner} has a probability of {percent(chance)} of being within {within:g} of the best."


def on_unscored(count: int, share: float, top: int) -> str:
    if not count:
        return ""
    if top > 1:
        return f"The items with no score, {count:,} in all, hold {percent(share)} of the chances of a place."
    which = "the item" if count == 1 else f"one of the {counted(count, 'item')}"
    return f"There is a probability of {percent(share)} that the best is {which} with no score."


def on_proxy(correlation: Sequence[float] | None) -> str:
    if correlation is None:
        return ""
    middle, low, high = correlation
    standing = "has not yet proved to tell anything"
    if low > 0 or high < 0:
        standing = "has proved useful" if low > 0 else "points the other way, and is used so"
    return (
        f"The proxy {standing}: its correlation with quality is about {middle:z.2f} "
        f"(95% interval {low:z.2f} to {high:z.2f})."
    )


def on_clique(workers: Sequence[str]) -> str:
    if not workers:
        return ""
    return (
        f"The workers {listed(workers, 5)} agree with each other far more than with the rest. If they are "
        "not independent, as runs of one model judge are not, these probabilities are too sure: take their "
        "scores out of the ratings, and give them as a proxy."
    )
