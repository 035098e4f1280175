"""A named panel: who may still score what, and how a round's scores are shared among them."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..._support.arrays import Floats, Indices, Mask
from ..files import Ratings
from ..files.wording import counted, listed
from .interests import own_entries, strangers
from .seating import Seating, evenly, islands, linked, mixed, most_that_fit

_MOST_PAIRS = 50_000_000
_PRIORITY_STEPS = 4


@dataclass(frozen=True, eq=False)
class Panel:
    items: pd.Index
    workers: pd.Index
    allowed: Mask
    """Whether each item may go to each worker: no conflict, no score yet, and capacity left."""
    capacity_left: Indices
    past_load: Indices
    past: Seating
    notes: list[str]

    @classmethod
    def of(
        cls,
        capacities: dict[str, int | None],
        conflicts: list[tuple[str, str]],
        names: list[str],
        ratings: Ratings,
    ) -> "Panel":
        items = pd.Index(names, dtype=object)
        workers = pd.Index(sorted(capacities), dtype=object)
        if len(items) * len(workers) > _MOST_PAIRS:
            raise ValueError(f"the panel's size times the number of items must be at most {_MOST_PAIRS:,}")
        scores = ratings.table
        if len(scores) and "worker" not in scores:
            raise ValueError(
                "with a panel, the ratings must say who gave each score: keep the column 'worker'"
            )
        done = scores.reindex(columns=["item", "worker"]).astype(object).drop_duplicates()
        abstained = pd.DataFrame(list(ratings.abstentions), columns=["worker", "item"], dtype=object)
        members = {worker: person for worker, person in ratings._people.items() if worker not in capacities}
        for pairs in (done, abstained) if members else ():
            pairs["worker"] = [members.get(worker, worker) for worker in pairs["worker"]]
        own = own_entries(workers, names)
        barred = pd.DataFrame(conflicts + own, columns=["worker", "item"], dtype=object)
        notes = strangers(done["worker"], workers, "Workers with scores who are not on the panel")
        if own:
            notes.append(f"Workers with an item's name are not given that item: {listed(dict(own))}.")

        past_load = np.asarray(done["worker"].value_counts().reindex(workers, fill_value=0), np.intp)
        capacity = np.array([np.inf if capacities[name] is None else capacities[name] for name in workers])
        capacity_left = np.clip(capacity - past_load, 0, len(items)).astype(np.intp)
        allowed = np.tile(capacity_left > 0, (len(items), 1))
        past = _positions(done, items, workers)
        allowed[past] = False
        allowed[_positions(pd.concat([barred, abstained]), items, workers)] = False
        return cls(items, workers, allowed, capacity_left, past_load, past, notes)

    @property
    def room(self) -> Floats:
        return self.allowed.sum(axis=1).astype(float)

    @property
    def scores_left(self) -> int:
        return int(np.minimum(self.capacity_left, self.allowed.sum(axis=0)).sum())

    def check_can_give(self, owed: Indices) -> None:
        """Refuse, naming the cause, unless each item can get the scores that it is owed."""
        if len(short := np.flatnonzero(owed > self.room)):
            first = short[0]
            raise ValueError(
                f"{listed(self.items[short])} cannot get enough scores: {self.items[first]!r} needs "
                f"{owed[first]} more, but only {counted(int(self.room[first]), 'worker')} may give one. "
                "The others have a conflict, have scored it, or have reached their capacity"
            )
        taken = most_that_fit(owed, self.allowed, self.capacity_left, np.zeros_like(self.allowed))
        if len(short := np.flatnonzero(taken.sum(axis=1) < owed)):
            full = self.workers[np.flatnonzero((self.allowed & ~taken)[short].any(axis=0))]
            lacking = counted(int(owed.sum() - taken.sum()), "score")
            raise ValueError(
                f"the panel is {lacking} short of what every item must get, for example for "
                f"{listed(self.items[short])}: raise the capacity of {listed(full)}, or add a worker"
            )

    def seat(self, wanted: Indices, owed: int, rng: np.random.Generator) -> Seating:
        """Seat as much of a want as fits. Its first `owed` scores come before all others."""
        taken = np.zeros_like(self.allowed)
        for end in np.unique(np.linspace(min(owed, len(wanted)), len(wanted), _PRIORITY_STEPS).astype(int)):
            counts = np.bincount(wanted[:end], minlength=len(self.items))
            taken = most_that_fit(counts, self.allowed, self.capacity_left, taken)
        taken = evenly(taken.sum(axis=1), self.allowed, self.capacity_left, self.past_load)
        seating = mixed(Seating(*np.nonzero(taken)), self.allowed, rng)
        seating = linked(seating, self.past, self.allowed, rng)
        if (groups := len(np.unique(islands(seating, self.past)))) > 1:
            self.notes.append(f"The panel still falls into {groups:,} groups that share no item.")
        return seating


def _positions(pairs: pd.DataFrame, items: pd.Index, workers: pd.Index) -> Seating:
    item = items.get_indexer(pd.Index(pairs["item"]))
    worker = workers.get_indexer(pd.Index(pairs["worker"]))
    known = (item >= 0) & (worker >= 0)
    return Seating(item[known], worker[known])
