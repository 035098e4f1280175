"""The qualities with one worker left out, for the sds as they are. An update does it, and no new fit."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import LinearOperator, cg

from ..._support.arrays import Floats, Indices
from .fit import Fit
from .graded import GradedFit

_WEAKEST_PRIOR = 1e-3  # in scores; it keeps an item with no score left in reach of the iteration
_MOST_ITERATIONS = 300


@dataclass(frozen=True, eq=False)
class Influence:
    """Each score has an `author`: its worker, even in a fit without bias. For `lent`, see `blanks`."""

    fit: Fit | GradedFit
    author: Indices
    lent: Floats

    def direct(self) -> Floats:
        """For each score, its item's quality without it, if all else stayed the same."""
        design, estimate = self.fit.design, self.fit.estimate
        quality = estimate.quality[design.item]
        residual = design.score - quality - design.of_worker(estimate.bias)
        others = design.by_item(design.weight)[design.item] - design.weight + self._prior_precision
        return quality + (self.lent - design.weight * residual) / others

    def without(self, authors: Indices) -> tuple[Floats, bool]:
        """The qualities, in a column for each author left out, and whether their iteration converged.

        They solve the mixed model's equations, with the biases integrated out. Conjugate gradients start
        from the full solution, for all columns at once.
        """
        design, prior = self.fit.design, self._prior_precision
        shape = (design.items, len(authors))
        line = design.slope_columns.sum(axis=1) * self.fit.estimate.slope
        evidence = design.weight * (design.score - line[design.item])
        weight = design.by_item(design.weight)[:, None] - self._of(authors, design.weight)
        is_kept = np.arange(design.workers)[:, None] != authors
        bias_variance = self._bias_variance[:, None] * is_kept

        def times_precision(flat: Floats) -> Floats:
            quality = flat.reshape(shape)
            mean = quality.mean(axis=0) if design.free_mean else 0
            through_biases = self._link @ (bias_variance * (self._link.T @ quality))
            return (weight * quality - through_biases + prior * (quality - mean)).ravel()

        right_side = design.by_item(evidence)[:, None] - self._of(authors, evidence - self.lent)
        right_side -= self._link @ (bias_variance * design.by_worker(evidence)[:, None])
        square = (weight.size, weight.size)
        diagonal = (weight + prior).ravel()
        solution, unfinished = cg(
            LinearOperator(square, times_precision, dtype=float),
            right_side.ravel(),
            (self.fit.estimate.quality - line).repeat(len(authors)),
            rtol=1e-8,
            maxiter=_MOST_ITERATIONS,
            M=LinearOperator(square, lambda residual: residual / diagonal, dtype=float),
        )
        return line[:, None] + np.reshape(solution, shape), not unfinished

    def _of(self, authors: Indices, values: Floats) -> Floats:
        """The values of each of these authors' scores, by item. The `authors` are sorted."""
        design = self.fit.design
        theirs = np.isin(self.author, authors)
        table = np.zeros((design.items, len(authors)))
        table[design.item[theirs], np.searchsorted(authors, self.author[theirs])] = values[theirs]
        return table

    @cached_property
    def _link(self) -> sparse.csr_array:
        design = self.fit.design
        if not design.workers:
            return sparse.csr_array((design.items, 0))
        return sparse.csr_array((design.weight, (design.item, design.worker)), (design.items, design.workers))

    @cached_property
    def _prior_precision(self) -> float:
        estimate = self.fit.estimate
        if estimate.quality_sd == 0:
            return self.fit.prior_precision
        return max((estimate.noise_sd / estimate.quality_sd) ** 2, _WEAKEST_PRIOR)

    @cached_property
    def _bias_variance(self) -> Floats:
        design, estimate = self.fit.design, self.fit.estimate
        if estimate.bias_sd == 0:
            return np.zeros(design.workers)
        prior = max((estimate.noise_sd / estimate.bias_sd) ** 2, _WEAKEST_PRIOR)
        return 1 / (design.by_worker(design.weight) + prior)
