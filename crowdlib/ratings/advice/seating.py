"""Who scores what. A *seating* is two arrays, with an item and a worker for each score."""

import math
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components, maximum_flow

from ..._support.arrays import Indices, Mask

_SHUFFLES = 8
_MOST_LINKING_TRIES = 200


class Seating(NamedTuple):
    item: Indices
    worker: Indices


NOBODY = Seating(np.empty(0, np.intp), np.empty(0, np.intp))


def among_new_workers(wanted: Indices, max_per_worker: int, rng: np.random.Generator) -> Seating:
    """As few workers as possible, with equal loads, and none with one item twice."""
    counts = np.bincount(wanted)
    workers = max(counts.max(initial=0), math.ceil(len(wanted) / max_per_worker))
    order = rng.permutation(len(counts))
    # Dealt round the table, an item's scores go to neighbours, and so to different workers.
    dealt = Seating(np.repeat(order, counts[order]), np.arange(len(wanted)) % max(workers, 1))
    return mixed(dealt, None, rng)


def most_that_fit(counts: Indices, allowed: Mask, room: Indices, taken: Mask) -> Mask:
    """Add to the pairs `taken` by a maximum flow from items to workers. Nobody's total falls.

    `allowed` and `taken` have a row for each item and a column for each worker. An item gets at most its
    count, and a worker at most their room.
    """
    items, workers = allowed.shape
    source = items + workers
    sink = items + workers + 1
    free = np.nonzero(allowed & ~taken)
    used = np.nonzero(taken)
    # A pair that is taken can be given up again, which is an edge backwards.
    starts = [np.full(items, source), free[0], items + used[1], items + np.arange(workers)]
    ends = [np.arange(items), items + free[1], used[0], np.full(workers, sink)]
    sizes = [counts - taken.sum(axis=1), np.ones(len(free[0]) + len(used[0])), room - taken.sum(axis=0)]
    edges = (np.concatenate(starts).astype(np.int32), np.concatenate(ends).astype(np.int32))
    network = sparse.csr_array((np.concatenate(sizes).astype(np.int32), edges), (sink + 1, sink + 1))
    change = maximum_flow(network, source, sink).flow[:items, items:source].toarray()
    return (taken + change) > 0


def evenly(counts: Indices, allowed: Mask, room: Indices, past_load: Indices) -> Mask:
    """Seat counts that are known to fit, by raising all loads together until each worker is full.

    Where the scores do not divide evenly, those who have done least so far get one more.
    """
    taken, active = np.zeros_like(allowed), np.argsort(past_load, kind="stable")
    step = int(counts.sum())
    may_favour = True
    while left := int(counts.sum() - taken.sum()):
        load = taken.sum(axis=0)
        active = active[load[active] < room[active]]
        lowest = active[load[active] == load[active].min()]
        longest = min(left // len(active), (room - load)[active].min()) if len(lowest) == len(active) else 1
        step = max(min(step, longest), 1)
        raised = lowest[:left] if may_favour else lowest
        limit = load + step * np.isin(np.arange(len(room)), raised)
        grown = most_that_fit(counts, allowed, limit, taken)
        is_stuck = grown.sum(axis=0) < limit
        if is_stuck.any() and step > 1:  # a long step might let one worker take another's only items
            step //= 2
            continue
        if is_stuck.any() and len(raised) < len(lowest):
            may_favour = False
        taken = grown
        active = active[~is_stuck[active]]
        step = 2 * step
    return taken


def mixed(seating: Seating, allowed: Mask | None, rng: np.random.Generator) -> Seating:
    """Swap workers between random pairs of scores, which keeps every count and load.

    Workers then share items with many others, and so their biases can be told apart.
    """
    item = seating.item
    if len(item) < 2:
        return seating
    worker = seating.worker.copy()
    width = worker.max(initial=0) + 1
    half = len(item) // 2
    for _ in range(_SHUFFLES):
        one, other = rng.permutation(len(item))[: 2 * half].reshape(2, half)
        new_items = item[np.stack([one, other])]
        new_workers = worker[np.stack([other, one])]
        pairs = np.concatenate([(new_items * width + new_workers).ravel(), item * width + worker])
        _, which, times = np.unique(pairs, return_inverse=True, return_counts=True)
        is_free = (times[which[: 2 * half]] == 1).reshape(2, half)
        if allowed is not None:
            is_free &= allowed[new_items, new_workers]
        swap = is_free.all(axis=0)
        worker[one[swap]], worker[other[swap]] = new_workers[:, swap]
    return Seating(item, worker)


def linked(seating: Seating, past: Seating, allowed: Mask | None, rng: np.random.Generator) -> Seating:
    """Make further swaps that join groups of workers who share no item, now or in the `past`."""
    item = seating.item
    if len(item) < 2:
        return seating
    worker = seating.worker.copy()
    island = islands(seating, past)
    for _ in range(_MOST_LINKING_TRIES if len(item) < 100_000 else 0):
        # Only a score of an item with several can be spared where it is.
        spare = np.flatnonzero(np.bincount(np.concatenate([item, past.item]))[item] > 1)
        if len(np.unique(island)) <= 1 or not len(spare):
            break
        one = rng.choice(spare)
        fits = island != island[one]
        if allowed is not None:
            fits &= allowed[item[one], worker] & allowed[item, worker[one]]
        if fits.any():
            other = rng.choice(np.flatnonzero(fits))
            swapped = worker.copy()
            swapped[[one, other]] = worker[[other, one]]
            # A swap that does no harm is kept too, since it may open the way for one that helps.
            if len(np.unique(after := islands(Seating(item, swapped), past))) <= len(np.unique(island)):
                worker, island = swapped, after
    return Seating(item, worker)


def islands(seating: Seating, past: Seating) -> Indices:
    """For each new score, a number that it shares with those that a chain of items and workers reaches."""
    item = np.concatenate([seating.item, past.item])
    worker = np.concatenate([seating.worker, past.worker])
    items = item.max(initial=0) + 1
    size = items + worker.max(initial=0) + 1
    graph = sparse.csr_array((np.ones(len(item)), (item, items + worker)), (size, size))
    return connected_components(graph, directed=False)[1][seating.item]
