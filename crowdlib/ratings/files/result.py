"""What reading a ratings file gives."""

from dataclasses import dataclass, field

import pandas as pd

from ..._support.arrays import Indices
from .choices import Choice, Options


@dataclass(frozen=True, eq=False)
class Ratings:
    """Scores read from a file or a DataFrame, and an account of how they were read.

    Attributes:
        table: The usable scores in file order, as `item`, `worker` and `group` (if any), and `score`.
        items: Every item in order of first appearance, including those without a usable score.
        description: The layout, the columns used, and what was skipped and why.
        warnings: What to keep in mind about the scores.
        groups: If there are groups, that of each of `items`.
        criteria: For a rubric, the criteria that each row of `table` adds up.
        rows: The row of the source that each score came from.
        alternatives: Other readings that the source allows.
        abstentions: The pairs of a worker and an item that have a `missing` value in place of a score.
        weights: The weight of each column of `criteria`.
    """

    table: pd.DataFrame
    items: tuple[str, ...]
    description: str
    warnings: tuple[str, ...] = ()
    groups: tuple[str, ...] = ()
    criteria: pd.DataFrame | None = None
    rows: Indices | None = field(default=None, repr=False)
    alternatives: tuple[Choice, ...] = ()
    abstentions: tuple[tuple[str, str], ...] = ()
    weights: tuple[float, ...] = ()
    _people: dict[str, str] = field(default_factory=dict, repr=False)  # behind ids such as "judge-1 / final"
    _gaps: dict[str, int] = field(default_factory=dict, repr=False)  # each item's cells without a score
    _read_with: Options = field(default_factory=dict, repr=False)
