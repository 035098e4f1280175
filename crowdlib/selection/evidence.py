"""The scores of a contest so far, and the posterior that they give."""

from typing import TypeAlias

import numpy as np

from .._support.arrays import Floats, Indices
from ..intervals import match_batch
from ..kalman import updated
from ..model import Prior, Quantizer
from ..posterior import Posterior, infer
from ..wary import Mixtures, WaryPosterior, judge_bias, log_odds_if_careless, observe


class GaussianEvidence:
    """The paper's posterior. Batches wait until it is asked for, so that a round is one update."""

    def __init__(self, items: int, noise_sd: float, prior: Prior, interval_likelihood: bool) -> None:
        self._posterior = infer([], [], [], noise_sd=noise_sd, prior=prior, items=items)
        self._prior = prior
        self._prior_mean = prior._means(items)
        self._interval_likelihood = interval_likelihood
        self._waiting: list[tuple[Indices, Floats, Floats]] = []

    def add(self, batch: Indices, score: Floats, scale: Quantizer | None) -> None:
        """Take in one new worker's scores."""
        weight = np.ones(len(batch))
        if self._interval_likelihood and scale is not None:
            score, weight = match_batch(self.posterior(), self._prior, batch, score, scale)
        residual = score - self._prior_mean[batch] - self._prior.bias_mean
        self._waiting.append((batch, residual, weight / self._posterior.noise_sd**2))

    def posterior(self) -> Posterior:
        if self._waiting:
            self._posterior = updated(self._posterior, self._posterior._scores.with_workers(self._waiting))
            self._waiting = []
        return self._posterior


class WaryEvidence:
    """The posterior of a loop that expects a `share` of the scores to be careless."""

    def __init__(self, items: int, noise_sd: float, prior: Prior, share: float) -> None:
        self._noise_sd = noise_sd
        self._prior = prior
        self._share = share
        self._mixtures = Mixtures.of_prior(items, prior)
        self._counts = np.zeros(items, np.intp)
        self._biases: list[float] = []

    def add(self, batch: Indices, score: Floats, scale: Quantizer | None) -> None:
        """Take in one new worker's scores."""
        if scale is not None:
            raise ValueError("expected_careless takes scores as real numbers, and cannot use a scale")
        if len(np.unique(batch)) < len(batch):
            raise ValueError("expected_careless takes one score from each worker for each item")
        prior = self._prior
        score = score - prior.bias_mean
        before = self._mixtures.rows(batch)
        if_careless = log_odds_if_careless(score, prior, self._noise_sd, self._share)
        bias = 0.0
        noise_variance = np.full(len(batch), self._noise_sd**2.0)
        if prior.bias_sd > 0:
            bias, by_the_others, doubt = judge_bias(before, score, if_careless, prior.bias_sd, self._noise_sd)
            score = score - by_the_others
            noise_variance += doubt
        after = observe(before, score, noise_variance, if_careless)
        for of_all, of_batch in zip(self._mixtures, after, strict=True):
            of_all[batch] = of_batch
        self._counts[batch] += 1
        self._biases.append(prior.bias_mean + bias)

    def posterior(self) -> Posterior:
        return WaryPosterior.of(self._mixtures, self._counts, self._biases, self._prior, self._noise_sd)


Evidence: TypeAlias = GaussianEvidence | WaryEvidence
