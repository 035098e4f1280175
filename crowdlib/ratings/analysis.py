"""From a table of ratings to a fitted model: what `rank` and `plan_batch` share."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from .._arrays import Floats, Indices
from .._checks import check_number, check_positive
from .._ties import TIE, tied_ranks
from .design import Design
from .files import Ratings
from .fit import Fit
from .ordinal import hidden_scores
from .variances import Known
from .worker_noise import WorkerNoise, weigh_workers

_MAX_IDS = 2_000_000
_LARGEST_SCORE = 1e100
_MOST_STARS = 30
_ROUNDING = 1e-14  # scores whose spread is this small a part of their size are all the same


@dataclass(frozen=True, kw_only=True)
class Assumptions:
    """What the user knows or wants, on the scale of the scores. See `rank`."""

    lower_is_better: bool = False
    mean: float | None = None
    quality_sd: float | None = None
    bias_sd: float | None = None
    noise_sd: float | None = None
    worker_noise: bool = False
    ordinal: bool = False

    def __post_init__(self) -> None:
        if self.mean is not None:
            check_number("mean", self.mean, -_LARGEST_SCORE, _LARGEST_SCORE)
        if self.bias_sd is not None:
            check_number("bias_sd", self.bias_sd, 0)
        for name in ("quality_sd", "noise_sd"):
            if getattr(self, name) is not None:
                check_positive(name, getattr(self, name))
        if self.worker_noise and (self.ordinal or self.noise_sd is not None or self.bias_sd == 0):
            raise ValueError(
                "worker_noise cannot be combined with an ordinal fit, a given noise_sd, or a bias_sd of 0"
            )
        if self.ordinal and (self.mean is not None or self.quality_sd or self.bias_sd or self.noise_sd):
            raise ValueError("an ordinal fit estimates its own scale, so its mean and sds cannot be given")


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
    fit: Fit | None
    notes: list[str]
    worker_noise: WorkerNoise | None = None
    cut_points: tuple[float, ...] = ()


def analyse(ratings: Ratings, assumptions: Assumptions, more_items: Sequence[str] = ()) -> Analysis:
    # Sorted ids make the result independent of the layout and the order of the file.
    items = pd.Index(sorted({*ratings.items, *more_items}), dtype=object)
    notes: list[str] = []
    item, score = items.get_indexer(pd.Index(ratings.table["item"])), ratings.table["score"].to_numpy(float)
    if "worker" in ratings.table:
        worker, workers = pd.factorize(ratings.table["worker"], sort=True)
    else:
        worker, workers = np.zeros(len(item), np.intp), pd.Index([])
    if max(len(items), len(workers)) > _MAX_IDS:
        raise ValueError(
            f"there are {len(items):,} items and {len(workers):,} workers; the limit is {_MAX_IDS:,} each"
        )
    check_number("the largest score", np.abs(score).max(initial=0), 0, _LARGEST_SCORE)
    if len(workers):
        item, worker, score = _merge_repeats(item, worker, score, notes)
    counts, worker_counts = np.bincount(item, minlength=len(items)), np.bincount(worker)[: len(workers)]

    typical = float(np.median(score)) if len(score) else 0.0
    centre = typical if assumptions.mean is None else assumptions.mean
    spread = float(np.sqrt(np.mean((score - centre) ** 2))) if len(score) else 0.0
    if spread < _ROUNDING * abs(centre):
        spread = 0.0
    unit = (spread or assumptions.noise_sd or 0.0) * (-1 if assumptions.lower_is_better else 1)
    if unit == 0 or len(score) == 0:
        notes.append("The scores are all the same, so they tell nothing about the items.")
        return Analysis(items, pd.Index(workers), counts, worker_counts, centre, 0.0, None, notes)

    biased = _has_bias(worker_counts, assumptions, notes)
    design = Design(
        item=item,
        worker=worker * biased,
        score=(score - centre) / unit,
        weight=np.ones(len(score)),
        items=len(items),
        workers=len(workers) * biased,
        free_mean=assumptions.mean is None,
    )
    given = (assumptions.quality_sd, assumptions.bias_sd if biased else 0, assumptions.noise_sd)
    quality_sd, bias_sd, noise_sd = (None if sd is None else sd / abs(unit) for sd in given)
    for name, sd in (("quality_sd", quality_sd), ("noise_sd", noise_sd)):
        if sd is not None:
            check_number(f"{name} over the scores' own sd", sd, 1e-6, 1e6)
    known = Known(0 if len(items) == 1 else quality_sd, bias_sd, noise_sd)
    if biased:
        notes += _design_notes(design, pd.Index(workers))
    analysis = Analysis(items, pd.Index(workers), counts, worker_counts, centre, unit, None, notes)
    if assumptions.ordinal:
        return _with_ordinal_fit(analysis, design, known, np.unique(ratings.table["score"]))
    if assumptions.worker_noise and biased:
        noise = weigh_workers(design)
        ignored = float(noise.p_unrelated @ worker_counts)
        design, analysis = (
            replace(design, weight=noise.weight[worker], ignored=ignored),
            replace(analysis, worker_noise=noise),
        )
        if noise.unreliable.any():
            flagged = some(analysis.workers[noise.unreliable], 10)
            notes.append(f"Unreliable workers, whose scores count for little: {flagged}.")
    elif assumptions.worker_noise:
        notes.append("Workers' own noise needs several workers with several scores, so all count alike.")
    return replace(analysis, fit=Fit(design, known))


def _with_ordinal_fit(analysis: Analysis, design: Design, known: Known, stars: Floats) -> Analysis:
    """The hidden scale has no natural unit, so it is given the mean and the sd of the stars."""
    first_of_its_rank = np.unique(tied_ranks(stars, abs(analysis.unit)), return_index=True)[1]
    stars = stars[first_of_its_rank]
    if len(stars) > _MOST_STARS:
        raise ValueError(
            f"an ordinal fit takes up to {_MOST_STARS} distinct scores, but there are {len(stars):,}"
        )
    standard = np.sort((stars - analysis.centre) / analysis.unit)
    # Repeats were averaged, so a score may lie between two stars. In the very middle, it takes the worse.
    nearest = np.searchsorted((standard[:-1] + standard[1:]) / 2, design.score - TIE / 2)
    star = np.unique(nearest, return_inverse=True)[1]
    if star.max() == 0:
        return replace(analysis, fit=Fit(design, known))
    hidden = hidden_scores(design, star)
    if not hidden.settled:
        analysis.notes.append(
            "The cut points did not settle: the workers hardly disagree, so the scale's stretch is loose."
        )
    fit = Fit(
        replace(design, score=hidden.score - hidden.mean, weight=hidden.weight), replace(known, noise_sd=1)
    )
    centre, unit = (
        analysis.centre + analysis.unit * design.score.mean(),
        analysis.unit * design.score.std() / hidden.sd,
    )
    cut_points = np.sort(centre + unit * (hidden.cut_points - hidden.mean))
    return replace(analysis, centre=centre, unit=unit, fit=fit, cut_points=tuple(cut_points.tolist()))


def some(names: Sequence[object] | pd.Index, limit: int = 3) -> str:
    """A few names, for a message."""
    return ", ".join(map(repr, names[:limit])) + (
        f" and {len(names) - limit:,} more" if len(names) > limit else ""
    )


def _merge_repeats(
    item: Indices, worker: Indices, score: Floats, notes: list[str]
) -> tuple[Indices, Indices, Floats]:
    """One worker's scores of one item share that worker's taste, so their mean counts as one score."""
    workers = worker.max() + 1
    pairs, pair, repeats = np.unique(item * workers + worker, return_inverse=True, return_counts=True)
    if len(pairs) < len(item):
        notes.append(
            f"Scores that repeat a worker's score of an item: {len(item) - len(pairs):,}. Each such set "
            "is averaged, and counts as one score."
        )
    return pairs // workers, pairs % workers, np.bincount(pair, score) / repeats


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


def _design_notes(design: Design, workers: pd.Index) -> list[str]:
    notes, size = [], design.items + design.workers
    graph = sparse.csr_array((design.weight, (design.item, design.items + design.worker)), (size, size))
    groups = len(np.unique(connected_components(graph, directed=False)[1][design.item]))
    if groups > 1:
        notes.append(
            f"The items fall into {groups:,} groups that share no worker. Between groups, a better item "
            "and a more generous worker look alike, so those comparisons are weak."
        )
    constant = workers[design.constant_workers() & (design.by_worker(design.weight) >= 5)]
    if len(constant):
        notes.append(f"Workers who gave every item the same score: {some(constant)}.")
    return notes
