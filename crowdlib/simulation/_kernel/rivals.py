"""The algorithms of `crowdlib.selection.rivals`. They are compiled only without estimated bias."""

import math

from numpy.random import Generator

from ..._support.arrays import Floats, Indices
from ..._support.ties import TIE
from ...selection.rivals import SMALLEST_GAP
from .intervals import normal_cdf, scaled_tail
from .jit import kernel, listed
from .memory import Belief, Lists, Record, Records, Scratch, Simulated
from .rounds import affordable, open_round, score_as_wanted, score_once
from .screening import count_passing, find_near, wake, watch_none

THOMPSON, KNOWLEDGE_GRADIENT, OCBA = range(3)  # the setting `rule`


@kernel
def _best_draw(item: Records, near: Indices, rng: Generator) -> int:
    pick, highest = 0, -math.inf
    for i in near:
        draw = item[i].mean + math.sqrt(item[i].variance) * rng.standard_normal()
        if draw > highest:
            pick, highest = i, draw
    return pick


@kernel
def _normal_above(bound: float, rng: Generator) -> float:
    """A standard Gaussian draw above a bound that is not negative, by rejection from an exponential."""
    rate = (bound + math.sqrt(bound * bound + 4)) / 2
    while True:
        draw = bound - math.log1p(-rng.random()) / rate
        if rng.random() <= math.exp(-((draw - rate) ** 2) / 2):
            return draw


@kernel
def _challenger(item: Records, near: Indices, leader: int, chances: Floats, rng: Generator) -> int:
    """The best item of a posterior draw, given that it is not the leader.

    Plain redrawing takes for ever when the leader is nearly sure. So pick an item by its chance of
    beating the leader, draw given that it does, and accept if it beats all the others too.
    """
    total, likeliest = 0.0, -1
    for k in range(len(near)):
        if near[k] != leader:
            total += normal_cdf(item[near[k]].z)
            if likeliest < 0 or item[near[k]].z > item[likeliest].z:
                likeliest = near[k]
        chances[k] = total
    while total > 1e-300:
        point = rng.random() * total
        k = 0
        while chances[k] <= point:
            k += 1
        rival = item[near[k]]
        both = item[near[k]].variance + item[leader].variance
        deviation = math.sqrt(both) * _normal_above(max(-rival.z, 0.0), rng)
        draw = rival.mean + deviation * rival.variance / both
        draw += math.sqrt(rival.variance * item[leader].variance / both) * rng.standard_normal()
        for i in near:
            is_other = i != leader and i != near[k]
            if is_other and item[i].mean + math.sqrt(item[i].variance) * rng.standard_normal() > draw:
                break
        else:
            return near[k]
    return likeliest


@kernel
def _thompson(item: Records, near: Indices, leader: int, chances: Floats, rng: Generator) -> int:
    first = pick = _best_draw(item, near, rng)
    if rng.random() < 0.5:
        if first == leader:
            return _challenger(item, near, leader, chances, rng)
        while pick == first:
            pick = _best_draw(item, near, rng)
    return pick


@kernel
def _knowledge_gradient(item: Records, leader: int) -> int:
    lead = math.inf
    for i in range(len(item)):
        if i != leader:
            lead = min(lead, abs(item[leader].mean - item[i].mean))
    pick, best = 0, -math.inf
    for i in range(len(item)):
        gap = lead if i == leader else item[leader].mean - item[i].mean
        variance = item[i].variance
        if variance <= 1 and gap * gap * (variance + 1) > -2 * best * variance * variance:
            continue  # the gradient's other factors are below 1
        step = variance / math.sqrt(variance + 1)
        z = abs(gap) / step
        excess = 1 - z * scaled_tail(z) if z < 30 else (1 - 3 / (z * z)) / (z * z)
        gradient = math.log(step * excess) - z * z / 2
        if gradient > best + 100 * TIE:
            pick, best = i, gradient
    return pick


@kernel
def _ocba(item: Records, known: float, total: int, new: int, deficit: Floats, asked: Indices) -> int:
    """Set what the items want, list in `asked` those that may want something, and count them."""
    best, leader = -math.inf, 0
    for i in range(len(item)):
        deficit[i] = item[i].mean * (1 + known / item[i].scores)  # for now, the sample mean
        best = max(best, deficit[i])
    while deficit[leader] < best - TIE:
        leader += 1
    shares = squares = 0.0
    for i in range(len(item)):
        deficit[i] = 0.0 if i == leader else 1 / max(best - deficit[i], SMALLEST_GAP) ** 2
        shares += deficit[i]
        squares += deficit[i] ** 2
    deficit[leader] = math.sqrt(squares)
    per_share = (total + new) / (shares + deficit[leader])
    count = 0
    for i in range(len(item)):
        deficit[i] = deficit[i] * per_share - item[i].scores
        if deficit[i] > 0:  # these deficits add up to `new` or more
            asked[count], item[i].wanted = i, 0
            count += 1
    for _ in range(new):
        pick = asked[0]
        for i in asked[:count]:
            if deficit[i] > deficit[pick] + 100 * TIE:
                pick = i
        item[pick].wanted += 1
        deficit[pick] -= 1
    return count


@kernel
def _opportunity_cost(item: Records, near: Indices, leader: int, enough: float) -> float:
    """The sum stops once it is `enough`, which in most rounds takes only a few of its terms."""
    total = 0.0
    for i in near:
        if total >= enough:
            break
        if i != leader:
            z = item[i].z
            excess = math.exp(-z * z / 2) / math.sqrt(2 * math.pi) + z * normal_cdf(z)
            total += math.sqrt(item[i].variance + item[leader].variance) * excess
    return total


@listed
def run_sampling_rule(
    belief: Belief, crowd: Simulated, lists: Lists, scratch: Scratch, settings: Record, rng: Generator
) -> None:
    watch_none(belief, lists)
    item, work = belief.item, scratch.vectors[0]
    while True:
        leader, count = find_near(belief, lists, settings.near_z, True)
        if settings.by_regret:
            enough = settings.most_regret
            is_open = _opportunity_cost(item, lists.near[:count], leader, enough) >= enough
        else:
            is_open = count_passing(item, lists.near[:count], settings.pass_bar) > 1
        if not is_open or not open_round(belief, crowd, settings):
            break
        if settings.rule == THOMPSON:
            lists.asked[0] = _thompson(item, lists.near[:count], leader, work, rng)
            score_once(belief, crowd, settings, lists.asked[:1], rng)
        elif settings.rule == KNOWLEDGE_GRADIENT:
            lists.asked[0] = _knowledge_gradient(item, leader)
            score_once(belief, crowd, settings, lists.asked[:1], rng)
            wake(belief, lists.asked[:1])
        else:
            new = affordable(belief, settings, settings.increment)
            count = _ocba(item, settings.quality_sd**-2, belief.progress[0].scores, new, work, lists.asked)
            score_as_wanted(belief, crowd, settings, lists.asked[:count], rng)
            wake(belief, lists.asked[:count])
    lists.watch[0] = leader
