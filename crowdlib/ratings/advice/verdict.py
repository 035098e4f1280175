"""A contest's result in a sentence."""

import numpy as np
import pandas as pd

from ..._support.ties import TIE, first_best
from ..files.wording import as_shown, quoted
from .upsets import Upset

CLEAR = 0.95
_MOST_NAMED = 3
_UNLINKED = "Some items share no worker with the rest, so they cannot be compared safely."


def percent(probability: float) -> str:
    """Rounded down, so that 94.8% does not read as clear. Sampling cannot show certainty at either end."""
    if probability > 0.99:
        return "over 99%"
    if probability < 0.01:
        return "under 1%"
    return f"{int(100 * probability + 1e-9)}%"


def verdict(items: pd.DataFrame, top: int, linked: bool, upset: Upset | None, workers: int) -> str:
    """`items` are best first. Nothing is clear with an `upset`, or unless workers have `linked` them."""
    names, chances = items["item"].to_numpy(), items["p_best"].to_numpy()
    if len(names) == 1:
        return f"{as_shown(names[0])} is the only item, so it wins."
    caveat = "" if linked else f" {_UNLINKED}"
    if top > 1:
        standing = _of_several(items, min(top, len(names)), is_safe=linked and upset is None)
        return standing + _fragility(upset, top, workers) + caveat

    likeliest = first_best(chances)
    leader = as_shown(names[likeliest])
    chance = f"a probability of {percent(chances[likeliest])} of being the best"
    if len(tied := _tied_with(items, likeliest)) > 1:
        return f"There is a tie: {_and(names[tied])} each have {chance}.{caveat}"
    fragility = _fragility(upset, top, workers) if upset and upset.falls == names[likeliest] else ""
    if chances[likeliest] >= CLEAR and linked and not fragility:
        return f"{leader} is the clear winner, with {chance}."
    rival = first_best(np.where(np.arange(len(names)) == likeliest, -1, chances))
    standing = (
        f"{leader} has {chance}, and {as_shown(names[rival])} has {percent(chances[rival])}.{fragility}"
    )
    if linked:
        return f"There is no clear winner: {standing}"
    return f"There is no clear winner. {_UNLINKED} At face value, {standing}"


def _fragility(upset: Upset | None, top: int, workers: int) -> str:
    if upset is None:
        return ""
    subject = "The lead" if top == 1 else "The choice"
    if workers == 1:
        return f" {subject} rests on one worker, who gave all the scores."
    rises, falls = as_shown(upset.rises), as_shown(upset.falls)
    change = "lead" if top == 1 else f"take the place of {falls}"
    if upset.ties:
        change = f"draw level with {falls}"
    whom = f"worker: without {quoted(upset.worker)}" if workers else f"score: without {upset.worker}"
    return f" {subject} rests on one {whom}, {rises} would {change}."


def _of_several(items: pd.DataFrame, top: int, is_safe: bool) -> str:
    sure = int((items["p_best"].to_numpy()[:top] >= CLEAR).sum())
    state = "clear: all" if sure == top and is_safe else f"not clear yet: {sure}"
    verb = "has" if sure == 1 else "have"
    standing = f"The best {top} are {state} of them {verb} a probability of {CLEAR:.0%} or more."
    tied = _tied_with(items, top - 1)
    if tied[-1] < top:
        return standing
    return (
        f"{standing} There is a tie for place {tied[0] + 1}, between {_and(items['item'].to_numpy()[tied])}."
    )


def _tied_with(items: pd.DataFrame, position: int) -> np.ndarray:
    quality, chance = items["quality"].to_numpy(), items["p_best"].to_numpy()
    is_as_good = np.abs(quality - quality[position]) <= TIE * np.ptp(quality)
    return np.flatnonzero(is_as_good & (np.abs(chance - chance[position]) <= TIE))


def _and(items: np.ndarray) -> str:
    names = list(map(as_shown, items))
    if len(names) > _MOST_NAMED:
        return f"{', '.join(names[: _MOST_NAMED - 1])} and {len(names) - _MOST_NAMED + 1:,} more"
    return f"{', '.join(names[:-1])} and {names[-1]}"
