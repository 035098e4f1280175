"""What a DataFrame knows beyond its cells' text."""

from dataclasses import replace

import pandas as pd
from pandas.api.types import infer_dtype

from .. import names
from ..request import ITEMS_IN_COLUMNS, ITEMS_IN_ROWS, Request
from ..scores import Scale, loose_value
from ..text import as_text


def with_its_types(frame: pd.DataFrame, request: Request) -> tuple[pd.DataFrame, Request]:
    """A pivot remembers what its columns are. Booleans count as 0 and 1, and ordered categories as grades."""
    across = names.key(str(frame.columns.names[-1]))
    if not request.columns and request.layout is None and across in names.WORKER | names.ITEM:
        request = replace(request, layout=ITEMS_IN_ROWS if across in names.WORKER else ITEMS_IN_COLUMNS)
    for j in _meant_as_scores(frame, request) if request.levels is None else ():
        column = frame.iloc[:, j]
        if infer_dtype(column) == "boolean":
            frame = frame.copy(deep=False)
            frame.isetitem(j, column.astype("Int8").array)
        elif isinstance(column.dtype, pd.CategoricalDtype) and column.dtype.ordered:
            grades = [text for text in map(as_text, column.cat.categories) if text not in request.missing]
            numbers = pd.Series([loose_value(Scale().numeral(text) or "") for text in grades])
            if not numbers.is_monotonic_increasing:  # or else they are numbers already
                request = replace(request, levels=tuple(grades))
    return frame, request


def _meant_as_scores(frame: pd.DataFrame, request: Request) -> list[int]:
    """The columns that were named so. Failing that, all but the ids, unless one of those holds numbers."""
    header = [as_text(name) for name in frame.columns.get_level_values(-1)]
    if request.score is not None:
        return [
            j for j, name in enumerate(header) if f",{name},".casefold() in f",{request.score},".casefold()
        ]
    if named := [j for j, name in enumerate(header) if names.head(name) in names.LIKELY_SCORE]:
        return named
    kinds = frame.dtypes.tolist()
    ids = names.ITEM | names.WORKER | names.VAGUE_ITEM
    rest = [j for j, name in enumerate(header) if names.key(name) not in ids and name not in request.columns]
    return [] if any(kinds[j].kind in "iuf" for j in rest) else rest
