"""Conflicts of interest: those that were declared, and workers who are entrants themselves."""

from collections.abc import Collection, Iterable
from dataclasses import replace

import numpy as np
import pandas as pd

from ..._arrays import Mask
from ..files import Ratings
from ..files.apply.rubrics import filled_in
from ..files.scores import is_number
from ..files.wording import counted, listed

Pairs = list[tuple[str, str]]
"""Each is a worker and an item."""


def without_conflicts(ratings: Ratings, conflicts: Pairs) -> Ratings:
    """The ratings with a warning in place of the scores that were given despite a conflict."""
    table = ratings.table
    if not conflicts or table.empty:
        return ratings
    if "worker" not in table:
        raise ValueError(
            "conflicts must go with ratings that say who gave each score: name the workers' column"
        )
    is_barred = pd.MultiIndex.from_frame(table[["worker", "item"]]).isin(conflicts)
    if not is_barred.any():
        return ratings
    breaches = table[is_barred].drop_duplicates(["worker", "item"])
    pairs = (breaches["worker"] + " on " + breaches["item"]).tolist()
    note = f"Left out {counted(int(is_barred.sum()), 'score')} given despite a conflict: {listed(pairs)}."
    return replace(without_rows(ratings, is_barred), warnings=(*ratings.warnings, note))


def without_rows(ratings: Ratings, unwanted: Mask) -> Ratings:
    table = ratings.table[~unwanted].reset_index(drop=True)
    criteria = None if ratings.criteria is None else ratings.criteria[~unwanted].reset_index(drop=True)
    if criteria is not None and ratings.weights and len(table):  # a mark that goes may have filled a blank
        item = table.groupby([role for role in ("group", "item") if role in table]).ngroup()
        worker = pd.factorize(table["worker"])[0] if "worker" in table else np.zeros(len(table))
        filled = filled_in(criteria, np.asarray(item, np.intp), np.asarray(worker, np.intp))
        table["score"] = filled.fillna(0).to_numpy() @ ratings.weights
    rows = None if ratings.rows is None else ratings.rows[~unwanted]
    return replace(ratings, table=table, criteria=criteria, rows=rows)


def unknown_names(conflicts: Pairs, workers: Iterable[str], items: Iterable[str]) -> list[str]:
    return [
        *strangers([worker for worker, _ in conflicts], workers, "Workers with conflicts who take no part"),
        *strangers([item for _, item in conflicts], items, "Items with conflicts that take no part"),
    ]


def strangers(found: Collection[str], known: Iterable[str], what: str) -> list[str]:
    """Names that are not known. One in another spelling would let a conflict or a repeat slip through."""
    known = set(known) if len(found) else set()
    unknown = sorted(set(found) - known)
    spellings = {_loosely(name): name for name in known}
    for name in unknown:
        if twin := spellings.get(_loosely(name)):
            raise ValueError(f"{name!r} and {twin!r} seem to be the same: spell them alike")
    return [f"{what}: {listed(unknown)}."] if unknown else []


def own_entries(workers: Iterable[str], items: Iterable[str]) -> Pairs:
    """The workers who have an item's name, each with that item. Worker 3 need not be item 3."""
    by_name = {_loosely(item): item for item in items}
    shared = (worker for worker in workers if _loosely(worker) in by_name and not is_number(worker))
    return [(worker, by_name[_loosely(worker)]) for worker in shared]


def own_vote_notes(ratings: Ratings) -> list[str]:
    table = ratings.table
    if "worker" not in table or not (own := own_entries(set(table["worker"].tolist()), ratings.items)):
        return []
    is_own = pd.MultiIndex.from_frame(table[["worker", "item"]]).isin(own)
    voters = np.unique(table["worker"][is_own]).tolist()
    note = f"Workers who scored their own entry: {listed(voters)}. To leave that out, list it in `conflicts`."
    return [note] if voters else []


def _loosely(name: str) -> str:
    return " ".join(name.casefold().split())
