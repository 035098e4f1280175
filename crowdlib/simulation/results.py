"""What many trials showed."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple, TypeAlias

import numpy as np
from scipy.special import betaincinv

from .._support.arrays import Indices
from .conditional.term_sums import ENOUGH_TERMS, TermSums, standard_error
from .jackknife import Replicates

_FEWEST_TO_COUNT = 30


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
        terms = self.terms or other.terms
        if self.terms and other.terms:
            terms = self.terms + other.terms
        return Totals(*counted)._replace(terms=terms)  # type: ignore[arg-type]

    @property
    def effective_errors(self) -> float:
        """The errors seen, or as many as would have to be counted to match the terms' precision."""
        return max(self.errors, self.terms.effective_sample_size if self.terms else 0)


# Runs that many trials from that seed. Setting the array's one entry ends it early.
ChunkRunner: TypeAlias = Callable[[int, np.random.SeedSequence, Indices], Totals]


@dataclass(frozen=True)
class Result:
    """An algorithm's performance in a scenario, from `simulate`.

    §5.2 of the paper defines the error and the distortion.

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


def summarize(totals: Totals, items: int, rare_errors_sampled: bool = False) -> Result:
    trials, errors = int(totals.trials), int(totals.errors)
    result = Result(
        trials,
        errors,
        errors / trials,
        *binomial_interval(errors, trials),
        scores_per_item=totals.scores / trials / items,
        scores_per_item_se=standard_error(totals.scores, totals.scores_squared, trials) / items,
        rounds=totals.rounds / trials,
        capped=totals.capped / trials,
        exhausted=totals.exhausted / trials,
        distortion=totals.distortion / trials,
        distortion_se=standard_error(totals.distortion, totals.distortion_squared, trials),
    )
    terms = totals.terms
    if terms is None:
        return result
    if not _counting_is_better(totals, terms):
        error, low, high = terms.estimate(rare_errors_sampled, counted_bound=result.error_high)
        result = replace(result, error=error, error_low=low, error_high=high)
    distortion_se = standard_error(terms.distortion, terms.distortion_squared, trials)
    if errors >= _FEWEST_TO_COUNT and result.distortion_se < distortion_se:
        return result
    return replace(result, distortion=terms.distortion / trials, distortion_se=distortion_se)


def replicates(totals: Totals, items: int) -> Replicates | None:
    """The error and the cost with each batch left out in turn, if there is enough to go on."""
    terms = totals.terms
    if terms is None or totals.effective_errors < ENOUGH_TERMS or terms.batches[0].min() < 2:
        return None
    estimated, counted, scores = terms.left_out()
    error = counted if _counting_is_better(totals, terms) else estimated
    return Replicates(error, scores / items)


def _counting_is_better(totals: Totals, terms: TermSums) -> bool:
    """Where most contests err, a contest has many likely twins, and their sum is noisier than a count."""
    return totals.errors >= _FEWEST_TO_COUNT and terms.effective_sample_size < totals.errors
