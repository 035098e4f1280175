"""What planning a round gives."""

from dataclasses import asdict, dataclass
from typing import Any, Literal

import pandas as pd

from ..files import Choice
from ..files.wording import as_shown, counted
from . import remarks
from .verdict import percent

Status = Literal["open", "decided", "budget spent", "no round left"]
_LONGEST_NAME = 120  # more than in a ranking, since no table follows that shows the winner in full
_ENDINGS = {
    "decided": "The contest is decided",
    "budget spent": "The budget is spent",
    "no round left": "No round is left",
}


@dataclass(frozen=True, eq=False)
class Batch:
    """What `plan_batch` advises.

    Attributes:
        status: "open" if there is a batch to score, else "decided", "budget spent" or "no round left".
            A contest is decided when more scores are not worth buying, which a near-tie may be too.
        tasks: The columns `task` and `item`. Give each task to one new worker, or with a panel to the
            one in the column `worker`.
        leader: The item of highest estimated quality; None while the scores are too few to tell.
        p_best: The leader's probability of being the best, or with `top` of being among the best.
        spent: The scores so far. Tasks that never came back cost nothing.
        budget: The most scores in all.
        description: How the ratings were read.
        warnings: What to keep in mind about them.
        alternatives: Other readings of the ratings, as in `Ranking`.
        leaders: The `top` leading items, best first, each with its probability.
        within: The distance from the best that is good enough, if one was given.
        p_within: The leader's probability of being so near the best.
        unscored: How many items have no score, once there is a leader.
        p_unscored: The share of all chances that those items have.
        proxy_correlation: As in `Ranking`.
        clique: As in `Ranking`.
    """

    status: Status
    tasks: pd.DataFrame
    leader: str | None
    p_best: float | None
    spent: int
    budget: int
    description: str
    warnings: tuple[str, ...]
    alternatives: tuple[Choice, ...] = ()
    leaders: tuple[tuple[str, float], ...] = ()
    within: float | None = None
    p_within: float | None = None
    unscored: int = 0
    p_unscored: float = 0.0
    proxy_correlation: tuple[float, float, float] | None = None
    clique: tuple[str, ...] = ()

    @property
    def message(self) -> str:
        """The advice, in plain words."""
        spent = f"{self.spent:,} of {self.budget:,} scores are spent"
        if self.status != "open":
            is_panel_spent = self.status == "budget spent" and self.spent < self.budget
            ending = "The panel can give no more" if is_panel_spent else _ENDINGS[self.status]
            return f"{ending}: {self._standing('win')}.{self._remarks()} In all, {spent}."
        scores = counted(len(self.tasks), "score")
        items = counted(self.tasks["item"].nunique(), "item")
        tasks = counted(self.tasks["task"].nunique(), "task")
        standing = "" if self.leader is None else f" {self._standing('lead')}.{self._remarks()}"
        return f"Next batch: {scores} of {items}, in {tasks}. So far {spent}.{standing}"

    def as_dict(self) -> dict[str, Any]:
        """Everything as plain values.

        Returns:
            What ``crowdlib next --json`` prints.
        """
        return vars(self) | {
            "tasks": self.tasks.to_dict("records"),
            "warnings": list(self.warnings),
            "alternatives": [asdict(choice) for choice in self.alternatives],
            "leaders": [{"item": item, "p_best": chance} for item, chance in self.leaders],
            "proxy_correlation": self.proxy_correlation and list(self.proxy_correlation),
            "clique": list(self.clique),
            "message": self.message,
        }

    def _remarks(self) -> str:
        said = [
            remarks.good_enough("It", self.p_within, self.within) if self.within and self.p_within else "",
            remarks.on_unscored(self.unscored, self.p_unscored, len(self.leaders)),
            remarks.on_proxy(self.proxy_correlation),
            remarks.on_clique(self.clique),
        ]
        return "".join(f" {sentence}" for sentence in said if sentence)

    def _standing(self, verb: str) -> str:
        if len(self.leaders) < 2:
            leader, chance = as_shown(self.leader or "", _LONGEST_NAME), percent(self.p_best or 0)
            return f"{leader} {verb}s, with a probability of {chance} of being the best"
        *first, last = (
            f"{as_shown(item, _LONGEST_NAME)} ({percent(chance)})" for item, chance in self.leaders
        )
        return (
            f"{', '.join(first)} and {last} {verb}, with those probabilities of being among the best "
            f"{len(self.leaders)}"
        )
