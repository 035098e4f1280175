"""What the conditional estimator adds to a trial: aligned noise, handicaps, and the ledger.

Each item has its own stream of noise. Two algorithms then get the same k-th score of an item, however
else they differ, so the difference between them is measured much better than either.
"""

import math

import numpy as np
from numpy.random import Generator

from ..._arrays import Floats, Indices
from ..ledger import Ledger
from .jit import inlined, kernel
from .memory import Record, Records

# SplitMix64 (Steele, Lea and Flood): NumPy's generators cannot be made inside a kernel.
_STEP = np.uint64(0x9E3779B97F4A7C15)
_FIRST_MIXER, _SECOND_MIXER = np.uint64(0xBF58476D1CE4E5B9), np.uint64(0x94D049BB133111EB)


@inlined
def _mix(bits: np.uint64) -> np.uint64:
    bits = (bits ^ (bits >> np.uint64(30))) * _FIRST_MIXER
    bits = (bits ^ (bits >> np.uint64(27))) * _SECOND_MIXER
    return bits ^ (bits >> np.uint64(31))


@inlined
def _between_minus_one_and_one(tally: Record) -> float:
    tally.stream += _STEP
    return float(np.int64(_mix(tally.stream))) * 2.0**-63


@kernel
def next_noise(tally: Record) -> float:
    """The stream's next standard Gaussian. Marsaglia's polar method makes two at a time."""
    if tally.has_spare:
        tally.has_spare = 0
        return tally.spare
    while True:
        x, y = _between_minus_one_and_one(tally), _between_minus_one_and_one(tally)
        square = x * x + y * y
        if 0 < square < 1:
            stretch = math.sqrt(-2 * math.log(square) / square)
            tally.spare, tally.has_spare = y * stretch, 1
            return x * stretch


@kernel
def start_tallies(item: Records, tallies: Records, shifts: Floats, rng: Generator) -> None:
    """One for each item, and a last one whose stream gives the workers' biases."""
    key = np.uint64(rng.random() * 2.0**53)
    for i in range(len(tallies)):
        tally = tallies[i]
        tally.stream = _mix(key + np.uint64(i) * _STEP)
        tally.spare, tally.has_spare = rng.standard_normal(), 1  # faster, and most items need no more
        tally.residual = tally.precision = tally.shift = 0.0
        if i < len(item) and item[i].source < len(shifts):
            tally.shift = shifts[item[i].source]


@inlined
def tallied_error(tally: Record, sd: float, precision: float) -> float:
    """How far a new score lies from the quality plus the bias."""
    error = tally.shift + sd * next_noise(tally)
    tally.residual += precision * error
    tally.precision += precision
    return error


@kernel
def write_ledger(ledger: Ledger, row: int, item: Records, tallies: Records, winners: Indices) -> None:
    for i in range(len(item)):
        column = item[i].source
        if column < ledger.quality.shape[1]:
            ledger.quality[row, column] = item[i].quality
            ledger.residual[row, column] = tallies[i].residual
            ledger.precision[row, column] = tallies[i].precision
    ledger.winner[row] = item[winners[0]].source
