"""Holding a round: the simulated crowd answers, and the belief takes the answers in."""

from numpy.random import Generator

from ..._support.arrays import Indices
from .belief import observe_biased_batch, observe_first_batch, observe_unbiased_batch
from .crowd import answer, set_scale
from .jit import inlined, kernel, listed, merged
from .memory import (
    BUDGET,
    DECIDED,
    FIRST_SCALE,
    FULL_BELIEF,
    FULL_CROWD,
    ROUND_CAP,
    Belief,
    Record,
    Scratch,
    Simulated,
)


@inlined
def part_start(size: int, parts: int, part: int) -> int:
    """Where a part starts when `size` things are split evenly, larger parts first."""
    return part * (size // parts) + min(part, size % parts)


@inlined
def part_size(size: int, parts: int, part: int) -> int:
    return size // parts + 1 if part < size % parts else size // parts


@inlined
def split_among_workers(settings: Record, items: Indices, rng: Generator) -> int:
    """The number of workers needed. The items are shuffled if it matters who gets which."""
    if len(items) <= settings.max_per_worker:
        return 1
    if settings.bias_sd > 0 or settings.variance_spread > 0 or settings.careless_share > 0:
        for k in range(1, len(items)):
            other = int(rng.random() * (k + 1))
            items[k], items[other] = items[other], items[k]
    return (len(items) - 1) // settings.max_per_worker + 1


@inlined
def open_first_round(belief: Belief, crowd: Simulated, settings: Record) -> None:
    """Forget the last trial, and list all items in `first_order`."""
    progress = belief.progress[0]
    progress.scores = progress.workers = progress.slots = progress.kept_workers = progress.logged = 0
    progress.updates = progress.gains_used = 0
    progress.rounds = 1
    progress.stop = DECIDED
    progress.next_scan = 0
    if len(crowd) == FULL_CROWD and settings.redesign:
        set_scale(crowd, FIRST_SCALE, 0.0, 1.0)
    for i in range(settings.items):
        belief.first_order[i] = i


@listed
def start_trial(belief: Belief, crowd: Simulated, scratch: Scratch, settings: Record, rng: Generator) -> None:
    """Give every item its first score."""
    open_first_round(belief, crowd, settings)
    workers = split_among_workers(settings, belief.first_order, rng)
    for worker in range(workers):
        start = part_start(settings.items, workers, worker)
        stop = part_start(settings.items, workers, worker + 1)
        answer(belief, crowd, settings, belief.first_order[start:stop], rng)
        observe_first_batch(belief, crowd, settings, start, stop)
        belief.progress[0].workers += 1


def _score_once(belief: Belief, crowd: Simulated, settings: Record, items: Indices, rng: Generator) -> None:
    """Buy one more score for each of `items`, which may get shuffled."""
    workers = split_among_workers(settings, items, rng)
    stop = 0
    for worker in range(workers):
        start = stop
        stop = len(items) if workers == 1 else part_start(len(items), workers, worker + 1)
        answer(belief, crowd, settings, items[start:stop], rng)
        if len(belief) == FULL_BELIEF and settings.biased:
            if crowd.interrupt[0]:
                return
            observe_biased_batch(belief, crowd, settings, items[start:stop])
        else:
            observe_unbiased_batch(belief, crowd, settings, items[start:stop])
        belief.progress[0].workers += 1


score_once_inlined = inlined(_score_once)
# For loops whose rounds are long anyway, a call costs nothing and compiles faster.
score_once = kernel(_score_once)


@inlined
def affordable(belief: Belief, settings: Record, wanted: int) -> int:
    return int(min(wanted, settings.budget - belief.progress[0].scores))


@kernel
def score_as_wanted(
    belief: Belief, crowd: Simulated, settings: Record, items: Indices, rng: Generator
) -> None:
    """Buy each item's `wanted` scores, from the front as far as the budget goes. `items` is reordered."""
    count = len(items)
    promised = 0
    for i in items:
        belief.item[i].wanted = affordable(belief, settings, promised + belief.item[i].wanted) - promised
        promised += belief.item[i].wanted
    while not crowd.interrupt[0]:
        layer = 0
        for k in range(count):
            if belief.item[items[k]].wanted > 0:
                belief.item[items[k]].wanted -= 1
                items[layer], items[k] = items[k], items[layer]
                layer += 1
        if layer == 0:
            return
        count = layer
        score_once(belief, crowd, settings, items[:count], rng)


@merged
def finish_first_round(
    belief: Belief, crowd: Simulated, settings: Record, spare: Indices, rng: Generator
) -> None:
    """Buy what a first round holds beyond one score for each item."""
    if settings.first_round > settings.items:
        for i in range(settings.items):
            spare[i] = i
            belief.item[i].wanted = part_size(settings.first_round, settings.items, i) - 1
        score_as_wanted(belief, crowd, settings, spare, rng)


@inlined
def open_round(belief: Belief, crowd: Simulated, settings: Record) -> bool:
    """Count one more round if it is allowed, and otherwise note why not."""
    progress = belief.progress[0]
    if progress.scores >= settings.budget:
        progress.stop = BUDGET
    elif progress.rounds >= settings.max_rounds or crowd.interrupt[0]:
        progress.stop = ROUND_CAP
    else:
        progress.rounds += 1
    return progress.stop == DECIDED
