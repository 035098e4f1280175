"""What reading a ratings file gives."""

from dataclasses import dataclass, field

import pandas as pd

from ..._arrays import Indices
from .choices import Choice, Options


@dataclass(frozen=True, eq=False)
class Ratings:
    """Scores read from a file or a DataFrame, and an account of how they were read."""

    table: pd.DataFrame
    """The usable scores in file order, as `item`, `worker` and `group` (if there are any), and `score`."""
    items: tuple[str, ...]
    """Every item in order of first appearance, including those without a usable score."""
    description: str
    """The layout, the columns used, and what was skipped and why."""
    warnings: tuple[str, ...] = ()
    groups: tuple[str, ...] = ()
    """If there are groups, that of each of `items`."""
    criteria: pd.DataFrame | None = None
    """For a rubric, the criteria that each row of `table` adds up."""
    rows: Indices | None = field(default=None, repr=False)
    """The row of the source that each score came from."""
    alternatives: tuple[Choice, ...] = ()
    """Other readings that the source allows."""
    abstentions: tuple[tuple[str, str], ...] = ()
    """The pairs of a worker and an item that have one of the `missing` values in place of a score."""
    weights: tuple[float, ...] = ()
    """The weight of each column of `criteria`."""
    _read_with: Options = field(default_factory=dict, repr=False)
