"""What the user said about a source."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, fields, replace
from typing import Any, TypedDict

import numpy as np

from .choices import Options
from .text import as_text

LONG = "long"
ITEMS_IN_ROWS = "items-in-rows"
ITEMS_IN_COLUMNS = "items-in-columns"
LAYOUTS = (LONG, ITEMS_IN_ROWS, ITEMS_IN_COLUMNS)
GRID_ROLES = {ITEMS_IN_ROWS: ("item", "worker"), ITEMS_IN_COLUMNS: ("worker", "item")}  # down, and across
_NOT_READING = ("allow_empty", "lower_is_better", "may_group")

Names = str | Sequence[str] | None


class ReadingOptions(TypedDict, total=False):
    """`read_ratings` explains each."""

    item: Names
    worker: Names
    score: Names
    layout: str | None
    criterion: str | None
    weights: str | Sequence[float] | None
    group: str | None
    where: Names | Mapping[str, Any]
    missing: Any
    levels: Names
    repeats: str | None
    encoding: str | None
    sheet: str | int | None
    decimal: str | None
    delimiter: str | None


@dataclass(frozen=True, kw_only=True)
class Request:
    """The options of `read_ratings`, as the command line spells them, and what its caller is after."""

    item: str | None = None
    worker: str | None = None
    score: str | None = None
    layout: str | None = None
    criterion: str | None = None
    weights: str | None = None
    group: str | None = None
    where: tuple[str, ...] = ()
    missing: tuple[str, ...] = ()
    levels: str | tuple[str, ...] | None = None
    repeats: str | None = None
    encoding: str | None = None
    sheet: str | int | None = None
    decimal: str | None = None
    delimiter: str | None = None
    allow_empty: bool = False
    lower_is_better: bool | None = None
    """None if the caller ranks nothing."""
    may_group: bool = True

    def __post_init__(self) -> None:
        if self.layout not in (None, *LAYOUTS):
            raise ValueError(f"`layout` must be one of {', '.join(LAYOUTS)}, not {self.layout!r}")
        if self.decimal not in (None, ".", ","):
            raise ValueError(f"`decimal` must be '.' or ',', not {self.decimal!r}")
        if self.repeats not in (None, "mean", "last"):
            raise ValueError(f"`repeats` must be mean or last, not {self.repeats!r}")
        if self.group is not None and not self.may_group:
            raise ValueError("only a ranking takes a group: for one track's contest, give `where`")
        if self.weights is not None:
            self.weight_values()

    @classmethod
    def of(cls, **options: Any) -> "Request":
        return cls().with_options(options)

    def with_options(self, options: Options) -> "Request":
        spelled = dict(options)
        for name in options.keys() & {"item", "worker", "score", "criterion", "weights", "group"}:
            spelled[name] = None if options[name] is None else ",".join(_texts(options[name]))
        if not isinstance(options.get("levels"), str | None):
            spelled["levels"] = _texts(options["levels"])
        if isinstance(where := options.get("where"), Mapping):
            spelled["where"] = [f"{name}={value}" for name in where for value in _texts(where[name])]
        for name in options.keys() & {"where", "missing"}:
            spelled[name] = _texts(spelled[name])
        return replace(self, **spelled)

    @property
    def options(self) -> Options:
        """The keywords that were given."""
        values = {each.name: getattr(self, each.name) for each in fields(self)}
        given = {name: value for name, value in values.items() if value not in (None, ())}
        return {
            name: list(value) if isinstance(value, tuple) else value
            for name, value in given.items()
            if name not in _NOT_READING
        }

    @property
    def columns(self) -> list[str]:
        """The options that name columns, each of which may be a list."""
        named = (self.item, self.worker, self.score, self.criterion, self.group)
        return [name for name in named if name is not None]

    @property
    def is_grid(self) -> bool:
        return self.layout in GRID_ROLES

    def weight_values(self) -> list[float]:
        problem = f"`weights` must be numbers, such as 2,1,1, and not all 0: got {self.weights!r}"
        try:
            weights = [float(part) for part in str(self.weights).split(",")]
        except ValueError:
            raise ValueError(problem) from None
        if not all(abs(weight) < 1e12 for weight in weights) or not any(weights):
            raise ValueError(problem)
        return weights


def _texts(value: Any) -> tuple[str, ...]:
    if value is None:
        return ()
    several = isinstance(value, Iterable) and not isinstance(value, str | bytes | np.generic)
    return tuple(map(as_text, value)) if several else (as_text(value),)
