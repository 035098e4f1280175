"""Fit the rating scale model, where the scores pile up at an end of a short scale."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import LinearOperator, cg
from scipy.special import softmax

from ..._support.arrays import Floats, Indices
from .design import Design
from .fit import ENOUGH_REPEATS, Estimate, make_solver
from .grid_posterior import GridPosterior
from .learnt_prior import LearntPrior
from .rating_scale import RatingScale

_FEWEST_SCORES = 50
_PILE = 0.4  # more than this share of the scores, at one end, is too much for Gaussian noise
_FEWEST_CELLS = 100
_MOST_NUMBERS = 2e7  # in a table of items or workers by cells
MOST_ROWS = int(_MOST_NUMBERS / _FEWEST_CELLS)
_MOST_STEPS = 100
_SETTLED = 0.01  # in sds of the posterior
_PROXY_STEP = 0.2  # in its sds; items within one step share a prior
_BIAS_RATIOS = np.geomspace(0.01, 20, 80)  # of the biases' sd to the noise's


def is_piled_up(design: Design, grades: Floats) -> bool:
    """Whether the scores show a pile. Items count alike, since a contest scores the best ones most."""
    counts = design.by_item(design.weight)
    scored = int(np.count_nonzero(counts))
    repeats = len(design.score) - scored
    if len(design.score) < _FEWEST_SCORES or 2 * repeats < ENOUGH_REPEATS or min(scored, len(grades)) < 2:
        return False
    weight = 1 / counts[design.item] / scored
    ends = [design.score < grades[:2].mean(), design.score > grades[-2:].mean()]
    standard_error = np.sqrt(_PILE * (1 - _PILE) * (weight @ weight))
    return bool(max(weight @ end for end in ends) > _PILE + 2 * standard_error)


class _Rows(NamedTuple):
    """Items by workers: how many scores, each item's sum, how many items a row stands for, their proxy."""

    link: sparse.csr_array
    sums: Floats
    copies: Indices
    proxy: Floats


class GradedFit:
    """It has the attributes of a `Fit`. The `grades` are the distinct scores, in rising order."""

    # In scores. Only items in the prior's long upper tail can win, and there it hardly holds them back.
    prior_precision = 1.0

    def __init__(self, design: Design, grades: Floats) -> None:
        self.design = design
        self.notes: list[str] = []
        low, span = grades[0], np.ptp(grades)
        self._unit_design = unit = replace(design, score=(design.score - low) / span)
        grades = (grades - low) / span
        # An average of repeats counts in part for the grade on either side of it.
        self._counts = np.array([np.interp(unit.score, grades, one).sum() for one in np.eye(len(grades))])
        self._scale = RatingScale(grades, np.log(self._counts + 0.5), _grid(unit, len(grades)), np.zeros(1))
        self._prior = LearntPrior.around(float(unit.score.mean()), has_slope=design.proxy is not None)
        self._bias_sd = 0.0

        # Without biases, items with the same count and sum share a posterior. That is a quick start.
        proxy = np.zeros(design.items) if design.proxy is None else design.proxy
        proxy = np.nan_to_num(_PROXY_STEP * np.round(proxy / _PROXY_STEP), nan=np.inf)
        totals = np.column_stack([unit.by_item(unit.weight), unit.by_item(unit.score), proxy])
        distinct, row, copies = np.unique(totals, axis=0, return_inverse=True, return_counts=True)
        alike = _Rows(sparse.csr_array(distinct[:, :1]), distinct[:, 1], copies, distinct[:, 2])
        chances = self._iterate(alike)[row]
        shifts = np.zeros((design.items, 1))
        if design.workers:
            self._scale = replace(self._scale, bias=np.zeros(design.workers))
            chances = self._iterate(_Rows(_link(unit, unit.weight), totals[:, 1], np.ones_like(row), proxy))
            shifts = self._shifts(chances)

        scale = self._scale
        self.mixture = GridPosterior(low + span * scale.grid, scale.tilts, chances, shifts)
        population = chances.mean(axis=0)
        mean = float(population @ scale.grid)
        noise_variance = float(population @ scale.noise_variance)
        bias = (scale.means - scale.grid) @ population
        self.estimate = Estimate(
            quality_sd=span * np.sqrt(population @ (scale.grid - mean) ** 2),
            bias_sd=span * self._bias_sd * noise_variance,
            noise_sd=span * np.sqrt(noise_variance),
            mean=low + span * mean,
            quality=self.mixture.quality,
            bias=span * bias[: design.workers],
        )

    @property
    def relative_slopes(self) -> Floats:
        return self._prior.relative_slopes()

    def _iterate(self, rows: _Rows) -> Floats:
        """The EM algorithm: the items' posteriors, then a step for the prior, the base and the biases."""
        quality = np.full(len(rows.sums), np.inf)
        for _ in range(_MOST_STEPS):
            scale = self._scale
            log_likelihood = rows.sums[:, None] * scale.tilts - rows.link @ scale.log_normalizer
            likelihood = np.exp(np.maximum(log_likelihood - log_likelihood.max(axis=1, keepdims=True), -200))
            self._prior, chances = self._prior.update(scale.grid, likelihood, rows.copies, rows.proxy)
            before, quality = quality, chances @ scale.grid
            sd = np.sqrt(chances @ (scale.grid**2 + np.gradient(scale.grid) ** 2 / 12) - quality**2)
            if (np.abs(quality - before) < _SETTLED * sd).all():
                return chances
            scores = (rows.link * rows.copies[:, None]).T @ chances
            step = scale.base_step(self._counts, scores, (rows.copies * rows.sums) @ chances)
            bias = self._new_bias(chances, scores) if len(scale.bias) > 1 else scale.bias
            self._scale = replace(scale, log_base=scale.log_base + step, bias=bias)
        self.notes.append("The fit was still moving when the iteration stopped.")
        return chances

    def _linearized(self, chances: Floats) -> tuple[Floats, float]:
        """Near the fit, this is a plain model of the tilts: each score's weight, and the tilts' sd."""
        scale, design = self._scale, self.design
        cell = np.searchsorted(scale.grid, chances @ scale.grid).clip(max=len(scale.grid) - 1)
        population = chances.mean(axis=0)
        spread = np.sqrt(population @ (scale.grid - population @ scale.grid) ** 2)
        return scale.variances[design.worker, cell[design.item]], spread / (population @ scale.noise_variance)

    def _new_bias(self, chances: Floats, scores: Floats) -> Floats:
        """Newton's step for the biases, with the tilts integrated out. It also updates their sd."""
        scale, unit = self._scale, self._unit_design
        weight, tilt_sd = self._linearized(chances)
        link, of_workers = _link(unit, weight), unit.by_worker(weight)
        tilt_variance = 1 / (unit.by_item(weight) + tilt_sd**-2)
        gradient = unit.by_worker(unit.score) - (scores * scale.means).sum(axis=1)
        information = of_workers - link.power(2).T @ tilt_variance
        self._bias_sd = _bias_sd(scale.bias + gradient / information, 1 / information, float(weight.mean()))
        prior = self._bias_sd**-2

        def times_information(step: Floats) -> Floats:
            return (of_workers + prior) * step - link.T @ (tilt_variance * (link @ step))

        matrix = LinearOperator((unit.workers, unit.workers), times_information, dtype=float)
        inverse_diagonal = sparse.diags_array(1 / (information + prior))
        step = cg(matrix, gradient - prior * scale.bias, rtol=1e-6, maxiter=200, M=inverse_diagonal)[0]
        bias = scale.bias + step / max(np.abs(step).max() * np.sqrt(weight.mean()), 1)
        return bias - bias.mean()  # what all workers share belongs to the qualities

    def _shifts(self, chances: Floats) -> Floats:
        """How the tilts would move, for draws of the biases from their posterior."""
        unit = self._unit_design
        weight, tilt_sd = self._linearized(chances)
        # With the roles swapped, the plain model's "qualities" are the biases.
        swapped = Design(
            unit.worker, unit.item, unit.score, weight, unit.workers, unit.items, free_mean=False
        )
        solution = make_solver(swapped).solve(self._bias_sd, tilt_sd)
        pairs = int(np.clip(1e6 / max(unit.items, unit.workers), 8, 1000))
        rng = np.random.default_rng(0)
        errors = solution.factor(slice(None)) @ rng.standard_normal((solution.root.shape[1], pairs))
        errors += solution.own_sd[:, None] * rng.standard_normal(errors.shape)
        shifts = _link(unit, weight) @ errors / (unit.by_item(weight) + tilt_sd**-2)[:, None]
        return np.hstack([shifts, -shifts])


def _link(design: Design, values: Floats) -> sparse.csr_array:
    return sparse.csr_array((values, (design.item, design.worker)), (design.items, design.workers))


def _grid(design: Design, grades: int) -> Floats:
    """Qualities so close together that even the best known one spans a few. Near the ends, noise is small."""
    wanted = 3 * np.sqrt(np.bincount(design.item).max() * (grades - 1))
    cells = int(max(min(wanted, _MOST_NUMBERS / max(design.items, design.workers)), _FEWEST_CELLS))
    return np.sin(np.pi / 2 * (np.arange(cells) + 0.5) / cells) ** 2


def _bias_sd(estimates: Floats, variances: Floats, noise_variance: float) -> float:
    """The posterior mean of the biases' sd, from a noisy estimate of each. Its prior is half-Cauchy."""
    sds = _BIAS_RATIOS / np.sqrt(noise_variance)
    total = sds[:, None] ** 2 + variances
    log_likelihood = -(np.log(total) + estimates**2 / total).sum(axis=1) / 2
    return float(softmax(log_likelihood - np.log(np.cosh(np.log(_BIAS_RATIOS)))) @ sds)
