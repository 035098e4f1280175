"""The worker selection policy: as few workers as possible, each new, with batches of equal size."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import ArrayLike

from ._support.arrays import Indices, Seed
from ._support.checks import check_whole, index_vector


def assign_workers(asked: ArrayLike, max_per_worker: int | None = None, rng: Seed = None) -> list[Indices]:
    """Split the items asked in one round into batches, one for each new worker (the paper's §5.5).

    B items go at random to ⌈B / O_max⌉ workers. An item listed k times goes to k different workers: all first
    scores are split so, then all second scores, and so on.

    Args:
        asked: The numbers of the items, each listed once for every score that it is to get.
        max_per_worker: The most items in one batch (O_max), or None for no limit.
        rng: A seed or a generator, for the random split.

    Returns:
        For each worker, an array of the items in their batch.

    >>> [len(batch) for batch in assign_workers(range(10), max_per_worker=4, rng=0)]
    [4, 3, 3]
    """
    if max_per_worker is not None:
        check_whole("max_per_worker", max_per_worker, 1)
    rng = np.random.default_rng(rng)
    items, counts = np.unique(index_vector("asked", asked), return_counts=True)
    batches = []
    for done in range(counts.max(initial=0)):
        layer = rng.permutation(items[counts > done])
        workers = math.ceil(len(layer) / (max_per_worker or len(layer)))
        batches += [layer] if workers == 1 else np.array_split(layer, workers)
    return batches
