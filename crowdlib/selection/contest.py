"""A contest in progress: it buys scores round by round, and keeps the posterior and the accounts."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from .._support.arrays import Floats, Indices
from .._support.checks import finite_vector, index_vector
from ..model import Prior, Quantizer
from ..posterior import Posterior
from .evidence import Evidence

ScoreSource: TypeAlias = Callable[..., ArrayLike]
WorkerPolicy: TypeAlias = Callable[[Indices], Sequence[ArrayLike]]
Stop: TypeAlias = Literal["decided", "budget", "round cap"]


@dataclass(frozen=True, eq=False)
class Round:
    """One round of a traced run.

    Attributes:
        item: The item of each score bought in this round.
        worker: The worker who gave it, numbered through the whole run.
        score: The score.
        posterior: The `Posterior` after this round.
        fitness: Each item's fitness after this round, as a probability; 0 for items out of the
            contest, and None if the algorithm uses no fitness.
    """

    item: Indices
    worker: Indices
    score: Floats
    posterior: Posterior
    fitness: Floats | None = None


class Scores(NamedTuple):
    """A contest's scores, in the order bought. ``pandas.DataFrame(scores._asdict())`` makes them a table.

    Attributes:
        item: The item of each score.
        worker: The worker who gave it, numbered through the whole run.
        score: The score, as it was given.
    """

    item: Indices
    worker: Indices
    score: Floats


@dataclass(eq=False)
class Contest:
    """What an algorithm works with. `select` makes one and passes it to `Algorithm.run`.

    Attributes:
        items: All items, in a random order. Algorithms break ties and form groups by this order.
        budget_left: The scores that may still be bought; infinite without a budget.
        rounds_left: The rounds that may still be held.
        rng: The run's random generator.
        true_qualities: Known only in simulations, and only for the genie to read. Under the conditional
            estimator, a rule of your own finds None here.
        prior: The `Prior` in use.
        quantizer: The scale on which workers answer, if any.
        posterior: The `Posterior` given all scores so far.
    """

    items: Indices
    budget_left: float
    rounds_left: int
    rng: np.random.Generator
    true_qualities: Floats | None
    prior: Prior
    quantizer: Quantizer | None
    _source: ScoreSource
    _assign: WorkerPolicy
    _evidence: Evidence
    _trace: list[Round] | None
    posterior: Posterior = field(init=False)
    _stop: Stop = field(default="decided", init=False)
    _batches: list[tuple[Indices, Floats]] = field(default_factory=list, init=False)  # one for each worker

    def __post_init__(self) -> None:
        self.posterior = self._evidence.posterior()

    @property
    def scores(self) -> Scores:
        """All scores so far."""
        return self._scores_since(0)

    def may_continue(self) -> bool:
        """Check the budget and the round cap. Call it only when you want another round.

        Returns:
            Whether one is allowed. A no is recorded as the run's reason to stop.
        """
        if self.budget_left < 1:
            self._stop = "budget"
        elif self.rounds_left < 1:
            self._stop = "round cap"
        return self._stop == "decided"

    def affordable(self, items: ArrayLike) -> Indices:
        """Cut a request down to the budget that is left.

        Args:
            items: The numbers of the items to score, the most wanted first.

        Returns:
            As many of them, from the front, as the budget still pays for.
        """
        wanted = index_vector("items", items)
        return wanted[: int(min(len(wanted), self.budget_left))]

    def ask(self, items: ArrayLike, scale: Quantizer | None = None) -> None:
        """Hold one round: buy the scores, and update `posterior`, `budget_left` and `rounds_left`.

        Args:
            items: The numbers of the items to score. List an item twice for two scores.
            scale: A scale for this round alone, which is passed on to the source of the scores.

        Raises:
            ValueError: If the request is empty or over the budget, or no round is left.
        """
        asked = index_vector("the items asked", items, len(self.items))
        if not 0 < len(asked) <= self.budget_left:
            raise ValueError(f"a round must ask for 1 to {self.budget_left:.0f} scores, not {len(asked)}")
        if self.rounds_left < 1:
            raise ValueError("no round is left: check may_continue() first")
        batches = [index_vector("a worker's batch", batch) for batch in self._assign(asked)]
        if not batches or sorted(np.concatenate(batches).tolist()) != sorted(asked.tolist()):
            raise ValueError("the workers' batches must hold exactly the items asked")
        first_worker = len(self._batches)
        for batch in batches:
            self._buy(batch, scale)
        self.posterior = self._evidence.posterior()
        self.budget_left -= len(asked)
        self.rounds_left -= 1
        if self._trace is not None:
            self._trace.append(Round(*self._scores_since(first_worker), self.posterior))

    def record_fitness(self, contestants: Indices, probability: Floats) -> None:
        """Put the contestants' fitness into the trace of the last round, if the run is traced.

        Args:
            contestants: The numbers of the items that are still in the contest.
            probability: The fitness of each, in the same order.
        """
        if self._trace:
            fitness = np.zeros(len(self.items))
            fitness[contestants] = probability
            self._trace[-1] = replace(self._trace[-1], fitness=fitness)

    def _buy(self, batch: Indices, scale: Quantizer | None) -> None:
        answers = self._source(batch.copy()) if scale is None else self._source(batch.copy(), scale)
        scores = finite_vector("the scores from the source", answers)
        if len(scores) != len(batch):
            raise ValueError(f"the source gave {len(scores)} scores for a batch of {len(batch)} items")
        self._evidence.add(batch, scores, scale or self.quantizer)
        self._batches.append((batch, scores.copy()))

    def _scores_since(self, first_worker: int) -> Scores:
        items = [batch for batch, _ in self._batches[first_worker:]]
        scores = [given for _, given in self._batches[first_worker:]]
        return Scores(
            item=np.concatenate([np.empty(0, np.intp), *items]),
            worker=np.arange(first_worker, len(self._batches)).repeat([len(batch) for batch in items]),
            score=np.concatenate([np.empty(0), *scores]),
        )
