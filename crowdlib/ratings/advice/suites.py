"""Regroup a batch for a platform that cuts its rows into *suites* of one size, as Toloka does."""

import numpy as np
import pandas as pd

from ..._support.arrays import Indices
from .seating import NOBODY, Seating, linked, mixed


def in_suites(tasks: pd.DataFrame, seed: int) -> pd.DataFrame:
    """The same scores in tasks of one size, none with an item twice. Only the last may be shorter."""
    sizes = tasks["task"].value_counts()
    if sizes.nunique() <= 1:
        return tasks
    item, names = pd.factorize(tasks["item"])
    counts = np.bincount(item)
    size = _suite_size(counts, int(sizes.max()))
    full, rest = divmod(len(item), size)
    # Dealt round the table, the most wanted items first. The short suite drops out once it is full.
    order = np.argsort(-counts, kind="stable")
    suite = np.concatenate([np.arange(full + 1 if lap < rest else full) for lap in range(size)])
    rng = np.random.default_rng(seed)
    seating = linked(mixed(Seating(np.repeat(order, counts[order]), suite), None, rng), NOBODY, None, rng)

    rows = np.lexsort((rng.random(len(item)), seating.worker))
    stem = tasks["task"].iloc[0].rpartition("-")[0]
    labels = [f"{stem}-{number + 1}" for number in seating.worker[rows]]
    return pd.DataFrame({"task": labels, "item": names[seating.item[rows]]}, dtype=str)


def _suite_size(counts: Indices, largest: int) -> int:
    """The largest size at which no item has more scores than there are suites with room for it."""
    scores = int(counts.sum())

    def fits(size: int) -> bool:
        full, rest = divmod(scores, size)
        return bool(counts.max() <= full + 1 and (counts == full + 1).sum() <= rest)

    size = next(filter(fits, range(largest, 0, -1)))
    # A last suite of one item would be lost in its worker's bias.
    avoids_single = size > 2 and scores % size == 1 and scores % (size - 1) != 1
    return size - 1 if avoids_single else size
