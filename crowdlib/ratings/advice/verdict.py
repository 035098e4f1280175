"""A contest's result in a sentence."""

import numpy as np
import pandas as pd

from ..._ties import TIE, first_best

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


def verdict(items: pd.DataFrame, top: int, linked: bool) -> str:
    """`items` are best first. Unless they are `linked` by shared workers, nothing about them is clear."""
    names, chances = items["item"].to_numpy(), items["p_best"].to_numpy()
    if len(names) == 1:
        return f"{names[0]} is the only item, so it wins."
    caveat = "" if linked else f" {_UNLINKED}"
    if top > 1:
        return _of_several(chances, min(top, len(names)), linked) + caveat

    likeliest = first_best(chances)
    chance = f"a probability of {percent(chances[likeliest])} of being the best"
    if len(tied := _tied_with(items, likeliest)) > 1:
        return f"There is a tie: {_and(names[tied])} each have {chance}.{caveat}"
    if chances[likeliest] >= CLEAR and linked:
        return f"{names[likeliest]} is the clear winner, with {chance}."
    rival = first_best(np.where(np.arange(len(names)) == likeliest, -1, chances))
    standing = f"{names[likeliest]} has {chance}, and {names[rival]} has {percent(chances[rival])}."
    if linked:
        return f"There is no clear winner: {standing}"
    return f"There is no clear winner. {_UNLINKED} At face value, {standing}"


def _of_several(chances: np.ndarray, top: int, linked: bool) -> str:
    sure = int((chances[:top] >= CLEAR).sum())
    state = "clear: all" if sure == top and linked else f"not clear yet: {sure}"
    verb = "has" if sure == 1 else "have"
    return f"The best {top} are {state} of them {verb} a probability of {CLEAR:.0%} or more."


def _tied_with(items: pd.DataFrame, position: int) -> np.ndarray:
    quality, chance = items["quality"].to_numpy(), items["p_best"].to_numpy()
    is_as_good = np.abs(quality - quality[position]) <= TIE * np.ptp(quality)
    return np.flatnonzero(is_as_good & (np.abs(chance - chance[position]) <= TIE))


def _and(names: np.ndarray) -> str:
    if len(names) > _MOST_NAMED:
        return f"{', '.join(names[: _MOST_NAMED - 1])} and {len(names) - _MOST_NAMED + 1:,} more"
    return f"{', '.join(names[:-1])} and {names[-1]}"
