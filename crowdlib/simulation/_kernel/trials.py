"""The entry point: run a chunk of trials and add up what happened."""

import hashlib
import math
from functools import cache
from pathlib import Path
from typing import Any

import numba
from numpy.random import Generator

from ..._support.arrays import Indices
from ..conditional.ledger import Ledger
from .baselines import run_tournament, run_uniform
from .crowd import draw_qualities
from .greedy import run_greedy
from .jit import kernel
from .memory import (
    BUDGET,
    GENIE,
    GKA_BATCHES,
    GREEDY,
    HALVING,
    KNOWLEDGE_GRADIENT,
    OCBA,
    ROUND_CAP,
    SCHEDULE,
    STAGED,
    THOMPSON,
    THOMPSON_BATCHES,
    TOP_K,
    TOURNAMENT,
    UNIFORM,
    WARY,
    WARY_GENIE,
    Belief,
    Lists,
    Record,
    Records,
    Scratch,
    Simulated,
)
from .rivals import run_sampling_rule
from .rounds import start_trial
from .schedules import run_batches, run_fixed_stages
from .staged import run_staged
from .tally import close_row, start_streams
from .top_k import run_top_k
from .wary import run_wary, start_wary_trial

_FAMILIES = {
    GENIE: GREEDY,
    KNOWLEDGE_GRADIENT: THOMPSON,
    OCBA: THOMPSON,
    SCHEDULE: HALVING,
    WARY_GENIE: WARY,
    GKA_BATCHES: THOMPSON_BATCHES,
}


@kernel
def _regret(item: Records, winners: Indices) -> float:
    """The quality gained by swapping wrong winners for better items, the worst for the best."""
    for i in range(len(item)):
        item[i].chosen = 0
    for i in winners:
        item[i].chosen = 1
    regret = 0.0
    while True:
        worst_in = 0
        best_out = 0
        worst = math.inf
        best = -math.inf
        for i in range(len(item)):
            if item[i].chosen and item[i].quality < worst:
                worst_in, worst = i, item[i].quality
            elif not item[i].chosen and item[i].quality > best:
                best_out, best = i, item[i].quality
        if best <= worst:
            return regret
        regret += best - worst
        item[worst_in].chosen, item[best_out].chosen = 0, 1


@kernel
def _add_trial(totals: Record, progress: Record, settings: Record, regret: float) -> None:
    totals.trials += 1
    totals.scores += progress.scores
    totals.scores_squared += float(progress.scores) ** 2
    totals.rounds += progress.rounds
    if progress.stop == ROUND_CAP:
        totals.capped += 1
    elif progress.stop == BUDGET:
        totals.exhausted += 1
    if regret > 0:
        distortion = (regret * settings.unit) ** settings.distortion_order
        totals.errors += 1
        totals.distortion += distortion
        totals.distortion_squared += distortion**2


@cache
def source_digest() -> str:
    """A hash of the kernels, and of the modules whose constants they import."""
    here = Path(__file__).parent
    others = (
        "_support/ties",
        "fitness",
        "intervals",
        "posterior",
        "selection/rivals",
        "selection/schedules",
        "selection/staged",
        "selection/top_k",
        "wary",
    )
    sources = [*sorted(here.glob("*.py")), here.parent / "conditional" / "ledger.py"]
    sources += [here.parents[1] / f"{name}.py" for name in others]
    return hashlib.sha256(b"".join(path.read_bytes() for path in sources)).hexdigest()


@cache
def compiled_trials(policy: int) -> Any:
    """The entry point for one policy. Each is compiled on first use, without the code of the others."""
    digest = source_digest()
    family = _FAMILIES.get(policy, policy)
    if family != policy:
        return compiled_trials(family)

    def run_trials(
        trials: int,
        plan: Records,
        belief: Belief,
        crowd: Simulated,
        lists: Lists,
        scratch: Scratch,
        first_rng: Generator,
        later_rng: Generator,
        ledger: Ledger,
        totals: Records,
    ) -> None:
        """Qualities and first scores have their own generator, so every threshold meets the same ones."""
        # Numba notices edits to this file only, but keys its cache on what a closure holds.
        _ = digest
        settings = plan[0]
        # How many draws the first workers need depends on the crowd. Crowds must meet the same items too.
        workers_rng = later_rng if settings.conditional else first_rng
        for trial in range(trials):
            if crowd.interrupt[0]:
                break
            draw_qualities(belief.item, crowd, settings, first_rng)
            if settings.conditional:
                belief.progress[0].trial = trial
                start_streams(crowd.streams, first_rng)
            if family == WARY:
                start_wary_trial(belief, crowd, scratch, settings, workers_rng)
            else:
                start_trial(belief, crowd, settings, workers_rng)
            if family == GREEDY:
                lists.watch[0] = run_greedy(belief, crowd, lists, scratch, settings, later_rng)
            elif family == WARY:
                lists.watch[0] = run_wary(belief, crowd, lists, scratch, settings, later_rng)
            elif family == TOURNAMENT:
                run_tournament(belief, crowd, lists, settings, later_rng)
            elif family == UNIFORM:
                run_uniform(belief, crowd, lists, settings, later_rng)
            elif family == TOP_K:
                run_top_k(belief, crowd, lists, settings, later_rng)
            elif family == STAGED:
                run_staged(belief, crowd, lists, scratch, settings, later_rng)
            elif family == HALVING:
                run_fixed_stages(belief, crowd, lists, settings, later_rng)
            elif family == THOMPSON_BATCHES:
                run_batches(belief, crowd, lists, scratch, settings, later_rng)
            else:
                run_sampling_rule(belief, crowd, lists, scratch, settings, later_rng)
            regret = _regret(belief.item, lists.watch[: settings.top])
            _add_trial(totals[0], belief.progress[0], settings, regret)
            if settings.conditional:
                close_row(ledger, belief.progress[0], belief.item, lists.watch[0], settings.noise_sd)

    # Cache files are named after the function; separate ones keep parallel processes out of each other's way.
    run_trials.__qualname__ += f"_{family}"
    try:
        return numba.njit(nogil=True, cache=True)(run_trials)
    except RuntimeError:  # no folder is writable, so every process compiles for itself
        return numba.njit(nogil=True)(run_trials)
