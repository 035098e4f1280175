"""The joint Gaussian posterior of qualities and biases."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from ._support.arrays import Floats, Indices
from ._support.checks import check_number, check_positive, check_whole, finite_vector, index_vector
from .model import Prior

MAX_CORRELATED_ITEMS = 4096  # estimating bias keeps a dense covariance of the items
SMALLEST_PROBABILITY = 1e-305
KNOWN_LEVEL = -1


@dataclass(frozen=True, eq=False)
class Posterior:
    """What the scores say about each quality and each bias (the paper's §5.1). `infer` makes one.

    Attributes:
        mean: Each item's expected quality (μ).
        counts: Each item's number of scores.
        bias_mean: Each worker's expected bias.
        noise_sd: The standard deviation of a score's noise that was assumed (σ).
    """

    mean: Floats
    counts: Indices
    bias_mean: Floats
    noise_sd: float
    # A matrix, or only its diagonal where the items are independent.
    _covariance: Floats = field(repr=False)
    # Flat priors can leave the common level of a group unknown. Such items carry their group's label.
    _group: Indices = field(repr=False)
    _scores: WeighedScores = field(repr=False)
    _prior: Prior = field(repr=False)

    @property
    def independent(self) -> bool:
        """Whether the qualities are independent, as they are when bias is ignored."""
        return self._covariance.ndim == 1

    @property
    def sd(self) -> Floats:
        """Each quality's standard deviation; infinite where a flat prior leaves it unknown."""
        variance = self._covariance if self.independent else self._covariance.diagonal()
        return np.where(self._group == KNOWN_LEVEL, np.sqrt(variance), np.inf)

    @property
    def covariance(self) -> Floats:
        """The covariance matrix of the qualities (Σ); infinite where a flat prior leaves it unknown."""
        matrix = np.diag(self._covariance) if self.independent else self._covariance
        unknown = (self._group[:, None] == self._group) & (self._group != KNOWN_LEVEL)
        return np.where(unknown, np.inf, matrix)

    @property
    def joint_covariance(self) -> Floats:
        """The covariance matrix of the qualities followed by the biases."""
        if (self._group != KNOWN_LEVEL).any():
            raise ValueError("under these flat priors only differences are known: use difference_sd")
        covariance = self.covariance
        own_bias_variance = self._scores.own_bias_variance(self._prior)
        pull = self._scores.pull(own_bias_variance)
        cross = -pull @ covariance
        if self._prior.bias_sd == math.inf:
            own_bias_variance[own_bias_variance == 0] = math.inf  # a worker without a score
        biases = np.diag(own_bias_variance) - pull @ cross.T
        return np.block([[covariance, cross.T], [cross, biases]])

    def difference_sd(self, first: ArrayLike, second: ArrayLike) -> Floats:
        """How uncertain the difference between two items' qualities is.

        Args:
            first: An item's number, or an array of them.
            second: The same for the other item. The two broadcast.

        Returns:
            The standard deviation of ``quality[first] - quality[second]``; infinite where a flat prior leaves
            it unknown.
        """
        numbers = np.arange(len(self.mean))  # so that −1 and N − 1 are the same item
        i, j = numbers[np.asarray(first)], numbers[np.asarray(second)]
        if self.independent:
            variance = np.where(i == j, 0.0, self._covariance[i] + self._covariance[j])
        else:
            variance = self._covariance[i, i] + self._covariance[j, j] - 2 * self._covariance[i, j]
        return np.where(self._group[i] == self._group[j], np.sqrt(variance), np.inf)

    def _z(self, first: Indices, second: Indices) -> Floats:
        """Φ⁻¹ of the chance that each of the `first` items beats its `second`."""
        return (self.mean[first] - self.mean[second]) / self.difference_sd(first, second)


def infer(
    item: ArrayLike,
    worker: ArrayLike,
    score: ArrayLike,
    *,
    noise_sd: float,
    prior: Prior | None = None,
    items: int | None = None,
    weight: ArrayLike | None = None,
) -> Posterior:
    """Estimate all qualities and biases from a list of scores (the paper's §5.1, equations 3 and 4).

    Args:
        item: For each score, the item that got it. Items are numbered from 0.
        worker: For each score, the worker who gave it. Workers are numbered from 0.
        score: The scores.
        noise_sd: The standard deviation of a score's noise (σ).
        prior: A `Prior` on the qualities and biases. None is a flat prior that ignores bias.
        items: The number of items (N). Needed only if the last ones have no score.
        weight: How many ordinary scores each one is worth; its noise has variance σ² / weight. None gives
            each a weight of 1.

    Returns:
        The joint Gaussian `Posterior`.

    Under a flat prior and without bias, an item's estimate is the mean of its scores:

    >>> infer([0, 0, 1], [0, 1, 1], [1.0, 3.0, 5.0], noise_sd=1).mean.tolist()
    [2.0, 5.0]
    """
    prior = prior or Prior()
    check_positive("noise_sd", noise_sd)
    if items is not None:
        check_whole("items", items, 1)
    item = index_vector("item", item, items or math.inf)
    worker, score = index_vector("worker", worker), finite_vector("score", score)
    if not len(item) == len(worker) == len(score):
        raise ValueError(f"item, worker and score differ in length: {len(item)}, {len(worker)}, {len(score)}")
    items = items or max(item.max(initial=-1) + 1, np.size(prior.quality_mean) * np.ndim(prior.quality_mean))
    workers = worker.max(initial=-1) + 1

    precision = _weights(weight, len(score)) / noise_sd**2
    residual = score - prior._means(items)[item] - prior.bias_mean
    return posterior_of(WeighedScores(item, worker, residual, precision, items, workers), prior, noise_sd)


class WeighedScores(NamedTuple):
    """`residual` is how far each score lies above what the prior expects."""

    item: Indices
    worker: Indices
    residual: Floats
    precision: Floats
    items: int
    workers: int

    @classmethod
    def none(cls, items: int) -> WeighedScores:
        return cls(np.empty(0, np.intp), np.empty(0, np.intp), np.empty(0), np.empty(0), items, 0)

    def with_workers(self, batches: Sequence[tuple[Indices, Floats, Floats]]) -> WeighedScores:
        """These scores, and then a new worker for each batch of items, residuals and precisions."""
        items, residuals, precisions = zip(*batches, strict=True)
        workers = self.workers + len(batches)
        new_workers = np.arange(self.workers, workers).repeat([len(batch) for batch in items])
        return WeighedScores(
            item=np.concatenate([self.item, *items]),
            worker=np.concatenate([self.worker, new_workers]),
            residual=np.concatenate([self.residual, *residuals]),
            precision=np.concatenate([self.precision, *precisions]),
            items=self.items,
            workers=workers,
        )

    @property
    def evidence(self) -> Floats:
        return self.precision * self.residual

    def by_item(self, values: Floats) -> Floats:
        return np.bincount(self.item, values, self.items).astype(float)

    def by_worker(self, values: Floats) -> Floats:
        return np.bincount(self.worker, values, self.workers).astype(float)

    def own_bias_variance(self, prior: Prior) -> Floats:
        """Were the qualities known, the biases would be independent, with these variances."""
        if prior.bias_sd == 0:
            return np.zeros(self.workers)
        return _reciprocal(self.by_worker(self.precision) + prior.bias_sd**-2.0)

    def pull(self, own_bias_variance: Floats) -> sparse.csr_array:
        """How far each bias's mean falls as each quality rises."""
        share_of_bias = own_bias_variance[self.worker] * self.precision
        return sparse.csr_array((share_of_bias, (self.worker, self.item)), (self.workers, self.items))


def posterior_of(scores: WeighedScores, prior: Prior, noise_sd: float) -> Posterior:
    if prior.bias_sd == 0:
        return _without_bias(scores, prior, noise_sd)
    return _with_bias(scores, prior, noise_sd)


def _without_bias(scores: WeighedScores, prior: Prior, noise_sd: float) -> Posterior:
    """Each item on its own: precisions add up, and the mean is the evidence over their sum."""
    precision = scores.by_item(scores.precision) + prior.quality_sd**-2.0
    variance = _reciprocal(precision)
    return Posterior(
        mean=prior._means(scores.items) + variance * scores.by_item(scores.evidence),
        counts=np.bincount(scores.item, minlength=scores.items),
        bias_mean=np.full(scores.workers, float(prior.bias_mean)),
        noise_sd=noise_sd,
        _covariance=variance,
        _group=_unscored_on_their_own(precision),
        _scores=scores,
        _prior=prior,
    )


def _with_bias(scores: WeighedScores, prior: Prior, noise_sd: float) -> Posterior:
    """The paper's precision matrix is [[diag(item_precision), link], [link.T, diag(bias_precision)]]."""
    check_whole("items, when bias is estimated,", scores.items, 1, MAX_CORRELATED_ITEMS)
    if math.isfinite(prior.bias_sd):  # a wider one would be lost in rounding
        check_number("bias_sd / noise_sd, unless infinite,", prior.bias_sd / noise_sd, 0, 1e5)
    item_precision = scores.by_item(scores.precision) + prior.quality_sd**-2.0
    link = sparse.csr_array((scores.precision, (scores.item, scores.worker)), (scores.items, scores.workers))

    # Were the qualities q known, each bias would be own_bias - pull @ q, give or take own_bias_variance.
    own_bias_variance = scores.own_bias_variance(prior)
    own_bias = own_bias_variance * scores.by_worker(scores.evidence)
    pull = scores.pull(own_bias_variance)

    # Integrating the biases out leaves a Schur complement, of the size of the items alone.
    precision = np.diag(item_precision) - (link @ pull).toarray()
    evidence = scores.by_item(scores.evidence) - link @ own_bias
    all_flat = prior.quality_sd == prior.bias_sd == math.inf
    group = _linked_groups(precision) if all_flat else _unscored_on_their_own(item_precision)
    covariance = _inverse_with_levels_pinned(precision, group, noise_sd)
    quality = covariance @ evidence
    if all_flat:
        quality += _mean_bias_of_group(own_bias - pull @ quality, group, scores.item, scores.worker)

    return Posterior(
        mean=prior._means(scores.items) + quality,
        counts=np.bincount(scores.item, minlength=scores.items),
        bias_mean=prior.bias_mean + (own_bias - pull @ quality),
        noise_sd=noise_sd,
        _covariance=covariance,
        _group=group,
        _scores=scores,
        _prior=prior,
    )


def _weights(weight: ArrayLike | None, scores: int) -> Floats:
    weights = np.ones(scores) if weight is None else finite_vector("weight", weight)
    if len(weights) != scores or (weights < 0).any():
        raise ValueError("weight must hold one number for each score, and no negative one")
    return weights


def _reciprocal(precision: Floats) -> Floats:
    """1 / precision, but 0 where nothing is known, so that the mean stays at the prior's."""
    return np.divide(1, precision, out=np.zeros(len(precision)), where=precision > 0)


# The rest is for flat priors, which can leave the level of an item, or of a group of them, unknown.


def _unscored_on_their_own(item_precision: Floats) -> Indices:
    return np.where(item_precision > 0, KNOWN_LEVEL, np.arange(len(item_precision)))


def _linked_groups(precision: Floats) -> Indices:
    return connected_components(precision != 0, directed=False)[1].astype(np.intp)


def _inverse_with_levels_pinned(precision: Floats, group: Indices, noise_sd: float) -> Floats:
    """Pinning an unknown level makes the matrix invertible, and changes no difference within the group."""
    pinned = (group[:, None] == group) & (group != KNOWN_LEVEL)
    return np.asarray(np.linalg.inv(precision + np.where(pinned, noise_sd**-2.0, 0)), float)


def _mean_bias_of_group(bias: Floats, group: Indices, item: Indices, worker: Indices) -> Floats:
    """The shift of each item that centres its group's biases, as an ever wider prior on bias does."""
    workers, first_score = np.unique(worker, return_index=True)
    worker_group = group[item[first_score]]
    total = np.bincount(worker_group, bias[workers], len(group))
    size = np.bincount(worker_group, minlength=len(group)).astype(float)
    return (total * _reciprocal(size))[group]
