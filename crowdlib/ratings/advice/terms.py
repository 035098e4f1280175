"""The terms of a contest: who is in it, and what may be spent on it."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from ..._support.checks import check_number, check_whole
from ..files import Ratings
from ..files.text import as_text
from ..files.wording import listed
from .remarks import check_within

MAX_BUDGET = 20_000_000


@dataclass(frozen=True)
class Terms:
    """`plan_batch` explains each of them. `names` are the contestants' ids, sorted."""

    names: list[str]
    budget: int
    max_per_worker: int
    threshold: float
    rounds_left: int | None
    algorithm: str
    seed: int
    top: int
    min_scores: int | None
    within: float | None

    def __post_init__(self) -> None:
        check_whole("budget", self.budget, 1, MAX_BUDGET)
        check_whole("max_per_worker", self.max_per_worker, 1)
        check_number("threshold", self.threshold, 0, 1, "[)")
        check_whole("seed", self.seed, 0)
        check_whole("top", self.top, 1, len(self.names))
        if self.min_scores is not None:
            check_whole("min_scores", self.min_scores, 0, MAX_BUDGET)
        check_within(self.within, self.top)
        if self.rounds_left is not None:
            check_whole("rounds_left", self.rounds_left, 0)
        if self.algorithm not in ("staged", "gka"):
            raise ValueError(f'algorithm must be "staged" or "gka", not {self.algorithm!r}')

    def due(self, has_proxy: bool) -> int:
        """The scores that every item gets first. The paper's rule starts with one."""
        if self.algorithm == "gka" and self.min_scores == 0:
            raise ValueError("the gka rule starts with a score for every item, so `min_scores` cannot be 0")
        if self.min_scores is not None:
            return self.min_scores
        return int(self.algorithm == "gka" or (not has_proxy and self.budget >= len(self.names)))

    @property
    def everyone_wins(self) -> bool:
        return len(self.names) <= self.top


def contestant_names(items: Iterable[Any], ratings: Ratings) -> list[str]:
    if isinstance(items, str | bytes):
        raise ValueError("items must be a list of ids; read_items reads one from a file")
    rated = set(ratings.items)
    # pandas writes the float 7.0 to a file as "7.0", where a spreadsheet writes "7".
    names = sorted(str(item) if str(item) in rated else as_text(item) for item in items)
    if not names or not names[0]:
        raise ValueError("items must hold at least one id, and no empty one")
    if twice := [name for name, count in Counter(names).items() if count > 1]:
        raise ValueError(f"items must not repeat an id: {listed(twice, 3)}")
    return names


def check_names(ratings: Ratings, names: list[str]) -> list[str]:
    rated = set(ratings.table["item"].tolist())
    strangers = sorted(rated - set(names))
    unrated = {name.casefold(): name for name in names if name not in rated}
    for stranger in strangers:
        if stranger.casefold() in unrated:
            raise ValueError(
                f"{stranger!r} is rated and {unrated[stranger.casefold()]!r} is listed: spell them alike"
            )
    if rated and len(strangers) == len(rated):
        raise ValueError(
            f"none of the rated items ({listed(strangers, 3)}) is in the list of items ({listed(names, 3)})"
        )
    if not strangers:
        return []
    return [f"Rated, but not in the list of items, and so unable to win: {listed(strangers, 3)}."]
