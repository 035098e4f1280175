"""From a table of ratings to a fitted model: what `rank` and `plan_batch` share."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from ..._support.arrays import Floats, Indices
from ..._support.checks import check_number
from ..._support.ties import TIE, tied_ranks
from ..files import Ratings
from ..files.wording import listed
from .agreement import with_least_disagreement
from .assumptions import LARGEST_SCORE, Assumptions
from .blanks import Copies, copies
from .cliques import clique
from .design import Design
from .fit import Estimate, Fit
from .graded import MOST_ROWS, GradedFit, is_piled_up
from .influence import Influence
from .ordinal import hidden_scores
from .proxy import correlation, standardized
from .variances import Known
from .worker_noise import WorkerNoise, weigh_workers

_MAX_IDS = 2_000_000
MOST_STARS = 30
_ROUNDING = 1e-14  # scores whose spread is this small a part of their size are all the same


@dataclass(frozen=True, eq=False)
class Analysis:
    """A fit in standard units, in which higher is better: a score is ``centre + unit * standard``.

    `fit` is None where the scores do not vary at all.
    """

    items: pd.Index
    workers: pd.Index
    item_counts: Indices
    worker_counts: Indices
    centre: float
    unit: float
    notes: list[str]
    fit: Fit | GradedFit | None = None
    islands: Indices | None = None
    """A number for each item, shared by those that a chain of workers links. None without bias."""
    worker_noise: WorkerNoise | None = None
    cut_points: tuple[float, ...] = ()
    influence: Influence | None = None
    clique: tuple[str, ...] = ()

    @property
    def model(self) -> str:
        if isinstance(self.fit, GradedFit):
            return "rating scale"
        return "ordinal" if self.cut_points else "plain"

    @property
    def estimate(self) -> Estimate:
        if self.fit is None:
            return Estimate(0, 0, 0, 0, np.zeros(len(self.items)), np.empty(0))
        return self.fit.estimate

    @cached_property
    def sd(self) -> Floats:
        return np.zeros(len(self.items)) if self.fit is None else self.fit.mixture.sd(self.estimate.quality)

    @property
    def all_notes(self) -> list[str]:
        return self.notes if self.fit is None else self.notes + list(dict.fromkeys(self.fit.notes))

    @property
    def proxy_correlation(self) -> tuple[float, float, float] | None:
        if self.fit is None or self.fit.design.proxy is None:
            return None
        return correlation(self.fit.relative_slopes)

    def top_probability(self, top: int, contestants: Indices, within: float = 0) -> Floats:
        """`within` is in the scores' own units."""
        if self.fit is None:
            return np.full(len(contestants), min(top / len(contestants), 1))
        return self.fit.mixture.top_probability(top, contestants, within / abs(self.unit))

    def are_linked(self, items: Indices) -> bool:
        scored = items[self.item_counts[items] > 0]
        return self.islands is None or len(np.unique(self.islands[scored])) <= 1


class _Scores(NamedTuple):
    """An entry for each worker's score of an item, with both by their positions among the ids."""

    item: Indices
    worker: Indices
    value: Floats
    lent: Floats


def analyse(ratings: Ratings, assumptions: Assumptions, more_items: Sequence[str] = ()) -> Analysis:
    notes: list[str] = []
    items, workers, item, worker = _numbered(ratings, more_items)
    copied = _copies(ratings, item, worker)
    scores = _Scores(item, worker, ratings.table["score"].to_numpy(float), copied.lent)
    check_number("the largest score", np.abs(scores.value).max(initial=0), 0, LARGEST_SCORE)
    if len(workers):
        scores = _merge_repeats(scores, notes)
    item_counts = np.bincount(scores.item, minlength=len(items))
    worker_counts = np.bincount(scores.worker)[: len(workers)]
    centre, unit = _standard_units(scores.value, assumptions)
    analysis = Analysis(items, workers, item_counts, worker_counts, centre, unit, notes)
    if unit == 0:
        notes.append("The scores are all the same, so they tell nothing about the items.")
        return analysis

    design = Design(
        item=scores.item,
        worker=scores.worker,
        score=(scores.value - centre) / unit,
        weight=np.ones(len(scores.value)),
        items=len(items),
        workers=len(workers),
        free_mean=assumptions.mean is None,
        proxy=None if assumptions.proxy is None else standardized(assumptions.proxy, items, unit),
    )
    analysis = replace(analysis, clique=tuple(workers[clique(design)]))
    grades = _grades(ratings, analysis)
    is_graded = not copied.variance.any() and _needs_graded_fit(design, grades, assumptions, notes)
    if _has_bias(worker_counts, assumptions, notes):
        analysis = replace(analysis, islands=_islands(design))
        notes += _design_notes(design, analysis, is_graded)
    else:
        design = design.without_workers()
    known = _known(assumptions, design, abs(unit))
    if assumptions.ordinal:
        analysis = _with_ordinal_fit(analysis, design, known, grades)
    elif is_graded:
        analysis = replace(analysis, fit=GradedFit(design, grades))
    elif assumptions.worker_noise:
        analysis = _with_weighed_fit(analysis, with_least_disagreement(design), known)
    fit = analysis.fit or Fit.of(with_least_disagreement(design), known)
    if not isinstance(fit, GradedFit) and copied.variance.any():
        variance = np.zeros(len(items))
        variance[item] = copied.variance / analysis.unit**2
        fit.mixture = fit.mixture.widened(variance)
    person, people = pd.factorize(workers.map(ratings._people) if ratings._people else workers)
    author = person[scores.worker] if len(workers) else np.arange(len(item))
    influence = Influence(fit, author, scores.lent / analysis.unit, people)
    return replace(analysis, fit=fit, influence=influence)


def _numbered(ratings: Ratings, more_items: Sequence[str]) -> tuple[pd.Index, pd.Index, Indices, Indices]:
    # Sorted ids make the result independent of the layout and the order of the file.
    items = pd.Index(sorted({*ratings.items, *more_items}), dtype=object)
    item = items.get_indexer(pd.Index(ratings.table["item"].to_numpy(object), dtype=object))
    if "worker" in ratings.table:
        worker, workers = pd.factorize(ratings.table["worker"], sort=True)
    else:
        worker = np.zeros(len(item), np.intp)
        workers = pd.Index([])
    if max(len(items), len(workers)) > _MAX_IDS:
        raise ValueError(
            f"there are {len(items):,} items and {len(workers):,} workers; the limit is {_MAX_IDS:,} each"
        )
    return items, pd.Index(workers), item, worker


def _copies(ratings: Ratings, item: Indices, worker: Indices) -> Copies:
    if ratings.criteria is None or not ratings.weights or ratings.criteria.notna().all(axis=None):
        return Copies(np.zeros(len(item)), np.zeros(len(item)))
    return copies(ratings.criteria, np.array(ratings.weights), item, worker)


def _standard_units(scores: Floats, assumptions: Assumptions) -> tuple[float, float]:
    """The centre and the unit. The unit is negative if lower is better, and 0 if nothing gives a scale."""
    if not len(scores):
        return assumptions.mean or 0.0, 0.0
    centre = float(np.median(scores)) if assumptions.mean is None else assumptions.mean
    spread = float(np.sqrt(np.mean((scores - centre) ** 2)))
    if spread <= _ROUNDING * abs(centre):
        spread = assumptions.noise_sd or 0.0
    return centre, -spread if assumptions.lower_is_better else spread


def _known(assumptions: Assumptions, design: Design, unit: float) -> Known:
    def standard(name: str) -> float | None:
        sd = getattr(assumptions, name)
        if sd is not None and name != "bias_sd":
            check_number(f"{name} over the scores' own sd", sd / unit, 1e-6, 1e6)
        return None if sd is None else sd / unit

    known = Known(standard("quality_sd"), standard("bias_sd"), standard("noise_sd"))
    if design.items == 1:
        known = replace(known, quality_sd=0)
    return known if design.workers else replace(known, bias_sd=0)


def _grades(ratings: Ratings, analysis: Analysis) -> Floats:
    """The distinct scores in standard units, worst first."""
    standard = np.unique((ratings.table["score"].to_numpy(float) - analysis.centre) / analysis.unit)
    return standard[np.unique(tied_ranks(standard, 1), return_index=True)[1]]


def _needs_graded_fit(design: Design, grades: Floats, assumptions: Assumptions, notes: list[str]) -> bool:
    if (
        assumptions.plain
        or assumptions.ordinal
        or len(grades) > MOST_STARS
        or not is_piled_up(design, grades)
    ):
        return False
    pile = "The scores pile up at one end of a short scale, where the plain model does not fit."
    if not assumptions.allow_ordinal:
        notes.append(f"{pile} It is used all the same, since the options that you gave belong to it.")
    elif max(design.items, design.workers) > MOST_ROWS:
        notes.append(f"{pile} It is used all the same, since the table is too large for another.")
    else:
        notes.append(f"{pile} So this is the rating scale model, whose noise depends on the quality.")
        return True
    return False


def _with_weighed_fit(analysis: Analysis, design: Design, known: Known) -> Analysis:
    if not design.workers:
        analysis.notes.append(
            "Workers' own noise needs several workers with several scores, so all count alike."
        )
        return analysis
    design, noise = weigh_workers(design)
    if noise.unreliable.any():
        flagged = listed(analysis.workers[noise.unreliable], 10)
        analysis.notes.append(f"Unreliable workers, whose scores count for little: {flagged}.")
    return replace(analysis, fit=Fit.of(design, known), worker_noise=noise)


def _with_ordinal_fit(analysis: Analysis, design: Design, known: Known, standard: Floats) -> Analysis:
    """The hidden scale has no natural unit, so it is given the mean and the sd of the stars."""
    if len(standard) > MOST_STARS:
        raise ValueError(
            f"an ordinal fit takes up to {MOST_STARS} distinct scores, but there are {len(standard):,}"
        )
    # Repeats were averaged, so a score may lie between two stars. In the very middle, it takes the worse.
    nearest = np.searchsorted((standard[:-1] + standard[1:]) / 2, design.score - TIE / 2)
    star = np.unique(nearest, return_inverse=True)[1]
    if star.max() == 0:
        return analysis
    hidden = hidden_scores(design, star)
    if not hidden.settled:
        analysis.notes.append(
            "The cut points did not settle: the workers hardly disagree, so the scale's stretch is loose."
        )
    hidden_design = replace(design, score=hidden.score - hidden.mean, weight=hidden.weight)
    fit = Fit.of(hidden_design, replace(known, noise_sd=1))
    centre = analysis.centre + analysis.unit * design.score.mean()
    unit = analysis.unit * design.score.std() / hidden.sd
    cut_points = np.sort(centre + unit * (hidden.cut_points - hidden.mean))
    return replace(analysis, centre=centre, unit=unit, fit=fit, cut_points=tuple(cut_points.tolist()))


def _merge_repeats(scores: _Scores, notes: list[str]) -> _Scores:
    """One worker's scores of one item share that worker's taste, so their mean counts as one score."""
    item, worker, score, lent = scores
    workers = worker.max() + 1
    pairs, pair, repeats = np.unique(item * workers + worker, return_inverse=True, return_counts=True)
    if len(pairs) < len(item):
        notes.append(
            f"Scores that repeat a worker's score of an item: {len(item) - len(pairs):,}. Each such set "
            "is averaged, and counts as one score."
        )
    mean = np.bincount(pair, score) / repeats
    return _Scores(pairs // workers, pairs % workers, mean, np.bincount(pair, lent).astype(float))


def _has_bias(worker_counts: Indices, assumptions: Assumptions, notes: list[str]) -> bool:
    if len(worker_counts) == 0:
        notes.append("There is no worker column, so the fit has no bias.")
        return False
    if assumptions.bias_sd is not None:
        return assumptions.bias_sd > 0
    if len(worker_counts) == 1:
        notes.append("There is one worker, so the fit has no bias: these are that worker's opinions.")
    elif worker_counts.max() == 1:
        notes.append("No worker scored two items, so the fit has no bias: it counts as noise.")
    return len(worker_counts) > 1 and worker_counts.max() > 1


def _islands(design: Design) -> Indices:
    size = design.items + design.workers
    graph = sparse.csr_array((design.weight, (design.item, design.items + design.worker)), (size, size))
    return connected_components(graph, directed=False)[1][: design.items]


def _design_notes(design: Design, analysis: Analysis, is_graded: bool) -> list[str]:
    notes = []
    if analysis.islands is not None and (groups := len(np.unique(analysis.islands[design.item]))) > 1:
        notes.append(
            f"The items fall into {groups:,} groups that share no worker. Between groups, a better item "
            "and a more generous worker look alike, so those comparisons are weak."
        )
    constant = analysis.workers[design.constant_workers() & (design.by_worker(design.weight) >= 5)]
    if len(constant) and not is_graded:  # on a lopsided scale, honest workers do so too
        notes.append(f"Workers who gave every item the same score: {listed(constant, 3)}.")
    return notes
