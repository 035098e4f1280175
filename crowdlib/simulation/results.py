"""What many trials showed."""

import math
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np
from scipy.special import betaincinv, gammaincinv

from .._arrays import Floats, Mask
from .ledger import Terms

BATCHES = 50
_FEWEST_TERMS = 10  # An estimate that rests on fewer says nothing about its own error.
_FEWEST_TO_PAIR = 30
_FEWEST_TO_COUNT = 30


@dataclass(frozen=True, eq=False)
class TermSums:
    """Sums of the conditional estimator's terms.

    The trials are dealt into batches, alike in every run with one seed. `batches` has a row each for
    their trials, error terms, counted errors and scores.
    """

    batches: Floats = field(default_factory=lambda: np.zeros((4, BATCHES)))
    error_squared: float = 0
    largest_error: float = 0
    distortion: float = 0
    distortion_squared: float = 0

    @classmethod
    def of(cls, terms: Terms, wrong: Mask, scores: Floats, chunk: int) -> "TermSums":
        batch = (chunk + np.arange(len(wrong))) % BATCHES
        sums = [np.bincount(batch, each, BATCHES) for each in (None, terms.error, wrong, scores)]
        return cls(
            np.array(sums),
            float(np.sum(terms.error**2)),
            float(terms.error.max()),
            float(terms.distortion.sum()),
            float(np.sum(terms.distortion**2)),
        )

    def __add__(self, other: "TermSums") -> "TermSums":
        return TermSums(
            self.batches + other.batches,
            self.error_squared + other.error_squared,
            max(self.largest_error, other.largest_error),
            self.distortion + other.distortion,
            self.distortion_squared + other.distortion_squared,
        )

    @property
    def error(self) -> float:
        return float(self.batches[1].sum())

    @property
    def effective_number(self) -> float:
        """How many equal terms would add up as these do. For counted errors it is their number."""
        return self.error**2 / self.error_squared if self.error_squared > 0 else 0.0


class Totals(NamedTuple):
    """Sums over trials. They are all that a chunk hands back, so memory does not grow with the trials."""

    trials: float = 0
    errors: float = 0
    scores: float = 0
    scores_squared: float = 0
    rounds: float = 0
    capped: float = 0
    exhausted: float = 0
    distortion: float = 0
    distortion_squared: float = 0
    terms: TermSums | None = None

    def plus(self, other: "Totals") -> "Totals":
        counted = (mine + theirs for mine, theirs in zip(self[:-1], other[:-1], strict=True))
        terms = self.terms + other.terms if self.terms and other.terms else self.terms or other.terms
        return Totals(*counted)._replace(terms=terms)  # type: ignore[arg-type]

    @property
    def effective_errors(self) -> float:
        """The errors seen, or as many as would have to be counted to match the terms' precision."""
        return max(self.errors, self.terms.effective_number if self.terms else 0)


@dataclass(frozen=True)
class Result:
    """An algorithm's performance in a scenario.

    Attributes:
        trials: The number of simulated contests.
        errors: How many of them picked a wrong item.
        error: The error probability (p_e): `errors` over `trials`, or the conditional estimate.
        error_low: The lower end of its 95% interval, which for counting is Clopper and Pearson's.
        error_high: The upper end.
        scores_per_item: The mean cost (M̄/N).
        scores_per_item_se: Its standard error.
        rounds: The mean number of rounds.
        capped: The share of runs that the round cap ended undecided.
        exhausted: The share of runs that the budget ended undecided.
        distortion: The mean of (best quality − chosen quality)^k, the paper's D^(k). For k = 1 it is
            the mean regret.
        distortion_se: Its standard error.
    """

    trials: int
    errors: int
    error: float
    error_low: float
    error_high: float
    scores_per_item: float
    scores_per_item_se: float
    rounds: float
    capped: float
    exhausted: float
    distortion: float
    distortion_se: float


def binomial_interval(events: int, trials: int) -> tuple[float, float]:
    """The 95% Clopper–Pearson interval of a probability."""
    low = betaincinv(events, trials - events + 1, 0.025) if events > 0 else 0
    high = betaincinv(events + 1, trials - events, 0.975) if events < trials else 1
    return float(low), float(high)


def summarize(totals: Totals, items: int, handicapped: bool = False) -> Result:
    trials, errors = int(totals.trials), int(totals.errors)
    result = Result(
        trials,
        errors,
        errors / trials,
        *binomial_interval(errors, trials),
        scores_per_item=totals.scores / trials / items,
        scores_per_item_se=_standard_error(totals.scores, totals.scores_squared, trials) / items,
        rounds=totals.rounds / trials,
        capped=totals.capped / trials,
        exhausted=totals.exhausted / trials,
        distortion=totals.distortion / trials,
        distortion_se=_standard_error(totals.distortion, totals.distortion_squared, trials),
    )
    terms = totals.terms
    if terms is None:
        return result
    if not _counting_is_better(totals, terms):
        low, high = _conditional_interval(terms, result, handicapped)
        result = replace(result, error=min(terms.error / trials, 1), error_low=low, error_high=high)
    distortion_se = _standard_error(terms.distortion, terms.distortion_squared, trials)
    if errors >= _FEWEST_TO_COUNT and result.distortion_se < distortion_se:
        return result
    return replace(result, distortion=terms.distortion / trials, distortion_se=distortion_se)


def replicates(totals: Totals, items: int) -> dict[str, list[float]] | None:
    """The error and the cost with each batch left out in turn, if there is enough to go on."""
    terms = totals.terms
    if terms is None or totals.effective_errors < _FEWEST_TO_PAIR or terms.batches[0].min() < 2:
        return None
    trials, estimated, counted, scores = terms.batches.sum(axis=1, keepdims=True) - terms.batches
    errors = counted if _counting_is_better(totals, terms) else estimated
    return {"error": (errors / trials).tolist(), "scores_per_item": (scores / trials / items).tolist()}


def _standard_error(total: float, total_of_squares: float, trials: int) -> float:
    return math.sqrt(max(total_of_squares - total * (total / trials), 0) / (trials - 1) / trials)


def _counting_is_better(totals: Totals, terms: TermSums) -> bool:
    """Where most contests err, a contest has many likely twins, and their sum is noisier than a count."""
    return totals.errors >= _FEWEST_TO_COUNT and terms.effective_number < totals.errors


def _conditional_interval(terms: TermSums, counted: Result, handicapped: bool) -> tuple[float, float]:
    """Fay and Feuer's gamma interval for a weighted count, whose upper end allows for one more large term.

    Handicaps seek out the large terms, so the largest seen stands for it. Without them it is a whole error.
    """
    trials = counted.trials
    mean, se = terms.error / trials, _standard_error(terms.error, terms.error_squared, trials)
    unseen = (terms.largest_error if handicapped else max(terms.largest_error, 1)) / trials
    low = _gamma_quantile(0.025, mean, se)
    high = _gamma_quantile(0.975, mean + unseen, math.hypot(se, unseen))
    if terms.effective_number < _FEWEST_TERMS:
        low, high = _gamma_quantile(0.025, mean, math.hypot(se, unseen)), max(high, counted.error_high)
    return min(low, mean, 1), min(high, 1)


def _gamma_quantile(probability: float, mean: float, sd: float) -> float:
    if sd == 0 or (shape := (mean / sd) ** 2) < 1e-3:
        return mean if sd == 0 else 0.0
    return float(gammaincinv(shape, probability) * mean / shape)
