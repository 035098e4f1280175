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
        # The unknowns are the items, the workers, and then what these multiply: any slope, and the mean.
        self._covariates = np.column_stack(
            [design.slope_columns, np.full(design.items, design.free_mean * 1.0)]
        )
        self._ends = [design.items, design.items + design.workers]

    def solve(self, quality_ratio: float, bias_ratio: float, draws: int = _FINAL_DRAWS) -> Solution:
        design = self.design
        estimate, deviations = self._solve(quality_ratio, bias_ratio, draws)
        rest, bias, coefficients = np.split(estimate, self._ends)
        variance = 1 / (self._item_weight + design.prior_weight * quality_ratio**-2)
        direct = (1 - variance * self._item_weight)[:, None] * self._covariates
        loading = sparse.hstack([self._link * -variance[:, None], sparse.csr_array(direct)], format="csr")
        squares = float(self._squares(estimate) @ [quality_ratio**-2, bias_ratio**-2, 1])
        root = deviations[design.items :] / np.sqrt(max(draws, 1))
        slope = (coefficients[0], np.linalg.norm(root[-2])) if design.proxy is not None else ()
        quality = self._covariates @ coefficients + rest
        mean = float(coefficients[-1])
        return Solution(mean, quality, bias, squares, np.sqrt(variance), loading, root, *map(float, slope))

    def improved_sds(self, quality_ratio: float, bias_ratio: float) -> Floats:
        """Fellner and Schall's step towards REML: each sum of squares over its effective number of terms."""
        design = self.design
        estimate, deviations = self._solve(quality_ratio, bias_ratio, _FITTING_DRAWS)
        of_items, of_workers, of_coefficients = np.split(deviations, self._ends)
        of_line = self._covariates @ of_coefficients
        item_pull = self._link @ of_workers + self._item_weight[:, None] * of_line
        terms = []
        for weight, prior, pull in (
            (self._item_weight, design.prior_weight * quality_ratio**-2, item_pull),
            (self._worker_weight, bias_ratio**-2, self._link.T @ (of_items + of_line)),
        ):
            precision = weight + prior
            shared = (pull**2).mean(axis=1) / precision**2
            terms.append(max((weight / precision - shared * prior).sum(), 1e-300))
        spare = max(design.degrees_of_freedom - sum(terms), 1)
        return np.sqrt(self._squares(estimate) / [*terms, spare])

    def _squares(self, estimate: Floats) -> Floats:
        """Those of the qualities' effects, of the biases and of the noise."""
        design = self.design
        rest, bias, coefficients = np.split(estimate, self._ends)
        noise = design.score - (self._covariates @ coefficients + rest)[design.item] - bias[design.worker]
        slopes = coefficients[:-1]
        return np.array(
            [design.prior_weight @ rest**2 + slopes @ slopes, bias @ bias, design.weight @ noise**2]
        )

    def _solve(self, quality_ratio: float, bias_ratio: float, draws: int) -> tuple[Floats, Floats]:
        """The estimates, and draws of their errors with a row for each unknown."""
        design, covariates = self.design, self._covariates
        others = [bias_ratio**-2, quality_ratio**-2, float(not design.free_mean)]
        sizes = [design.workers, design.slope_columns.shape[1], 1]
        prior = np.concatenate([design.prior_weight * quality_ratio**-2, np.repeat(others, sizes)])
        by_item = sparse.csr_array(self._item_weight[:, None] * covariates)
        by_worker = sparse.csr_array(self._link.T @ covariates)
        matrix = sparse.block_array(
            [[sparse.diags_array(self._item_weight), self._link, by_item],
             [self._link.T, sparse.diags_array(self._worker_weight), by_worker],
             [by_item.T, by_worker.T, sparse.csr_array(by_item.T @ covariates)]]
        )  # fmt: skip
        matrix = (matrix + sparse.diags_array(prior)).tocsr()
        diagonal = matrix.diagonal()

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
        return estimate, deviations

    def _sums(self, values: Floats) -> Floats:
        by_item = self.design.by_item(values)
        return np.concatenate([by_item, self.design.by_worker(values), by_item @ self._covariates])
