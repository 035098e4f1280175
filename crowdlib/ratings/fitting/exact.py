"""The mixed model by dense algebra on the shorter side of the table.

Of items and workers, the more numerous are *eliminated*: given the rest they are independent. What is
left is a matrix with a row for each *kept* one, for a proxy's slope, for the mean, and for the scores
themselves. Its Cholesky factor gives the likelihood, the estimates and their covariance.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy import linalg, sparse

from ..._support.arrays import Floats, Indices
from .design import Design, Solution

_DENSE_CELLS = 50_000
_FEW_ROWS = 30  # matrices this small are factored all at once, since a call costs more than its work


def work(design: Design) -> float:
    """Roughly the seconds that one likelihood takes. It chooses the method, so no clock is consulted."""
    kept, eliminated = sorted((design.items, design.workers))
    counts = np.bincount(design.item if design.items >= design.workers else design.worker).astype(float)
    return 1.5e-11 * kept**3 + 3e-8 * eliminated + min(1.5e-8 * counts @ counts, 1e-10 * eliminated * kept**2)


class ExactSolver:
    def __init__(self, design: Design) -> None:
        self.design = design
        self._items_kept = design.items < design.workers
        sides = [(design.item, design.items), (design.worker, design.workers)]
        (kept, self._kept), (eliminated, count) = sides if self._items_kept else sides[::-1]

        self._slopes = design.slope_columns.shape[1]
        self._covariates = np.hstack([design.slope_columns, np.ones((design.items, int(design.free_mean)))])
        last_columns = np.column_stack([self._covariates[design.item], design.score])
        self._weight = np.bincount(eliminated, design.weight, count)
        priors = [design.prior_weight, np.ones(design.workers)]
        self._kept_prior, self._prior = priors if self._items_kept else priors[::-1]
        self._distinct_weights, self._weight_counts = np.unique(
            self._weight / self._prior, return_counts=True
        )
        self._link: Any = self._sums(eliminated, count, kept, last_columns)
        # The sums of products of all the columns.
        self._gram = np.zeros((self._link.shape[1],) * 2)
        if self._kept:
            self._gram[: self._kept] = _dense(self._sums(kept, self._kept, kept, last_columns))
            self._gram[self._kept :] = self._gram[:, self._kept :].T
        self._gram[self._kept :, self._kept :] = last_columns.T @ (design.weight[:, None] * last_columns)
        self._gram[-1, -1] += design.unseen_squares

    def _sums(self, group: Indices, groups: int, kept: Indices, last_columns: Floats) -> Any:
        """For each group of scores, its weighted sum of each column. Sparse, if large and mostly zero."""
        weight = self.design.weight
        shape = (groups, self._kept)
        last = np.column_stack([np.bincount(group, weight * each, groups) for each in last_columns.T])
        if self._kept == 0:
            return last
        if groups * self._kept < max(_DENSE_CELLS, 12 * (len(group) + last.size)):
            cells = np.bincount(group * self._kept + kept, weight, groups * self._kept)
            return np.hstack([cells.reshape(shape), last])
        first = sparse.csr_array((weight, (group, kept)), shape)
        return sparse.hstack([first, sparse.csr_array(last)], format="csr")

    def evidence(self, quality_ratio: Floats, bias_ratio: Floats) -> tuple[Floats, Floats]:
        """REML's log-determinant and sum of squares, for each pair of ratios of an sd to the noise's."""
        kept_ratio, ratio = (quality_ratio, bias_ratio) if self._items_kept else (bias_ratio, quality_ratio)
        diagonal = np.empty((len(ratio), len(self._gram)))
        for pairs, factors in self._factors(ratio, kept_ratio):
            diagonal[pairs] = factors.diagonal(axis1=1, axis2=2)
        of_eliminated = np.log1p(np.outer(ratio**2, self._distinct_weights)) @ self._weight_counts
        of_kept = 2 * (np.log(diagonal[:, :-1]).sum(axis=1) + self._kept * np.log(kept_ratio))
        return of_eliminated + of_kept + 2 * self._slopes * np.log(quality_ratio), diagonal[:, -1] ** 2

    def solve(self, quality_ratio: float, bias_ratio: float) -> Solution:
        return self.solve_each(np.array([quality_ratio]), np.array([bias_ratio]))[0]

    def solve_each(self, quality_ratio: Floats, bias_ratio: Floats) -> list[Solution]:
        kept_ratio, ratio = (quality_ratio, bias_ratio) if self._items_kept else (bias_ratio, quality_ratio)
        solutions = {
            pair: self._solution(factor, ratio[pair])
            for pairs, factors in self._factors(ratio, kept_ratio)
            for pair, factor in zip(pairs, factors, strict=True)
        }
        return [solutions[pair] for pair in range(len(ratio))]

    def _solution(self, factor: Floats, ratio: float) -> Solution:
        size = len(factor) - 1
        free_mean = self.design.free_mean
        root = linalg.lapack.dtrtri(factor[:-1, :-1], lower=True)[0].T if size else np.empty((0, 0))
        kept = root @ factor[-1, :-1]
        variance = 1 / (self._weight + self._prior * ratio**-2)
        eliminated = variance * (self._link @ np.concatenate([-kept, [1]]))
        mean = float(kept[-1]) if free_mean else 0.0
        squares = factor[-1, -1] ** 2
        fitted = self._covariates @ kept[self._kept :]
        slope = (float(kept[self._kept]), float(np.linalg.norm(root[self._kept]))) if self._slopes else ()

        if self._items_kept:
            quality = fitted + kept[: self._kept]
            root = root[: self._kept] + self._covariates @ root[self._kept :]
            return Solution(mean, quality, eliminated, squares, np.zeros(self._kept), None, root, *slope)
        loading = _added_to_last_columns(self._link[:, :-1] * -variance[:, None], self._covariates)
        bias = kept[: self._kept]
        return Solution(mean, fitted + eliminated, bias, squares, np.sqrt(variance), loading, root, *slope)

    def _factors(self, ratio: Floats, kept_ratio: Floats) -> Iterator[tuple[Indices, Floats]]:
        """The Cholesky factor for each pair of ratios, some at a time: which pairs, and their factors."""
        values, which = np.unique(ratio, return_inverse=True)
        if len(self._gram) <= _FEW_ROWS:
            yield np.arange(len(ratio)), self._cholesky(self._schur(values)[which], ratio, kept_ratio)
            return
        for number in range(len(values)):
            pairs = np.flatnonzero(which == number)
            stack = np.repeat(self._schur(values[number : number + 1]), len(pairs), axis=0)
            yield pairs, self._cholesky(stack, ratio[pairs], kept_ratio[pairs])

    def _schur(self, ratios: Floats) -> Floats:
        """For each ratio, the sums of products that the eliminated effects leave unexplained."""
        link = self._link
        variances = 1 / (self._weight + self._prior * ratios[:, None] ** -2)
        schur: Floats = self._gram - np.array([_dense(link.T @ (link * each[:, None])) for each in variances])
        schur[:, -1, -1] += 1e-12 * max(self._gram[-1, -1], 1)  # a perfect fit must not round to below zero
        return schur

    def _cholesky(self, stack: Floats, ratios: Floats, kept_ratios: Floats) -> Floats:
        """The factor of each matrix, once the kept effects' prior is added to it. Overwrites the stack."""
        diagonals = np.einsum("kii->ki", stack)
        diagonals[:, : self._kept] += self._kept_prior * kept_ratios[:, None] ** -2
        if self._slopes:
            diagonals[:, self._kept] += (kept_ratios if self._items_kept else ratios) ** -2
        if len(self._gram) < 200:
            return np.asarray(np.linalg.cholesky(stack), float)
        return np.array(
            [linalg.cholesky(each.T, lower=True, overwrite_a=True, check_finite=False) for each in stack]
        )


def _added_to_last_columns(matrix: Any, added: Floats) -> Any:
    start = matrix.shape[1] - added.shape[1]
    if sparse.issparse(matrix):
        return (
            matrix + sparse.hstack([sparse.csr_array((len(added), start)), sparse.csr_array(added)])
        ).tocsr()
    matrix[:, start:] += added
    return matrix


def _dense(matrix: Any) -> Floats:
    return matrix if isinstance(matrix, np.ndarray) else matrix.toarray()
