"""Moment matching for one quantized answer, as in `crowdlib.intervals`."""

import math

from ...intervals import LEAST_SHRINKAGE
from .jit import inlined, kernel
from .memory import FULL_CROWD, Record, Simulated


@inlined
def normal_cdf(z: float) -> float:
    return 0.5 * math.erfc(-z * math.sqrt(0.5))


@kernel
def scaled_tail(z: float) -> float:
    """Φ(−z) / φ(z) for z ≥ 0, which does not underflow."""
    if z < 30:
        return normal_cdf(-z) * math.sqrt(2 * math.pi) * math.exp(z * z / 2)
    small = 1 / (z * z)
    return (1 - small * (1 - 3 * small * (1 - 5 * small * (1 - 7 * small)))) / z


@kernel
def _match(low: float, high: float, mean: float, variance: float) -> tuple[float, float]:
    sd = math.sqrt(variance + 1)
    a = max((low - mean) / sd, -1e6)
    b = min((high - mean) / sd, 1e6)
    sign = 1.0
    if a + b < 0:
        a, b = -b, -a
        sign = -1.0
    if a > 0:
        fall = math.exp((a * a - b * b) / 2)
        at_a = 1 / (scaled_tail(a) - fall * scaled_tail(b))
        at_b = fall * at_a
    else:
        mass = math.sqrt(2 * math.pi) * (normal_cdf(-a) - (normal_cdf(-b) if b < 40 else 0.0))
        at_a = math.exp(-a * a / 2) / mass
        at_b = math.exp(-b * b / 2) / mass if b < 40 else 0.0
    shift = at_a - at_b
    shrinkage = min(max(shift * shift - a * at_a + b * at_b, LEAST_SHRINKAGE), 1.0)
    return mean + sign * sd * shift / shrinkage, sd * sd / shrinkage - variance


@inlined
def reading(crowd: Simulated, settings: Record, k: int, mean: float, variance: float) -> tuple[float, float]:
    """The score and the noise variance with which the worker's k-th answer enters the posterior."""
    if len(crowd) == FULL_CROWD and settings.interval and variance < math.inf:
        return _match(crowd.edges[crowd.cells[k]], crowd.edges[crowd.cells[k] + 1], mean, variance)
    return crowd.answers[k], 1.0
