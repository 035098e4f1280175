"""The mixed model for tables too large on both sides for dense algebra.

Conjugate gradients give the exact estimates. Their variances come from a fixed set of posterior draws,
each made by solving the same equations with noise added. Only the small part of a quality's variance
that stems from its workers' biases is sampled; the rest is exact.
"""

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import cg

from ..._support.arrays import Floats
from .design import Design, Solution

_FINAL_DRAWS = 128
_FITTING_DRAWS = 8


class IterativeSolver:
    def __init__(self, design: Design) -> None:
        self.design = design
        self._link = sparse.csr_array(
            (design.weight, (design.item, design.worker)), (design.items, design.workers)
        )
        self._item_weight = design.by_item(design.weight)
        self._worker_weight = design.by_worker(design.weight)

    def solve(self, quality_ratio: float, bias_ratio: float, draws: int = _FINAL_DRAWS) -> Solution:
        design = self.design
        mean, quality, bias, deviations = self._solve(quality_ratio, bias_ratio, draws)
        variance = 1 / (self._item_weight + quality_ratio**-2)
        with_mean = (1 - variance * self._item_weight)[:, None] * design.free_mean
        loading = sparse.hstack([self._link * -variance[:, None], sparse.csr_array(with_mean)], format="csr")
        squares = (
            self._misfit(mean, quality, bias)
            + quality @ quality / quality_ratio**2
            + bias @ bias / bias_ratio**2
        )
        root = deviations[design.items :] / np.sqrt(max(draws, 1))
        return Solution(mean, mean + quality, bias, float(squares), np.sqrt(variance), loading, root)

    def improved_sds(self, quality_ratio: float, bias_ratio: float) -> Floats:
        """Fellner and Schall's step towards REML: each sum of squares over its effective number of terms."""
        design = self.design
        mean, quality, bias, deviations = self._solve(quality_ratio, bias_ratio, _FITTING_DRAWS)
        of_items, of_workers, of_mean = np.split(deviations, [design.items, -1])
        terms = []
        for weight, ratio, pull in (
            (self._item_weight, quality_ratio, self._link @ of_workers),
            (self._worker_weight, bias_ratio, self._link.T @ of_items),
        ):
            precision = weight + ratio**-2
            shared = ((pull + weight[:, None] * of_mean) ** 2).mean(axis=1) / precision**2
            terms.append(max((weight / precision - shared / ratio**2).sum(), 1e-300))
        squares = np.array([quality @ quality, bias @ bias, self._misfit(mean, quality, bias)])
        return np.sqrt(np.divide(squares, [*terms, max(design.degrees_of_freedom - sum(terms), 1)]))

    def _misfit(self, mean: float, quality: Floats, bias: Floats) -> float:
        design = self.design
        return float(design.weight @ (design.score - mean - quality[design.item] - bias[design.worker]) ** 2)

    def _solve(
        self, quality_ratio: float, bias_ratio: float, draws: int
    ) -> tuple[float, Floats, Floats, Floats]:
        """The estimates, and draws of their errors with a row for each item, each worker and the mean."""
        design = self.design
        free = float(self.design.free_mean)
        prior = np.repeat([quality_ratio**-2, bias_ratio**-2, 1 - free], [design.items, design.workers, 1])
        columns = [self._link, sparse.csr_array(free * self._item_weight[:, None])]
        upper = sparse.block_array(
            [[sparse.csr_array((design.items, design.items)), *columns],
             [None, None, sparse.csr_array(free * self._worker_weight[:, None])],
             [sparse.csr_array((1, design.items)), None, None]]
        )  # fmt: skip
        diagonal = self._sums(design.weight) + prior
        matrix = (upper + upper.T + sparse.diags_array(diagonal)).tocsr()

        def solved(right_side: Floats, tolerance: float) -> Floats:
            answer, failed = cg(
                matrix, right_side, rtol=tolerance, maxiter=20_000, M=sparse.diags_array(1 / diagonal)
            )
            if failed:
                raise ValueError(
                    "the fit did not converge: too few workers link the items of this large table"
                )
            return answer

        estimate = solved(self._sums(design.weight * design.score), 1e-9)
        rng = np.random.default_rng(0)
        deviations = np.empty((len(prior), draws))
        for draw in range(draws):
            noise = self._sums(np.sqrt(design.weight) * rng.standard_normal(len(design.score)))
            # The residual is judged against the right side, which a very narrow prior would swamp.
            shift = np.append(rng.standard_normal(len(prior) - 1) / np.sqrt(prior[:-1]), 0)
            deviations[:, draw] = shift + solved(noise - (matrix @ shift - prior * shift), 1e-5)
        return float(estimate[-1]), estimate[: design.items], estimate[design.items : -1], deviations

    def _sums(self, values: Floats) -> Floats:
        design = self.design
        return np.concatenate(
            [design.by_item(values), design.by_worker(values), [design.free_mean * values.sum()]]
        )
