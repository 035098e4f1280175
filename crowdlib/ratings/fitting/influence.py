"""The qualities with one worker left out, for the sds as they are. An update does it, and no new fit."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from scipy import sparse
from scipy.sparse.linalg import LinearOperator, cg

from ..._support.arrays import Floats, Indices
from .fit import Fit
from .graded import GradedFit

_WEAKEST_PRIOR = 1e-3  # in scores; it keeps an item with no score left in reach of the iteration
_MOST_ITERATIONS = 300
_NOBODY = -1


@dataclass(frozen=True, eq=False)
class Influence:
    """Each score has an `author`: one of the `people`, or else itself. For `lent`, see `blanks`."""

    fit: Fit | GradedFit
    author: Indices
    lent: Floats
    people: pd.Index

    def direct(self) -> Floats:
        """For each score, its item's quality without it, if all else stayed the same."""
        design = self.fit.design
        others = design.by_item(design.weight)[design.item] - design.weight + self._prior_precision
        return self.fit.estimate.quality[design.item] + (self.lent - design.weight * self._residual) / others

    def on(self, contrasts: Floats) -> Floats:
        """Roughly, how each contrast of the qualities changes without each author, through the biases too.

        It is the deletion formula of regression: the author's residuals, over one less their leverage.
        """
        design = self.fit.design
        solved, _ = self._solve(np.full(contrasts.shape[1], _NOBODY), contrasts, np.zeros_like(contrasts))
        changes = []
        for contrast, each in zip(contrasts.T, solved.T, strict=True):
            bias = self._bias_variance * (self._link.T @ each)
            share = design.weight * (each[design.item] - design.of_worker(bias))
            leverage = np.bincount(self.author, share * each[design.item]) / (contrast @ each)
            changes.append(-np.bincount(self.author, share * self._residual) / (1 - leverage).clip(min=1e-3))
        return np.column_stack(changes)

    def without(self, authors: Indices) -> tuple[Floats, bool]:
        """The qualities, in a column for each author left out, and whether their iteration converged."""
        design = self.fit.design
        line = design.slope_columns.sum(axis=1) * self.fit.estimate.slope
        evidence = design.weight * (design.score - line[design.item])
        right_side = design.by_item(evidence)[:, None] - self._of(authors, evidence - self.lent)
        right_side -= self._link @ (
            self._bias_variance_without(authors) * design.by_worker(evidence)[:, None]
        )
        start = np.tile((self.fit.estimate.quality - line)[:, None], len(authors))
        solution, converged = self._solve(authors, right_side, start)
        return line[:, None] + solution, converged

    def _solve(self, authors: Indices, right_side: Floats, start: Floats) -> tuple[Floats, bool]:
        """The mixed model's equations with the biases integrated out, by conjugate gradients."""
        design, prior = self.fit.design, self._prior_precision
        weight = design.by_item(design.weight)[:, None] - self._of(authors, design.weight)
        bias_variance = self._bias_variance_without(authors)

        def times_precision(flat: Floats) -> Floats:
            quality = flat.reshape(start.shape)
            mean = quality.mean(axis=0) if design.free_mean else 0
            through_biases = self._link @ (bias_variance * (self._link.T @ quality))
            return (weight * quality - through_biases + prior * (quality - mean)).ravel()

        square = (weight.size, weight.size)
        diagonal = (weight + prior).ravel()
        solution, unfinished = cg(
            LinearOperator(square, times_precision, dtype=float),
            right_side.ravel(),
            start.ravel(),
            rtol=1e-8,
            maxiter=_MOST_ITERATIONS,
            M=LinearOperator(square, lambda residual: residual / diagonal, dtype=float),
        )
        return np.reshape(solution, start.shape), not unfinished

    def _of(self, authors: Indices, values: Floats) -> Floats:
        """The sums of the values of each of these authors' scores, by item. The `authors` are sorted."""
        design = self.fit.design
        theirs = np.isin(self.author, authors)
        table = np.zeros((design.items, len(authors)))
        np.add.at(table, (design.item[theirs], np.searchsorted(authors, self.author[theirs])), values[theirs])
        return table

    def _bias_variance_without(self, authors: Indices) -> Floats:
        design = self.fit.design
        person = np.zeros(design.workers, np.intp)
        if design.workers:
            person[design.worker] = self.author
        return self._bias_variance[:, None] * (person[:, None] != authors)

    @cached_property
    def _residual(self) -> Floats:
        design, estimate = self.fit.design, self.fit.estimate
        return design.score - estimate.quality[design.item] - design.of_worker(estimate.bias)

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
