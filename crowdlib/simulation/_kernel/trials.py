"""The entry point: run a chunk of trials and add up what happened."""

import math
from collections.abc import Callable
from functools import cache

from numpy.random import Generator

from ..._support.arrays import Indices
from ..conditional.ledger import Ledger
from .crowd import draw_qualities
from .jit import kernel
from .loading import EntryPoint
from .memory import BUDGET, ROUND_CAP, Belief, Form, Lists, Record, Records, Scratch, Simulated
from .tally import close_row, start_streams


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
def compiled_trials(start: Callable[..., None], play: Callable[..., None], form: Form) -> EntryPoint:
    """The entry point for one form of a kernel. Each is compiled on first use, without the others' code.

    `start` buys a contest's first scores. `play` does the rest, and puts the winners first in `lists.watch`.
    """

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
            start(belief, crowd, scratch, settings, workers_rng)
            play(belief, crowd, lists, scratch, settings, later_rng)
            regret = _regret(belief.item, lists.watch[: settings.top])
            _add_trial(totals[0], belief.progress[0], settings, regret)
            if settings.conditional:
                close_row(ledger, belief.progress[0], belief.item, lists.watch[0], settings.noise_sd)

    return EntryPoint(run_trials, name=f"{play.__name__}_{form.name.lower()}")
