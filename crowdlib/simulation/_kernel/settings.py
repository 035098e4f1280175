"""The settings that tell each algorithm's kernel how to run it. `memory.SETTINGS` has a field for each.

Fitness is compared with `pass_bar` and `stay_bar`: as z if approximate, as log π if exact, and as a
plain chance in the wary loop. Items whose z against the leader is not above `near_z` can affect no decision.
"""

from typing import TypeAlias

import numpy as np
from scipy.special import ndtri

from ...fitness import SMALLEST_PROBABILITY
from ...model import Scenario
from ...selection.baselines import Tournament, Uniform
from ...selection.greedy import Genie, Greedy
from ...selection.rivals import NEGLIGIBLE_SHARE, NEGLIGIBLE_Z, OCBA, KnowledgeGradient, TopTwoThompson
from ...selection.schedules import BatchedGKA, FixedSchedule, SequentialHalving, even_first_round
from ...selection.staged import SCORES_PER_THRESHOLD, Staged, first_round, hopeless_z, prior_precision
from ...selection.top_k import TopK
from . import rivals, schedules

Settings: TypeAlias = dict[str, float]


def _any_greedy(algorithm: Greedy) -> Settings:
    return {
        "genie": isinstance(algorithm, Genie),
        "eliminate": algorithm.eliminate,
        "redesign": algorithm.redesign_scale,
    }


def _lowest_threshold(algorithm: Greedy) -> float:
    return algorithm._stay_threshold if algorithm.eliminate else algorithm.threshold


def wary(algorithm: Greedy, scenario: Scenario) -> Settings:
    return _any_greedy(algorithm) | {
        "expected_careless": algorithm.expected_careless,
        "pass_bar": algorithm.threshold,
        "stay_bar": _lowest_threshold(algorithm),
    }


def greedy(algorithm: Greedy, scenario: Scenario) -> Settings:
    lowest = _lowest_threshold(algorithm)
    if algorithm.fitness == "approximate":
        return _any_greedy(algorithm) | {
            "pass_bar": ndtri(algorithm.threshold),
            "stay_bar": ndtri(lowest),
            "near_z": ndtri(lowest),
        }
    # Leaving out an item changes the others' π by at most its own π̃.
    negligible = 1e-7 * min(lowest, 1 / scenario.items)
    with np.errstate(divide="ignore"):
        return _any_greedy(algorithm) | {
            "exact": True,
            "pass_bar": np.log(algorithm.threshold),
            "stay_bar": np.log(lowest),
            "near_z": ndtri(negligible),
            "precision": max(negligible, SMALLEST_PROBABILITY),
        }


def tournament(algorithm: Tournament, scenario: Scenario) -> Settings:
    return {"group_size": min(algorithm.group_size, scenario.items), "pass_bar": ndtri(algorithm.threshold)}


def uniform(algorithm: Uniform, scenario: Scenario) -> Settings:
    return {}


def top_k(algorithm: TopK, scenario: Scenario) -> Settings:
    outside = ndtri(algorithm.threshold)
    inside = ndtri(algorithm._insider_threshold)
    return {"pass_bar": outside, "stay_bar": inside, "near_z": min(outside, inside)}


def staged(algorithm: Staged, scenario: Scenario) -> Settings:
    rounds = min(algorithm.rounds, algorithm.max_rounds)
    budget = algorithm.budget(scenario.items)
    known = prior_precision(scenario.prior, algorithm.assumed_noise_sd or scenario.crowd.noise_sd) or None
    return {
        "price": algorithm.threshold / SCORES_PER_THRESHOLD,
        "near_z": hopeless_z(algorithm.threshold),
        "max_rounds": rounds,
        "first_round": first_round(scenario.items, known, algorithm.threshold, budget, rounds),
    }


def halving(algorithm: SequentialHalving, scenario: Scenario) -> Settings:
    return {"rule": schedules.HALVING, "stages": (scenario.items - 1).bit_length()}


def fixed_schedule(algorithm: FixedSchedule, scenario: Scenario) -> Settings:
    return {
        "rule": schedules.SCHEDULE,
        "first_round": algorithm._first_round(scenario.items),
        "shortlist": algorithm.shortlist,
        "finalists": algorithm.finalists,
        "stages": algorithm.rounds,
    }


def gka_batches(algorithm: BatchedGKA, scenario: Scenario) -> Settings:
    return {
        "rule": schedules.GKA_BATCHES,
        "max_rounds": min(algorithm.rounds, algorithm.max_rounds),
        "first_round": algorithm._first_round(scenario.items),
        "pass_bar": ndtri(algorithm.threshold),
        "near_z": ndtri(algorithm.threshold),
    }


def thompson_batches(algorithm: TopTwoThompson, scenario: Scenario) -> Settings:
    assert algorithm.rounds is not None
    rounds = min(algorithm.rounds, algorithm.max_rounds)
    return {
        "rule": schedules.THOMPSON_BATCHES,
        "max_rounds": rounds,
        "first_round": even_first_round(scenario.items, algorithm.budget(scenario.items), rounds),
        "pass_bar": ndtri(algorithm.threshold),
        "near_z": NEGLIGIBLE_Z,
        "precision": 1e-7,
    }


def _stopping(algorithm: TopTwoThompson | KnowledgeGradient | OCBA) -> Settings:
    if algorithm.stop == "fitness":
        return {"pass_bar": ndtri(algorithm.threshold), "near_z": ndtri(algorithm.threshold)}
    near_z = ndtri(NEGLIGIBLE_SHARE * algorithm.threshold)
    return {"by_regret": True, "most_regret": algorithm.threshold, "near_z": near_z}


def thompson(algorithm: TopTwoThompson, scenario: Scenario) -> Settings:
    near_z = ndtri(NEGLIGIBLE_SHARE * algorithm.threshold)
    return _stopping(algorithm) | {"rule": rivals.THOMPSON, "near_z": near_z}


def knowledge_gradient(algorithm: KnowledgeGradient, scenario: Scenario) -> Settings:
    return _stopping(algorithm) | {"rule": rivals.KNOWLEDGE_GRADIENT}


def ocba(algorithm: OCBA, scenario: Scenario) -> Settings:
    return _stopping(algorithm) | {"rule": rivals.OCBA, "increment": algorithm.increment}
