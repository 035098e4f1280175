"""Conflicts of interest: those that were declared, and workers who are entrants themselves."""

from collections.abc import Collection, Iterable
from dataclasses import replace
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from ..._support.arrays import Mask
from ..files import Ratings
from ..files.apply.rubrics import filled_in
from ..files.panels import read_conflicts
from ..files.scores import is_number
from ..files.text import split_list
from ..files.wording import counted, listed

Pairs = list[tuple[str, str]]
"""Each is a worker and an item."""


def declared(
    source: Any, encoding: str | None, workers: Collection[str], items: Collection[str], notes: list[str]
) -> Pairs:
    """The conflicts, with one name on each side. Those of names that take no part are noted."""
    if source is None:
        return []
    cells = read_conflicts(source, encoding, workers, notes.append)
    if all(who in items and what in workers and what not in items for who, what in cells):
        cells = [(who, what) for what, who in cells]  # the columns are the other way round
    pairs = [pair for who, what in cells for pair in product(_names(who, workers), _names(what, items))]
    notes += strangers([worker for worker, _ in pairs], workers, "Workers with conflicts who take no part")
    notes += strangers([item for _, item in pairs], items, "Items with conflicts that take no part")
    return pairs


def _names(cell: str, known: Collection[str]) -> list[str]:
    """A cell such as "Heron, Lynx" stands for both. A name that holds a comma itself stays whole."""
    found = [cell]
    for separator in "\n;|,":
        lists = (split_list(text, lambda piece: piece.strip() in known, separator) for text in found)
        found = [name.strip() for names in lists for name in names]
    return list(filter(None, found))


def everyone(ratings: Ratings) -> set[str]:
    """The workers, and the people behind those whose ids have several parts."""
    return {*ratings.table.get("worker", ()), *ratings._people.values()}


def people_of(ratings: Ratings) -> pd.Series:
    """Who gave each score."""
    workers = ratings.table["worker"]
    return workers.map(ratings._people) if ratings._people else workers


def impartial(ratings: Ratings, conflicts: Pairs) -> Ratings:
    """Without the scores that were given despite a conflict, and with notes on those and on own entries."""
    table = ratings.table
    if "worker" not in table:
        if conflicts and len(table):
            raise ValueError(
                "conflicts must go with ratings that say who gave each score: name the workers' column"
            )
        return ratings
    is_barred = _among(table, conflicts)
    table = table.assign(worker=people_of(ratings))
    is_barred = is_barred | _among(table, conflicts)
    is_own = _among(table, own_entries(set(table["worker"].tolist()), ratings.items)) & ~is_barred
    notes = []
    if is_barred.any():
        breaches = table[is_barred].drop_duplicates(["worker", "item"])
        pairs = listed((breaches["worker"] + " on " + breaches["item"]).tolist())
        notes.append(f"Left out {counted(int(is_barred.sum()), 'score')} given despite a conflict: {pairs}.")
        ratings = without_rows(ratings, is_barred)
    if is_own.any():
        voters = listed(np.unique(table["worker"][is_own]).tolist())
        notes.append(
            f"Workers who scored their own entry: {voters}. To leave that out, list it in `conflicts`."
        )
    return replace(ratings, warnings=(*ratings.warnings, *notes))


def _among(table: pd.DataFrame, pairs: Pairs) -> Mask:
    if not pairs:  # the usual case, and indexing a large table is slow
        return np.zeros(len(table), bool)
    return pd.MultiIndex.from_frame(table[["worker", "item"]]).isin(pairs)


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


def _loosely(name: str) -> str:
    return " ".join(name.casefold().split())
