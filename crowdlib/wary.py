"""The posterior when any score may be careless: for each item, a mixture of a few Gaussians.

A score is the item's quality plus noise, or with probability ε that of a new, random item. Each component
is one hypothesis about the item's scores. The first says that all were careless, and is the prior. Each other
one says which score was the first attentive one, and takes in the later scores by moment matching.
"""

import math
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from scipy.special import expit, ndtr, ndtri

from ._support.arrays import Floats, Indices
from ._support.ties import TIE
from .model import Prior
from .posterior import KNOWN_LEVEL, SMALLEST_PROBABILITY, Posterior, WeighedScores

COMPONENTS = 5  # of an item; a new one takes the place of the least likely
ALL_CARELESS = 0


class Mixtures(NamedTuple):
    """A row for each item, and a column for each component."""

    log_weight: Floats
    mean: Floats
    variance: Floats

    @classmethod
    def of_prior(cls, items: int, prior: Prior) -> "Mixtures":
        shape = (items, COMPONENTS)
        log_weight = np.full(shape, -np.inf)
        log_weight[:, ALL_CARELESS] = 0
        mean = prior._common_mean("expected_careless")
        return cls(log_weight, np.full(shape, mean), np.full(shape, prior.quality_sd**2.0))

    def rows(self, items: Indices) -> "Mixtures":
        return Mixtures(self.log_weight[items], self.mean[items], self.variance[items])

    @property
    def weight(self) -> Floats:
        return np.exp(self.log_weight)

    def moments(self) -> tuple[Floats, Floats]:
        """Each item's mean and variance."""
        weight = self.weight
        mean = (weight * self.mean).sum(axis=1)
        return mean, (weight * (self.variance + (self.mean - mean[:, None]) ** 2)).sum(axis=1)


@dataclass(frozen=True, eq=False)
class WaryPosterior(Posterior):
    """`mean`, `sd` and `difference_sd` are the mixtures' moments. Chances use the whole mixtures."""

    _mixtures: Mixtures = field(repr=False)

    @classmethod
    def of(
        cls, mixtures: Mixtures, counts: Indices, biases: list[float], prior: Prior, noise_sd: float
    ) -> "WaryPosterior":
        """It keeps copies, since the contest goes on."""
        mean, variance = mixtures.moments()
        return cls(
            mean=mean,
            counts=counts.copy(),
            bias_mean=np.array(biases),
            noise_sd=noise_sd,
            _covariance=variance,
            _group=np.full(len(mean), KNOWN_LEVEL),
            _scores=WeighedScores.none(len(mean)),
            _prior=prior,
            _mixtures=Mixtures(*map(np.copy, mixtures)),
        )

    @property
    def joint_covariance(self) -> Floats:
        raise ValueError("a loop that expects careless scores keeps no covariance of the biases")

    def _z(self, first: Indices, second: Indices) -> Floats:
        one, other = self._mixtures.rows(first), self._mixtures.rows(second)
        gap = one.mean[..., :, None] - other.mean[..., None, :]
        sd = np.sqrt(one.variance[..., :, None] + other.variance[..., None, :])
        return as_z(np.einsum("...a,...ab,...b", one.weight, ndtr(gap / sd), other.weight))

    def with_benefit_of_the_doubt(self, z: Floats, items: Indices) -> Floats:
        """Add even odds for the case that all of an item's scores were careless.

        By the prior alone, an unseen item among many is seldom the best. So each would be dropped after
        one low score, and the best with them as often as its first score is careless.
        """
        unseen = np.exp(self._mixtures.log_weight[items, ALL_CARELESS])
        return as_z(ndtr(z) + unseen / 2)


def as_z(chance: Floats) -> Floats:
    return ndtri(chance.clip(SMALLEST_PROBABILITY, 1))


def log_density(x: Floats, mean: Floats | float, variance: Floats | float) -> Floats:
    """Of a Gaussian, up to a constant."""
    return -(np.log(variance) + (x - mean) ** 2 / variance) / 2


def log_odds_if_careless(score: Floats, prior: Prior, noise_sd: float, share: float) -> Floats:
    """log(ε / (1 − ε)) plus the log density of a random item's score."""
    variance = prior.quality_sd**2 + prior.bias_sd**2 + noise_sd**2
    mean = prior._common_mean("expected_careless")
    return math.log(share / (1 - share)) + log_density(score, mean, variance)


def judge_bias(
    before: Mixtures, score: Floats, if_careless: Floats, bias_sd: float, noise_sd: float
) -> tuple[float, Floats, Floats]:
    """A worker's expected bias; then for each of their scores, its mean and variance by the other scores."""
    mean, variance = before.moments()
    variance = variance + noise_sd**2
    attentive = expit(log_density(score, mean, variance + bias_sd**2) - if_careless)
    precision = attentive / variance
    evidence = precision * (score - mean)
    by_the_others = 1 / (precision.sum() - precision + bias_sd**-2)
    bias = evidence.sum() / (precision.sum() + bias_sd**-2)
    return float(bias), by_the_others * (evidence.sum() - evidence), by_the_others


def observe(before: Mixtures, score: Floats, noise_variance: Floats, if_careless: Floats) -> Mixtures:
    """Each item's mixture after one more score."""
    score, if_careless = score[:, None], if_careless[:, None]
    total_variance = before.variance + noise_variance[:, None]
    if_attentive = log_density(score, before.mean, total_variance)
    gain = before.variance / total_variance
    shift = gain * (score - before.mean)

    attentive = expit(if_attentive - if_careless)
    careless = 1 - attentive
    after = Mixtures(
        log_weight=before.log_weight + np.logaddexp(if_attentive, if_careless),
        mean=before.mean + attentive * shift,
        variance=before.variance * (1 - attentive * gain) + attentive * careless * shift**2,
    )

    # The hypothesis that all were careless is split, not matched: this is too, or it is the first not.
    unseen = np.s_[:, ALL_CARELESS]
    others = after.log_weight[:, 1:]
    least_likely = 1 + np.argmax(others <= others.min(axis=1, keepdims=True) + TIE, axis=1)
    new = (np.arange(len(score)), least_likely)
    after.log_weight[new] = (before.log_weight + if_attentive)[unseen]
    after.mean[new] = (before.mean + shift)[unseen]
    after.variance[new] = gain[unseen] * noise_variance
    after.log_weight[unseen] = (before.log_weight + if_careless)[unseen]
    after.mean[unseen] = before.mean[unseen]
    after.variance[unseen] = before.variance[unseen]
    total = np.logaddexp.reduce(after.log_weight, axis=1, keepdims=True)
    return after._replace(log_weight=after.log_weight - total)
