"""Run an algorithm once, on scores from any source."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from .._support.arrays import Floats, Seed
from .._support.checks import check_positive, check_whole, finite_vector, index_vector
from ..model import Prior, Quantizer
from ..posterior import Posterior
from ..workers import assign_workers
from .algorithm import Algorithm, check_algorithm
from .contest import Contest, Round, ScoreSource, Stop, WorkerPolicy
from .evidence import Evidence, GaussianEvidence, WaryEvidence


@dataclass(frozen=True, eq=False)
class Run:
    """How one contest ended.

    Attributes:
        winners: The items chosen, best first; one, unless the algorithm looks for several.
        score_count: The number of scores bought.
        rounds: The number of rounds held.
        stop: Why it ended: "decided", "budget" or "round cap".
        posterior: The final `Posterior`.
        trace: Every `Round`, if a trace was asked for.
        true_qualities: The items' qualities, where they are known.
    """

    winners: tuple[int, ...]
    score_count: int
    rounds: int
    stop: Stop
    posterior: Posterior
    trace: tuple[Round, ...]
    true_qualities: Floats | None

    @property
    def winner(self) -> int:
        """The item chosen as the best."""
        return self.winners[0]


def select(
    source: ScoreSource,
    items: int,
    algorithm: Algorithm,
    *,
    noise_sd: float,
    prior: Prior | None = None,
    max_per_worker: int | None = None,
    quantizer: Quantizer | None = None,
    assign: WorkerPolicy | None = None,
    true_qualities: ArrayLike | None = None,
    trace: bool = False,
    rng: Seed = None,
) -> Run:
    """Find the best item, by running an algorithm once on scores from any source (the paper's §4).

    Args:
        source: A function that is called once for each worker. It gets the array of the items in their batch,
            and returns their scores.
        items: The number of items (N). They are numbered from 0.
        algorithm: What decides which items to ask about, and when to stop, such as ``GKA(0.01)``.
        noise_sd: The standard deviation of a score's noise (σ). An algorithm with an `assumed_noise_sd`
            believes that instead.
        prior: A `Prior` on the qualities and biases. None is a flat prior that ignores bias.
        max_per_worker: The most items in one batch (O_max), or None for no limit.
        quantizer: The scale on which the source answers. Needed only for `interval_likelihood`, and for
            `redesign_scale`, with which the source gets each later round's scale as a second argument.
        assign: Your own worker selection policy, in place of `assign_workers`. It gets the items asked in a
            round, and returns a batch for each worker.
        true_qualities: Each item's true quality. Only `Genie` needs them.
        trace: Keep every round in the result.
        rng: A seed or a generator, for ties, groups and batches.

    Returns:
        A `Run`, with the winner, what it cost, and the final posterior.

    >>> from crowdlib import GKA
    >>> select(lambda batch: 10.0 * (batch == 2), 5, GKA(0.01), noise_sd=1, rng=0).winner
    2
    """
    check_whole("items", items, 2)
    check_positive("noise_sd", noise_sd)
    prior = prior or Prior()
    check_algorithm(algorithm, items, quantizer, prior)
    if assign is not None and max_per_worker is not None:
        raise ValueError("give assign or max_per_worker, not both: your policy sets the batch sizes")
    if true_qualities is not None:
        true_qualities = finite_vector("true_qualities", true_qualities)
        if len(true_qualities) != items:
            raise ValueError(f"true_qualities has {len(true_qualities)} values for {items} items")
    prior = algorithm._believed(prior)
    rng = np.random.default_rng(rng)
    contest = Contest(
        items=rng.permutation(items),
        budget_left=algorithm.budget(items),
        rounds_left=algorithm.max_rounds,
        rng=rng,
        true_qualities=true_qualities,
        prior=prior,
        quantizer=quantizer,
        _source=source,
        _assign=assign or partial(assign_workers, max_per_worker=max_per_worker, rng=rng),
        _evidence=_evidence(algorithm, items, algorithm.assumed_noise_sd or noise_sd, prior),
        _trace=[] if trace else None,
    )
    winners = _checked_winners(algorithm.run(contest), algorithm, items)
    return Run(
        winners=winners,
        score_count=int(contest.posterior.counts.sum()),
        rounds=algorithm.max_rounds - contest.rounds_left,
        stop=contest._stop,
        posterior=contest.posterior,
        trace=tuple(contest._trace or ()),
        true_qualities=true_qualities,
    )


def _evidence(algorithm: Algorithm, items: int, noise_sd: float, prior: Prior) -> Evidence:
    if algorithm._expected_careless:
        return WaryEvidence(items, noise_sd, prior, algorithm._expected_careless)
    return GaussianEvidence(items, noise_sd, prior, algorithm.interval_likelihood)


def _checked_winners(returned: ArrayLike, algorithm: Algorithm, items: int) -> tuple[int, ...]:
    if returned is None or np.size(returned) == 0:
        raise ValueError(f"{algorithm.label}.run must return the winner's number, but returned {returned!r}")
    if np.asarray(returned).dtype == bool:
        raise ValueError(f"{algorithm.label}.run must return the winners' numbers, not true and false")
    winners = tuple(index_vector("the algorithm's winners", np.atleast_1d(returned), items).tolist())
    if len(set(winners)) < len(winners):
        raise ValueError(f"{algorithm.label}.run returned one item twice among its winners")
    return winners
