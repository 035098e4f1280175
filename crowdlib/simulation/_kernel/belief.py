"""The exact posterior, at a cost that depends on the few items and workers that still matter.

A small Gaussian *state* holds some biases and some qualities, one per *slot*. Given the state, the
qualities are independent:

    quality = offset + Σ link_weight · state[link] + noise of own_variance.

An item links either to the biases of the workers who scored it, or, once it is *tracked*, to a slot of
its own. Either way a new score is one rank-one update of the state. A first-round worker gets a slot
only when one of their items matters again; until then those items have no links and do not change.
Without bias there is no state at all.
"""

import math

from ..._support.arrays import Floats, Indices
from .intervals import reading
from .jit import inlined, kernel
from .memory import FULL_BELIEF, MAX_LINKS, Belief, Record, Simulated
from .state import add_slot, apply_gain, catch_up, drop_last_slot, next_gain


@inlined
def refresh_mean(belief: Belief, i: int) -> float:
    item = belief.item[i]
    if len(belief) == FULL_BELIEF and item.links > 0:
        mean = item.offset
        for k in range(item.links):
            mean += belief.link_weight[i, k] * belief.mean[belief.link[i, k]]
        item.mean = mean
    return item.mean


@inlined
def _shared_variance(belief: Belief, i: int, j: int) -> float:
    """The covariance of two items through the state. One of them must be connected."""
    total = 0.0
    for a in range(belief.item[i].links):
        catch_up(belief, belief.link[i, a])
        row = belief.covariance[belief.link[i, a]]
        for b in range(belief.item[j].links):
            total += belief.link_weight[i, a] * belief.link_weight[j, b] * row[belief.link[j, b]]
    return total


@inlined
def refresh_variance(belief: Belief, i: int) -> float:
    """Variances only fall, so one that is not refreshed is still an upper bound."""
    item = belief.item[i]
    if len(belief) == FULL_BELIEF and item.links > 0:
        item.variance = item.own_variance + _shared_variance(belief, i, i)
    return item.variance


@inlined
def difference_variance(belief: Belief, i: int, j: int) -> float:
    """The variance of a difference between two items, whose own variances are fresh."""
    shared = 0.0
    if len(belief) == FULL_BELIEF and belief.item[i].links > 0:
        shared = _shared_variance(belief, i, j)
    return belief.item[i].variance + belief.item[j].variance - 2 * shared


@inlined
def connect(belief: Belief, i: int) -> None:
    """Make sure that the item's first-round worker, if it has a biased one, is in the state."""
    if len(belief) == FULL_BELIEF and belief.item[i].links == 0 and len(belief.mean) > 0:
        _add_first_worker(belief, belief.first_worker[belief.item[i].first_worker])


@kernel
def _add_first_worker(belief: Belief, worker: Record) -> None:
    slot = add_slot(belief, worker.mean, worker.variance)
    for k in range(worker.start, worker.stop):
        i = belief.first_order[k]
        belief.item[i].links = 1
        belief.link[i, 0] = slot
        belief.link_weight[i, 0] = -belief.item[i].first_gain


@inlined
def _add_covariance_with_state(belief: Belief, i: int, total: Floats, slots: int) -> None:
    for k in range(belief.item[i].links):
        catch_up(belief, belief.link[i, k])
        weight = belief.link_weight[i, k]
        row = belief.covariance[belief.link[i, k]]
        for other in range(slots):
            total[other] += weight * row[other]


@kernel
def _track(belief: Belief, i: int) -> None:
    """Give an item a slot of its own."""
    slot = add_slot(belief, refresh_mean(belief, i), refresh_variance(belief, i))
    belief.slot[slot].mean_at_scan = -math.inf  # no other item moves with this slot
    _add_covariance_with_state(belief, i, belief.covariance[slot], slot)
    for other in range(slot):
        belief.covariance[other, slot] = belief.covariance[slot, other]
    item = belief.item[i]
    item.tracked = 1
    item.links = 1
    item.offset = 0.0
    item.own_variance = 0.0
    belief.link[i, 0], belief.link_weight[i, 0] = slot, 1.0


@inlined
def observe_first_batch(belief: Belief, crowd: Simulated, settings: Record, start: int, stop: int) -> None:
    """Start the items ``first_order[start:stop]`` from the prior and one worker's scores."""
    number = belief.progress[0].workers
    prior_variance = settings.quality_sd**2
    bias = 0.0
    bias_variance = settings.bias_sd**2 if settings.biased else 0.0
    gain = 1 - 1 / (prior_variance + 1)
    for k in range(stop - start):
        score, noise = reading(crowd, settings, k, bias, prior_variance + bias_variance)
        if settings.interval:
            gain = 1 / (1 + noise / prior_variance)
        if len(belief) == FULL_BELIEF and settings.biased:
            bias_gain = bias_variance / (bias_variance + prior_variance + noise)
            bias += bias_gain * (score - bias)
            bias_variance *= 1 - bias_gain
        item = belief.item[belief.first_order[start + k]]
        item.mean, item.variance = gain * score, gain * noise
        item.offset = item.mean
        item.own_variance = item.variance
        item.first_gain = gain
        item.links = 0
        item.tracked = 0
        item.first_worker = number
    if len(belief) == FULL_BELIEF and settings.biased:
        worker = belief.first_worker[number]
        worker.mean = bias
        worker.variance = bias_variance
        worker.start = start
        worker.stop = stop
        for k in range(start, stop):
            item = belief.item[belief.first_order[k]]
            item.mean -= item.first_gain * bias
            item.variance += item.first_gain**2 * bias_variance


@inlined
def observe_unbiased_batch(belief: Belief, crowd: Simulated, settings: Record, batch: Indices) -> None:
    for k in range(len(batch)):
        item = belief.item[batch[k]]
        score, noise = reading(crowd, settings, k, item.mean, item.variance)
        gain = item.variance / (item.variance + noise)
        item.mean += gain * (score - item.mean)
        item.variance = gain * noise


@kernel
def observe_biased_batch(belief: Belief, crowd: Simulated, settings: Record, batch: Indices) -> None:
    """Take in one new worker's scores, adding as few slots as seems wise.

    Keeping the worker costs a slot each time these items are asked; tracking them costs a slot each,
    once. So they are tracked when they have as many links as there are of them.
    """
    progress = belief.progress[0]
    untracked = most_links = 0
    for k in range(len(batch)):
        connect(belief, batch[k])
        if not belief.item[batch[k]].tracked:
            untracked += 1
            most_links = max(most_links, belief.item[batch[k]].links)
    keep_worker = most_links < min(untracked - 1, MAX_LINKS) and progress.kept_workers < settings.items
    if untracked > 0 and not keep_worker:
        for k in range(len(batch)):
            if not belief.item[batch[k]].tracked:
                _track(belief, batch[k])

    worker = add_slot(belief, 0.0, settings.bias_sd**2)
    for k in range(len(batch)):
        _observe(belief, crowd, settings, batch[k], worker, k)
    if keep_worker:
        progress.kept_workers += 1
    else:
        drop_last_slot(belief)  # nothing links to this bias


@inlined
def _observe(belief: Belief, crowd: Simulated, settings: Record, i: int, worker: int, answer: int) -> None:
    """A Kalman update of the state, and then of the item given the state."""
    item = belief.item[i]
    start = next_gain(belief)
    slots = belief.progress[0].slots
    catch_up(belief, worker)
    gain = belief.gains[start : start + slots]
    with_bias = belief.covariance[worker]
    for slot in range(slots):
        gain[slot] = with_bias[slot]
    _add_covariance_with_state(belief, i, gain, slots)
    mean = refresh_mean(belief, i) + belief.mean[worker]
    variance = item.own_variance + gain[worker]
    for k in range(item.links):
        variance += belief.link_weight[i, k] * gain[belief.link[i, k]]
    score, noise = reading(crowd, settings, answer, mean, variance)
    scale = 1 / math.sqrt(variance + noise)
    apply_gain(belief, gain, scale, (score - mean) * scale)

    if not item.tracked:
        own_gain = item.own_variance / (item.own_variance + noise)
        item.offset += own_gain * (score - item.offset)
        item.own_variance = own_gain * noise
        for k in range(item.links):
            belief.link_weight[i, k] *= 1 - own_gain
        belief.link[i, item.links] = worker
        belief.link_weight[i, item.links] = -own_gain
        item.links += 1
