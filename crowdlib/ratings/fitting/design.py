"""Ratings as arrays, and the Gaussian posterior that a solver makes of them."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from ..._support.arrays import Floats, Indices, Mask
from ..._support.ties import TIE

SMALLEST_RATIO, LARGEST_RATIO = 1e-6, 1e4  # of an sd to the noise's; the smallest stands for zero


@dataclass(frozen=True, eq=False)
class Design:
    """score = mean + quality[item] + bias[worker] + noise, whose variance is σ² / weight.

    With no workers, `worker` is all zeros and there is no bias. Unless `free_mean`, the mean is zero.
    """

    item: Indices
    worker: Indices
    score: Floats
    weight: Floats
    items: int
    workers: int
    free_mean: bool
    ignored: float = 0  # how many scores have no weight because they say nothing about the noise
    unseen_squares: float = 0  # added to the sum of squared residuals: see `agreement`
    proxy: Floats | None = None  # each item's, or NaN: see `proxy`
    unproxied_variance: float = 2  # of the quality of an item without one, over that of the others' rest

    @cached_property
    def slope_columns(self) -> Floats:
        """What the slope multiplies for each item: one column, or without a proxy none."""
        return np.empty((self.items, 0)) if self.proxy is None else np.nan_to_num(self.proxy)[:, None]

    @cached_property
    def prior_weight(self) -> Floats:
        """The precision of each quality's prior, over the usual one."""
        if self.proxy is None:
            return np.ones(self.items)
        return np.where(np.isnan(self.proxy), 1 / self.unproxied_variance, 1)

    @property
    def degrees_of_freedom(self) -> float:
        fitted_means = 1 if self.free_mean else 0
        return max(len(self.score) - fitted_means - self.ignored, 1)

    def without_workers(self) -> "Design":
        return replace(self, worker=np.zeros_like(self.worker), workers=0)

    def by_item(self, values: Floats) -> Floats:
        return np.bincount(self.item, values, self.items).astype(float)

    def by_worker(self, values: Floats) -> Floats:
        return np.bincount(self.worker, values, self.workers)[: self.workers].astype(float)

    def constant_workers(self) -> Mask:
        """Which workers gave one and the same score throughout."""
        one_score = np.empty(self.workers)
        one_score[self.worker] = self.score
        return self.by_worker(np.abs(self.score - one_score[self.worker])) < TIE

    def of_worker(self, values: Floats) -> Floats:
        """Each score's entry in an array with one value for each worker."""
        return values[self.worker] if self.workers else np.zeros(len(self.score))


@dataclass(frozen=True, eq=False)
class Solution:
    """The posterior for given ratios of the sds. With z and e standard Gaussian, it is

        quality + σ · (loading @ root @ z + own_sd · e).

    `quality` includes `mean`, and `squares` is the weighted sum of squares of noise and effects.
    """

    mean: float
    quality: Floats
    bias: Floats
    squares: float
    own_sd: Floats
    loading: Any  # dense, sparse, or None for the identity
    root: Floats
    slope: float = 0.0
    slope_sd: float = 0.0  # over σ

    def factor(self, items: Indices | slice) -> Floats:
        return self.root[items] if self.loading is None else self.loading[items] @ self.root

    def variance(self, against: int | None = None) -> Floats:
        """The variance over σ² of each quality, or of its difference from one item's."""
        total = self.own_sd**2
        other = 0.0 if against is None else self.factor(slice(against, against + 1))
        for start in range(0, len(total), 4096):
            part = slice(start, start + 4096)
            total[part] += ((self.factor(part) - other) ** 2).sum(axis=1)
        return total if against is None else total + self.own_sd[against] ** 2
