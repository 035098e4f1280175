"""Which item is best, and how sure is that?"""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from .._arrays import Indices
from .._checks import check_whole
from .._ties import TIE, first_best, lowest_first
from .analysis import Analysis, Assumptions, analyse, some
from .files import read_ratings
from .fit import Estimate

_CLEAR = 0.95


@dataclass(frozen=True, eq=False)
class Ranking:
    """What `rank` found, on the scale of the scores. Printing it gives a report.

    Attributes:
        mean: The score that an average worker gives an average item.
        quality_sd: The standard deviation of the qualities.
        bias_sd: That of the workers' biases.
        noise_sd: That of a score's noise.
        items: A row for each item, best first: `item`, `quality`, its `sd`, the ends `low` and `high`
            of its 95% interval, `p_best` and the number of `scores`.
        workers: A row for each worker, lowest bias first: `worker`, `bias` and `scores`. With
            `worker_noise`, also `noise_sd`, `weight` (1 is typical), `p_unrelated` (the chance that
            their scores have nothing to do with the items) and `unreliable`.
        top: `p_best` is the probability of being among this many best items.
        cut_points: With `ordinal`, where on the hidden scale each grade gives way to the next.
        description: How the ratings were read.
        warnings: What to keep in mind about them.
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

    @property
    def verdict(self) -> str:
        """One sentence on whether there is a clear winner: one with a probability of 95% or more."""
        names, chances = self.items["item"].tolist(), self.items["p_best"].to_numpy()
        if len(names) == 1:
            return f"{names[0]} is the only item, so it wins."
        if self.top > 1:
            clear = int((chances[: self.top] >= _CLEAR).sum())
            state = "clear: all" if clear == self.top else f"not clear yet: {clear}"
            return f"The best {self.top} are {state} of them have a probability of {_CLEAR:.0%} or more."
        if chances[0] >= _CLEAR:
            chance = percent(chances[0])
            return f"{names[0]} is the clear winner, with a probability of {chance} of being the best."
        rival = 1 + first_best(chances[1:])
        return (
            f"There is no clear winner: {names[0]} has a probability of {percent(chances[0])} of being the "
            f"best, and {names[rival]} has {percent(chances[rival])}."
        )

    def as_dict(self) -> dict[str, Any]:
        """Everything as plain values, which is what ``crowdlib rank --json`` prints."""
        tables = {"items": self.items.to_dict("records"), "workers": self.workers.to_dict("records")}
        return (
            vars(self)
            | tables
            | {"cut_points": list(self.cut_points), "warnings": list(self.warnings), "verdict": self.verdict}
        )

    def __str__(self) -> str:
        from .report import report

        return report(self)


def percent(probability: float) -> str:
    """Rounded down, so that 94.8% does not read as clear. Sampling cannot show certainty at either end."""
    return (
        "over 99%"
        if probability > 0.99
        else "under 1%"
        if probability < 0.01
        else f"{int(100 * probability + 1e-9)}%"
    )


def rank(
    ratings: Any,
    *,
    top: int = 1,
    lower_is_better: bool = False,
    mean: float | None = None,
    quality_sd: float | None = None,
    bias_sd: float | None = None,
    noise_sd: float | None = None,
    worker_noise: bool = False,
    ordinal: bool = False,
    **reading: Any,
) -> Ranking:
    """Estimate each item's quality, corrected for the workers' biases, and its chance of being the best.

    The mean and the three sds are estimated by REML unless given. The intervals and probabilities
    allow for the doubt in those estimates.

    Args:
        ratings: A DataFrame, the path of a file, or `Ratings`.
        top: Give the probability of being among this many best items.
        lower_is_better: The best item is the one with the lowest scores.
        mean: The score that an average worker gives an average item, if known.
        quality_sd: The standard deviation of the qualities, if known.
        bias_sd: That of the workers' biases, if known; 0 ignores bias.
        noise_sd: That of a score's noise, if known.
        worker_noise: Estimate each worker's own noise, and weigh their scores by it.
        ordinal: Take the scores as ordered grades, such as stars, and estimate the cut points between
            them. Results are on a hidden continuous scale with the scores' mean and sd.
        reading: Options of `read_ratings`, such as ``item="photo"``.

    >>> table = pd.DataFrame({"item": [*"abcabc"], "worker": [*"xxxyyy"], "score": [1, 5, 2, 3, 8, 5]})
    >>> rank(table).items["item"].tolist()
    ['b', 'c', 'a']
    """
    assumptions = Assumptions(
        lower_is_better=lower_is_better,
        mean=mean,
        quality_sd=quality_sd,
        bias_sd=bias_sd,
        noise_sd=noise_sd,
        worker_noise=worker_noise,
        ordinal=ordinal,
    )
    ratings = read_ratings(ratings, **reading)
    size = len(ratings.items)
    check_whole("top", top, 1, max(size, 1))
    if ratings.table.empty:
        raise ValueError("there is no score to rank by")
    analysis = analyse(ratings, assumptions)
    fit, centre, unit = analysis.fit, analysis.centre, analysis.unit
    if fit is None:
        estimate = Estimate(0, 0, 0, 0, np.zeros(size), np.empty(0))
        sd, chance = np.zeros(size), np.full(size, top / size)
    else:
        estimate = fit.estimate
        sd, chance = (
            abs(unit) * fit.mixture.sd(estimate.quality),
            fit.mixture.top_probability(top, np.arange(size)),
        )

    quality = centre + unit * estimate.quality
    items = {
        "item": analysis.items,
        "quality": quality,
        "sd": sd,
        "low": quality - 1.96 * sd,
        "high": quality + 1.96 * sd,
        "p_best": chance,
        "scores": analysis.item_counts,
    }
    warnings = [*ratings.warnings, *analysis.notes, *(fit.notes if fit else ())]
    if len(unscored := analysis.items[analysis.item_counts == 0]):
        warnings.append(
            f"Items with no score, which are taken to be average but very uncertain: {some(unscored)}."
        )
    return Ranking(
        mean=float(centre + unit * estimate.mean),
        quality_sd=float(abs(unit) * estimate.quality_sd) if quality_sd is None else quality_sd,
        bias_sd=float(abs(unit) * estimate.bias_sd) if bias_sd is None or analysis.workers.empty else bias_sd,
        noise_sd=float(abs(unit) * estimate.noise_sd) if noise_sd is None else noise_sd,
        items=_table(items, lowest_first(-estimate.quality)),
        workers=_worker_table(analysis, estimate),
        top=top,
        cut_points=analysis.cut_points,
        description=ratings.description,
        warnings=tuple(warnings),
    )


def _worker_table(analysis: Analysis, estimate: Estimate) -> pd.DataFrame:
    unit, counts = analysis.unit, analysis.worker_counts
    bias = estimate.bias if len(estimate.bias) else np.zeros(len(counts))
    own_noise = {}
    if analysis.fit is not None and (noise := analysis.worker_noise) is not None:
        # The fit all but ignores an unreliable worker, so their bias is worked out afterwards.
        design = analysis.fit.design
        excess = design.by_worker(design.score - estimate.quality[design.item])
        shrunk = estimate.bias_sd**2 / (counts * estimate.bias_sd**2 + noise.noise_sd**2)
        bias = np.where(noise.unreliable, shrunk * excess, bias)
        own_noise = {
            "noise_sd": abs(unit) * noise.noise_sd,
            "weight": noise.weight,
            "p_unrelated": noise.p_unrelated,
            "unreliable": noise.unreliable,
        }
    bias = np.where(np.abs(bias) < TIE, 0.0, unit * bias)  # neither -0 nor 1e-17
    columns = {"worker": analysis.workers, "bias": bias, "scores": counts, **own_noise}
    return _table(columns, lowest_first(bias, scale=abs(unit)))


def _table(columns: dict[str, Any], order: Indices) -> pd.DataFrame:
    return pd.DataFrame({name: values[order] for name, values in columns.items()}, copy=False)
