"""What ranking a table gives."""

import math
from collections.abc import Callable
from dataclasses import asdict, dataclass, field, replace
from functools import cached_property
from typing import Any

import pandas as pd

from ..files.choices import Choice, Speller, as_keywords, offer
from ..files.wording import as_shown
from . import remarks
from .report import criteria_table, item_table, number_format, paragraph, short_names, worker_table
from .upsets import Upset
from .verdict import verdict


@dataclass(frozen=True, eq=False)
class Ranking:
    """What `rank` found, on the scale of the scores. Printing it gives a report.

    Attributes:
        mean: The score that an average worker gives an average item.
        quality_sd: The standard deviation of the qualities.
        bias_sd: That of the workers' biases.
        noise_sd: That of a score's noise.
        items: A row for each item, best first: `item`, `quality`, its `sd`, the ends `low` and `high`
            of its 95% interval, `p_best` and the number of `scores`. With groups there is also `group`,
            and `p_best` is the chance within it. With `within` there is also `p_within`.
        workers: A row for each worker, lowest bias first: `worker`, `bias` and `scores`. With
            `worker_noise`, also `noise_sd`, `weight` (1 is typical), `p_unrelated` (the chance that
            their scores have nothing to do with the items), `unreliable`, and `stretch` (how much of
            the scale they use; 1 is typical).
        top: `p_best` is the probability of being among this many best items.
        cut_points: With `ordinal`, where on the hidden scale each grade gives way to the next.
        description: How the ratings were read.
        warnings: What to keep in mind about them.
        criteria: For a rubric, each item's plain mean on each criterion, in the order of `items`.
        alternatives: Other readings of the ratings, and other models, that could change the result. Each
            has a `doubt`, the `meaning` of one answer to it, and the `options` that give that answer.
        unlinked: The groups whose items are not all linked by shared workers, so that none is a clear
            winner. Without groups, the whole contest is the group "".
        min_scores: Items with fewer scores cannot win, and come last in `items`.
        model: "plain", "ordinal" or "rating scale". In the last, the noise and the biases' effect depend on
            the quality, so their figures are averages over the items.
        within: The distance from the best that is good enough, if one was given.
        proxy_correlation: With a proxy, its correlation with quality, and the ends of that figure's 95%
            interval.
        clique: Workers who agree with each other far more than with the rest.
    """

    mean: float
    quality_sd: float
    bias_sd: float
    noise_sd: float
    items: pd.DataFrame
    workers: pd.DataFrame
    top: int
    cut_points: tuple[float, ...]
    description: str
    warnings: tuple[str, ...]
    criteria: pd.DataFrame | None = None
    alternatives: tuple[Choice, ...] = ()
    unlinked: tuple[str, ...] = ()
    min_scores: int = 0
    _find_upsets: Callable[[], tuple[Upset, ...]] = field(default=tuple, repr=False)
    model: str = "plain"
    within: float | None = None
    proxy_correlation: tuple[float, float, float] | None = None
    clique: tuple[str, ...] = ()

    @property
    def p_within(self) -> float | None:
        """The probability that the first item is `within` so much of the best. With groups, see `items`."""
        return None if self.within is None or "group" in self.items else float(self.items["p_within"].iloc[0])

    @property
    def p_unscored(self) -> float:
        """The share of all chances that items with no score have."""
        return _unscored_share(self.items)

    @cached_property
    def upsets(self) -> tuple[Upset, ...]:
        """For each `group` whose winner depends on one `worker`, the item that `falls` without them.

        Each also has the item that `rises`, and whether that only `ties`. Such a winner is not clear.
        """
        return self._find_upsets()

    @property
    def verdict(self) -> str:
        """Who is likeliest to be best. A winner is clear at 95% or more, unless that rests on one worker."""
        verdicts = [self._verdict_on(group, items) for group, items in self._contests()]
        return " ".join([*verdicts, *self._remarks])

    def as_dict(self) -> dict[str, Any]:
        """Everything as plain values.

        Returns:
            What ``crowdlib rank --json`` prints.
        """
        criteria = None
        if self.criteria is not None:
            criteria = self.criteria.astype(object).where(self.criteria.notna(), None).to_dict("records")
        public = {name: value for name, value in vars(self).items() if not name.startswith("_")}
        lists = {name: list(getattr(self, name)) for name in ("cut_points", "warnings", "unlinked", "clique")}
        return (public | lists) | {
            "items": self.items.to_dict("records"),
            "workers": self.workers.to_dict("records"),
            "criteria": criteria,
            "alternatives": [asdict(choice) for choice in self.alternatives],
            "upsets": [asdict(upset) for upset in self.upsets],
            "proxy_correlation": self.proxy_correlation and list(self.proxy_correlation),
            "p_within": self.p_within,
            "p_unscored": self.p_unscored,
            "verdict": self.verdict,
        }

    def __str__(self) -> str:
        return self._report(as_keywords)

    def _contests(self) -> list[tuple[str, pd.DataFrame]]:
        shown = self.items.assign(item=[self._short.get(name, name) for name in self.items["item"].tolist()])
        if "group" not in shown:
            return [("", shown)]
        return [(str(group), items) for group, items in shown.groupby("group")]

    @cached_property
    def _short(self) -> dict[str, str]:
        return short_names(self.items["item"].tolist())

    @property
    def _remarks(self) -> list[str]:
        return list(filter(None, [remarks.on_proxy(self.proxy_correlation), remarks.on_clique(self.clique)]))

    def _verdict_on(self, group: str, items: pd.DataFrame) -> str:
        upset = next((each for each in self.upsets if each.group == group), None)
        if upset is not None:
            falls, rises = (self._short.get(name, name) for name in (upset.falls, upset.rises))
            upset = replace(upset, falls=falls, rises=rises)
        eligible = items[items["scores"] >= self.min_scores]
        if len(eligible) == 1 < len(items):
            text = f"{as_shown(eligible['item'].iloc[0])} is the only item with enough scores, so it wins."
        else:
            text = verdict(eligible, self.top, group not in self.unlinked, upset, len(self.workers))
        if self.within is not None:
            first = eligible.iloc[0]
            text += f" {remarks.good_enough(as_shown(first['item']), first['p_within'], self.within)}"
        if unscored := int((eligible["scores"] == 0).sum()):
            text += f" {remarks.on_unscored(unscored, _unscored_share(eligible), self.top)}"
        return f"{as_shown(group)}: {text}" if group else text

    def _report(self, spell: Speller) -> str:
        number = number_format(math.hypot(self.quality_sd, self.noise_sd))
        parts = []
        caveat = "\nMind the doubts below." if self.alternatives else ""
        for group, items in self._contests():
            said = " ".join([self._verdict_on(group, items), *self._remarks])
            parts += [paragraph(said) + caveat, item_table(items, self.top, number)]
            if self.criteria is not None:
                parts.append(criteria_table(self.criteria.iloc[items.index].rename(self._short), self.top))
        parts.append(offer(self.alternatives, spell, paragraph))
        if self.bias_sd > 0 or "weight" in self.workers:
            parts.append(worker_table(self.workers, number))
        quality, bias, noise = map(number, (self.quality_sd, self.bias_sd, self.noise_sd))
        model = (
            f"Mean {number(self.mean)}. Standard deviations: quality {quality}, bias {bias}, noise {noise}."
        )
        if self.cut_points:
            model += f" Cut points: {', '.join(map(number, self.cut_points))}."
        notes = [f"Note: {warning}" for warning in self.warnings]
        return "\n\n".join(filter(None, [*parts, *map(paragraph, [model, self.description, *notes])]))


def _unscored_share(items: pd.DataFrame) -> float:
    return float(items["p_best"][items["scores"] == 0].sum() / items["p_best"].sum())
