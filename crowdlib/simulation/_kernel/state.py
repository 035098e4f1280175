"""A Gaussian vector that grows and shrinks at its end, and whose covariance is updated lazily.

A score subtracts gain·gainᵀ from the covariance. Most rows are never read again, so the gains are only
written down, and a row catches up with them when it is needed.
"""

from ..._support.arrays import Floats
from .jit import inlined, kernel
from .memory import Belief, Records


@inlined
def add_slot(belief: Belief, mean: float, variance: float) -> int:
    """Append a variable that is independent of the others."""
    progress = belief.progress[0]
    slot = progress.slots
    progress.slots += 1
    belief.mean[slot] = belief.slot[slot].mean_at_scan = mean
    belief.slot[slot].updates = progress.updates
    for other in range(slot):
        belief.covariance[slot, other] = belief.covariance[other, slot] = 0.0
    belief.covariance[slot, slot] = variance
    return slot


@inlined
def drop_last_slot(belief: Belief) -> None:
    """Integrate the last variable out. The next one takes its place, so old gains must not reach it."""
    progress = belief.progress[0]
    progress.slots -= 1
    number = progress.updates - 1
    while number >= 0 and belief.update[number].length > progress.slots:
        belief.update[number].length = progress.slots
        number -= 1


@inlined
def catch_up(belief: Belief, slot: int) -> None:
    """Bring a row of the covariance up to date."""
    done = belief.slot[slot].updates
    due = belief.progress[0].updates
    if done < due:
        _subtract_gains(belief.covariance[slot], slot, belief.update[done:due], belief.gains)
        belief.slot[slot].updates = due


@kernel
def _subtract_gains(row: Floats, slot: int, updates: Records, gains: Floats) -> None:
    for number in range(len(updates)):
        gain = gains[updates[number].start : updates[number].start + updates[number].length]
        factor = gain[slot]
        for other in range(len(gain)):
            row[other] -= factor * gain[other]


@inlined
def next_gain(belief: Belief) -> int:
    """Make room in `gains` for the next update, and say where."""
    progress = belief.progress[0]
    if progress.updates == len(belief.update) or progress.gains_used + progress.slots > len(belief.gains):
        _catch_up_all(belief)
    return progress.gains_used


@inlined
def apply_gain(belief: Belief, gain: Floats, scale: float, innovation: float) -> None:
    """A Kalman update, from a score's covariance with the state (`gain`), its 1/sd, and its z-score."""
    progress = belief.progress[0]
    for slot in range(len(gain)):
        gain[slot] *= scale
        belief.mean[slot] += gain[slot] * innovation
    update = belief.update[progress.updates]
    update.start = progress.gains_used
    update.length = len(gain)
    progress.updates += 1
    progress.gains_used += len(gain)


@kernel
def _catch_up_all(belief: Belief) -> None:
    progress = belief.progress[0]
    for slot in range(progress.slots):
        catch_up(belief, slot)
        belief.slot[slot].updates = 0
    progress.updates = progress.gains_used = 0
