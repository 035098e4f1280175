"""The mixtures of `crowdlib.wary`: taking in a worker's scores, and comparing two items."""

import math

from ..._support.arrays import Indices
from ..._support.ties import TIE
from ...wary import ALL_CARELESS, COMPONENTS
from .intervals import normal_cdf
from .jit import inlined, kernel
from .memory import Record, Records, Scratch, Simulated

_SCORE, _NOISE, _IF_CARELESS, _PRECISION = range(4)  # rows of the scratch space


@inlined
def _log_density(x: float, mean: float, variance: float) -> float:
    return -(math.log(variance) + (x - mean) ** 2 / variance) / 2


@inlined
def start_mixture(item: Record, mixture: Records, quality_sd: float) -> None:
    item.mean, item.variance = 0.0, quality_sd**2
    for c in range(COMPONENTS):
        mixture[c].mean, mixture[c].variance = item.mean, item.variance
        mixture[c].log_weight = 0.0 if c == ALL_CARELESS else -math.inf


@kernel
def observe_batch(
    item: Records, crowd: Simulated, scratch: Scratch, settings: Record, batch: Indices
) -> None:
    """Take in the scores in `crowd.answers`, each less the bias that the others show."""
    work = scratch.vectors
    bias_variance = settings.bias_sd**2 if settings.biased else 0.0
    log_odds = math.log(settings.expected_careless / (1 - settings.expected_careless))
    of_a_random_item = settings.quality_sd**2 + bias_variance + 1
    for k in range(len(batch)):
        work[_SCORE, k], work[_NOISE, k] = crowd.answers[k], 1.0
        work[_IF_CARELESS, k] = log_odds + _log_density(crowd.answers[k], 0.0, of_a_random_item)

    if settings.biased:
        precision = evidence = 0.0
        for k in range(len(batch)):
            mean, variance = item[batch[k]].mean, item[batch[k]].variance + 1
            if_attentive = _log_density(work[_SCORE, k], mean, variance + bias_variance)
            work[_PRECISION, k] = 1 / (1 + math.exp(work[_IF_CARELESS, k] - if_attentive)) / variance
            precision += work[_PRECISION, k]
            evidence += work[_PRECISION, k] * (work[_SCORE, k] - mean)
        for k in range(len(batch)):
            doubt = 1 / (precision - work[_PRECISION, k] + 1 / bias_variance)
            own_evidence = work[_PRECISION, k] * (work[_SCORE, k] - item[batch[k]].mean)
            work[_SCORE, k] -= doubt * (evidence - own_evidence)
            work[_NOISE, k] += doubt

    for k in range(len(batch)):
        mixture = scratch.mixtures[batch[k]]
        _observe(mixture, work[_SCORE, k], work[_NOISE, k], work[_IF_CARELESS, k])
        _normalize(item[batch[k]], mixture)


@inlined
def _observe(mixture: Records, score: float, noise: float, if_careless: float) -> None:
    lowest = math.inf
    for c in range(1, COMPONENTS):
        part = mixture[c]
        if part.log_weight > -math.inf:
            if_attentive = _log_density(score, part.mean, part.variance + noise)
            gain = part.variance / (part.variance + noise)
            shift = gain * (score - part.mean)
            odds = math.exp(-abs(if_attentive - if_careless))  # of the less likely
            attentive = (1 if if_attentive > if_careless else odds) / (1 + odds)
            part.log_weight += max(if_attentive, if_careless) + math.log1p(odds)
            part.mean += attentive * shift
            part.variance = part.variance * (1 - attentive * gain) + attentive * (1 - attentive) * shift**2
        lowest = min(lowest, part.log_weight)

    c = 1
    while mixture[c].log_weight > lowest + TIE:
        c += 1
    new, unseen = mixture[c], mixture[ALL_CARELESS]
    gain = unseen.variance / (unseen.variance + noise)
    new.log_weight = unseen.log_weight + _log_density(score, 0.0, unseen.variance + noise)
    new.mean, new.variance = gain * score, gain * noise
    unseen.log_weight += if_careless


@inlined
def _normalize(item: Record, mixture: Records) -> None:
    """Make the weights add up to 1, and give the item the mixture's moments."""
    largest = -math.inf
    for c in range(COMPONENTS):
        largest = max(largest, mixture[c].log_weight)
    total = 0.0
    for c in range(COMPONENTS):
        mixture[c].weight = math.exp(mixture[c].log_weight - largest)
        total += mixture[c].weight
    log_total = largest + math.log(total)
    item.mean = item.variance = 0.0
    for c in range(COMPONENTS):
        mixture[c].log_weight -= log_total
        mixture[c].weight /= total
        item.mean += mixture[c].weight * mixture[c].mean
    for c in range(COMPONENTS):
        item.variance += mixture[c].weight * (mixture[c].variance + (mixture[c].mean - item.mean) ** 2)


@kernel
def chance_of_beating(one: Records, other: Records, negligible: float) -> tuple[float, float]:
    """Leaves out the pairs of components whose weight is `negligible`, and also returns their total."""
    chance = left_out = 0.0
    for a in range(COMPONENTS):
        for b in range(COMPONENTS):
            weight = one[a].weight * other[b].weight
            if weight > negligible:
                sd = math.sqrt(one[a].variance + other[b].variance)
                chance += weight * normal_cdf((one[a].mean - other[b].mean) / sd)
            else:
                left_out += weight
    return chance, left_out


@kernel
def tail_start(mixture: Records, chance: float, side: int) -> float:
    """A quality that the item is above (side 1) or below (side −1) with at most this chance.

    Each component gets an equal part of the chance, and a Gaussian's tail is below exp(−z²/2).
    """
    log_part = math.log(chance / COMPONENTS)
    reach = -math.inf
    for c in range(COMPONENTS):
        if mixture[c].log_weight > log_part:
            distance = math.sqrt(2 * (mixture[c].log_weight - log_part) * mixture[c].variance)
            reach = max(reach, side * mixture[c].mean + distance)
    return side * reach
