"""The simulated crowd: its qualities and its answers."""

import math

from numpy.random import Generator

from ..._support.arrays import Indices
from .jit import inlined, kernel
from .memory import FULL_CROWD, Belief, Record, Records, Simulated
from .tally import next_noise, tally


@inlined
def draw_qualities(item: Records, crowd: Simulated, settings: Record, rng: Generator) -> None:
    for i in range(len(item)):
        item[i].scores = 0
        if len(crowd.qualities) == 0:
            item[i].quality = settings.quality_sd * rng.standard_normal()
            item[i].source = i
        else:
            other = int(rng.random() * (i + 1))
            item[i].quality = item[other].quality
            item[i].source = item[other].source
            item[other].quality, item[other].source = crowd.qualities[i], i


@inlined
def answer(belief: Belief, crowd: Simulated, settings: Record, batch: Indices, rng: Generator) -> None:
    """Put one new worker's scores into `crowd.answers`, and their cells, if any, into `crowd.cells`."""
    progress = belief.progress[0]
    bias = 0.0
    sd = 1.0
    precision = 1.0
    if len(crowd) == FULL_CROWD and settings.bias_sd > 0:
        bias = next_noise(crowd.streams[settings.items]) if settings.conditional else rng.standard_normal()
        bias *= settings.bias_sd
    if len(crowd) == FULL_CROWD and settings.variance_spread > 0:
        variance = max(1 + settings.variance_spread * (2 * rng.random() - 1), 1e-16)
        sd = math.sqrt(variance)
        precision = 1 / variance
    careless = (
        len(crowd) == FULL_CROWD and settings.careless_share > 0 and rng.random() < settings.careless_share
    )
    for k in range(len(batch)):
        item = belief.item[batch[k]]
        if len(crowd) == FULL_CROWD and careless:  # this tells nothing, so it stays out of the ledger
            quality = _random_quality(crowd, settings, k, rng)
            crowd.answers[k] = quality + bias + settings.noise_sd * sd * rng.standard_normal()
        elif settings.conditional:
            noise = sd * next_noise(crowd.streams[batch[k]])
            noise = tally(crowd.accounts, progress.trial, item, noise, precision)
            crowd.answers[k] = item.quality + bias + settings.noise_sd * noise
        elif len(crowd) == FULL_CROWD and len(crowd.pool):
            crowd.answers[k] = _recorded(crowd, item, rng)
        else:
            crowd.answers[k] = item.quality + bias + settings.noise_sd * sd * rng.standard_normal()
        item.scores += 1
    if len(crowd) == FULL_CROWD and len(crowd.levels) > 0:
        for k in range(len(batch)):
            crowd.cells[k] = _cell(crowd, crowd.answers[k])
            crowd.answers[k] = crowd.levels[crowd.cells[k]]

    for k in range(min(len(batch), len(crowd.log) - progress.logged)):
        entry = crowd.log[progress.logged]
        entry.round = progress.rounds
        entry.item = batch[k]
        entry.worker = progress.workers
        entry.score = crowd.answers[k]
        progress.logged += 1
    progress.scores += len(batch)


@kernel
def _random_quality(crowd: Simulated, settings: Record, place: int, rng: Generator) -> float:
    """What a careless worker sees at this place in their batch. Fixed qualities are shuffled by one step."""
    shown = crowd.random_items
    if len(shown) == 0:
        return settings.quality_sd * rng.standard_normal()
    other = place + int(rng.random() * (len(shown) - place))
    shown[place], shown[other] = shown[other], shown[place]
    return shown[place]


@inlined
def _recorded(crowd: Simulated, item: Record, rng: Generator) -> float:
    """One step of shuffling the item's pool. Once that is used up, its mean is known, and is the answer."""
    place = crowd.pool_start[item.source] + item.scores
    stop = crowd.pool_start[item.source + 1]
    if place >= stop:
        return item.quality
    other = place + int(rng.random() * (stop - place))
    crowd.pool[place], crowd.pool[other] = crowd.pool[other], crowd.pool[place]
    return crowd.pool[place]


@inlined
def _cell(crowd: Simulated, value: float) -> int:
    if value <= crowd.edges[1]:  # where most answers fall on a scale made for the best items
        return 0
    low = 1
    high = len(crowd.levels) - 1
    while low < high:
        middle = (low + high) >> 1
        if value > crowd.edges[middle + 1]:
            low = middle + 1
        else:
            high = middle
    return low


@inlined
def set_scale(crowd: Simulated, design: int, centre: float, sd: float) -> None:
    """Answer on one of the stored scales, shifted and stretched."""
    for k in range(len(crowd.levels)):
        crowd.levels[k] = centre + sd * crowd.designs[design, 0, k]
        crowd.edges[k] = centre + sd * crowd.designs[design, 1, k]
