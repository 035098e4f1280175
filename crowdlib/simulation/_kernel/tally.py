"""What the conditional estimator adds to a trial: common random numbers, importance sampling, the ledger.

Each item has its own stream of noise. Two algorithms then get the same k-th score of an item, however
else they differ, so the difference between them is measured much better than either.
"""

import math

import numpy as np
from numpy.random import Generator

from ..._support.arrays import Floats
from ..conditional.ledger import PRECISION, RESIDUAL, SHIFT, Ledger
from .jit import inlined, kernel
from .memory import Record, Records

# SplitMix64 (Steele, Lea and Flood): NumPy's generators cannot be made inside a kernel.
_STEP = np.uint64(0x9E3779B97F4A7C15)
_FIRST_MIXER = np.uint64(0xBF58476D1CE4E5B9)
_SECOND_MIXER = np.uint64(0x94D049BB133111EB)


@inlined
def _mix(bits: np.uint64) -> np.uint64:
    bits = (bits ^ (bits >> np.uint64(30))) * _FIRST_MIXER
    bits = (bits ^ (bits >> np.uint64(27))) * _SECOND_MIXER
    return bits ^ (bits >> np.uint64(31))


@inlined
def _between_minus_one_and_one(stream: Record) -> float:
    stream.state += _STEP
    return float(np.int64(_mix(stream.state))) * 2.0**-63


@kernel
def _two_gaussians(stream: Record) -> float:
    """Marsaglia's polar method. One is returned, and one kept as the spare."""
    while True:
        x, y = _between_minus_one_and_one(stream), _between_minus_one_and_one(stream)
        square = x * x + y * y
        if 0 < square < 1:
            stretch = math.sqrt(-2 * math.log(square) / square)
            stream.spare = y * stretch
            return x * stretch


@inlined
def next_noise(stream: Record) -> float:
    stream.has_spare = 1 - stream.has_spare
    return _two_gaussians(stream) if stream.has_spare else stream.spare


@inlined
def start_streams(streams: Records, rng: Generator) -> None:
    """One for each item, and a last one for the workers' biases."""
    key = np.uint64(rng.random() * 2.0**53)
    for i in range(len(streams)):
        streams[i].state = _mix(key + np.uint64(i) * _STEP)
        streams[i].spare = rng.standard_normal()
        streams[i].has_spare = 1  # most items need no more


@inlined
def tally(accounts: Floats, trial: int, item: Record, noise: float, precision: float) -> float:
    """Enter a new score in the ledger. Returns its noise, with any shift for importance sampling."""
    _, _, columns, parts = accounts.shape
    if item.source < columns:
        part = min(item.scores, parts - 1)
        if parts > 1:
            noise += accounts[SHIFT, trial, item.source, part]
        accounts[RESIDUAL, trial, item.source, part] += precision * noise
        accounts[PRECISION, trial, item.source, part] += precision
    return noise


@inlined
def close_row(ledger: Ledger, progress: Record, item: Records, winner: int, noise_sd: float) -> None:
    """The ledger is in units of the true noise."""
    for i in range(len(item)):
        if item[i].source < ledger.quality.shape[1]:
            ledger.quality[progress.trial, item[i].source] = item[i].quality / noise_sd
    ledger.winner[progress.trial] = item[winner].source
    ledger.scores[progress.trial] = progress.scores
