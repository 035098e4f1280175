"""A sweep's table carries each row's replicates out of sight, so that curves can be compared in pairs.

A *replicate* is the row's estimate with one batch of trials left out. They are kept in ``table.attrs`` as
text, which pandas copies for free and can save, under the row's own values, which survive sorting.
"""

import json
from collections.abc import Iterable, Sequence
from functools import lru_cache

import numpy as np
import pandas as pd

from .._arrays import Floats

_ATTRIBUTE = "crowdlib replicates"


def attach_replicates(table: pd.DataFrame, rows: Sequence[dict[str, list[float]] | None]) -> pd.DataFrame:
    if found := {key: row for key, row in zip(_keys(table), rows, strict=True) if row}:
        table.attrs[_ATTRIBUTE] = json.dumps(found)
    return table


def merge_replicates(table: pd.DataFrame, parts: Iterable[pd.DataFrame]) -> pd.DataFrame:
    """Give a table the replicates of the parts that it was stacked from."""
    if members := [part.attrs[_ATTRIBUTE][1:-1] for part in parts if _ATTRIBUTE in part.attrs]:
        table.attrs[_ATTRIBUTE] = "{" + ", ".join(members) + "}"
    return table


def replicates_of(table: pd.DataFrame, column: str) -> list[Floats | None]:
    """Each row's replicates of "error" or "scores_per_item", or None where it has none."""
    if _ATTRIBUTE not in table.attrs or not {"error", "scores_per_item"} <= set(table):
        return [None] * len(table)
    found = _parse(table.attrs[_ATTRIBUTE])
    return [found.get(key, {}).get(column) for key in _keys(table)]


def _keys(table: pd.DataFrame) -> list[str]:
    return [f"{error} {cost}" for error, cost in zip(table["error"], table["scores_per_item"], strict=True)]


@lru_cache(maxsize=64)
def _parse(text: str) -> dict[str, dict[str, Floats]]:
    return {
        key: {name: np.array(values) for name, values in row.items()} for key, row in json.loads(text).items()
    }
