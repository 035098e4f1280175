"""A scenario's crowd as a source of scores, for the readable loop."""

import numpy as np
from numpy.typing import ArrayLike

from .._support.arrays import Floats, Indices, Seed
from .._support.checks import finite_vector, index_vector
from .._support.subclasses import changed, overrides
from ..model import Quantizer, RecordedQualities, Scenario
from ..selection.contest import ScoreSource
from .conditional.ledger import PRECISION, RESIDUAL, SHIFT


def draw_qualities(scenario: Scenario, rng: np.random.Generator) -> Floats:
    name = f"the qualities from {type(scenario.qualities).__name__}.draw"
    return _one_for_each_item(name, scenario.qualities.draw(rng), scenario)


def score_source(scenario: Scenario, qualities: ArrayLike, rng: Seed = None) -> ScoreSource:
    """The scenario's crowd, scoring one contest's items, for `select` or for a loop of your own.

    §3 of the paper gives the model of a score.

    Args:
        scenario: Its crowd gives the scores. Careless workers see new draws of its qualities.
        qualities: Each item's true quality, as from ``scenario.qualities.draw``.
        rng: Seed or generator for the workers and their noise.

    Returns:
        A function that takes the numbers of a batch's items, and returns one new worker's scores of them.

    >>> stars = Scenario.gaussian(3, 1, noise_sd=0.01, quantizer=Quantizer([1, 2, 3, 4, 5]))
    >>> score_source(stars, [0.2, 3.1, 9.0], rng=0)([2, 1]).tolist()
    [5.0, 3.0]
    """
    generator = np.random.default_rng(rng)
    true = _one_for_each_item("qualities", qualities, scenario)
    if isinstance(scenario.qualities, RecordedQualities):
        return _recorded_source(scenario.qualities, true, generator)
    attentive = (
        changed(scenario.crowd, careless_share=0.0) if scenario.crowd.careless_share else scenario.crowd
    )
    is_own = bool(overrides(attentive))

    def simulated(batch: ArrayLike, scale: Quantizer | None = None) -> Floats:
        items = index_vector("a batch's items", batch, len(true))
        crowd = attentive if scale is None else changed(attentive, quantizer=scale)
        shown = (
            _random_items(scenario, len(items), generator)
            if _is_careless(scenario, generator)
            else true[items]
        )
        scores = crowd.score_items(items, shown, generator)
        return _on_the_scale(scores, crowd.quantizer) if is_own else scores

    return simulated


def _one_for_each_item(name: str, qualities: ArrayLike, scenario: Scenario) -> Floats:
    values = finite_vector(name, qualities)
    if len(values) != scenario.items:
        raise ValueError(f"{name} must be one for each of the {scenario.items:,} items, not {len(values):,}")
    return values


def _recorded_source(recorded: RecordedQualities, qualities: Floats, rng: np.random.Generator) -> ScoreSource:
    pools = [iter(rng.permutation(pool)) for pool in recorded.pools]

    def replayed(batch: ArrayLike, scale: Quantizer | None = None) -> Floats:
        if scale is not None:
            raise ValueError("recorded scores are replayed as they are, and cannot be asked for on a scale")
        items = index_vector("a batch's items", batch, len(pools))
        return np.array([next(pools[item], qualities[item]) for item in items])

    return replayed


def _is_careless(scenario: Scenario, rng: np.random.Generator) -> bool:
    share = scenario.crowd.careless_share
    return share > 0 and rng.random() < share


def _random_items(scenario: Scenario, size: int, rng: np.random.Generator) -> Floats:
    """The qualities of some items of another contest."""
    return np.resize(rng.permutation(draw_qualities(scenario, rng)), size)


def _on_the_scale(scores: Floats, scale: Quantizer | None) -> Floats:
    """A crowd of the user's own may have used its quantizer, or not."""
    scores = finite_vector("the scores from your crowd", scores)
    return scores if scale is None or np.isin(scores, scale.levels).all() else scale(scores)


class TallyingSource:
    """The library's own crowd, which also keeps one contest's accounts of a `Ledger`."""

    def __init__(
        self,
        scenario: Scenario,
        qualities: Floats,
        column: Indices,
        accounts: Floats,
        rng: np.random.Generator,
    ) -> None:
        self._scenario = scenario
        self._qualities = qualities
        self._column = column
        self._accounts = accounts
        self._rng = rng
        self._counts = np.zeros(len(qualities), np.intp)

    def __call__(self, batch: Indices, scale: Quantizer | None = None) -> Floats:
        crowd = self._scenario.crowd
        bias, noise_sd = crowd._draw_worker(self._rng)
        noise = self._rng.normal(0, noise_sd / crowd.noise_sd, len(batch))
        if _is_careless(self._scenario, self._rng):  # this tells nothing about the items
            shown = _random_items(self._scenario, len(batch), self._rng)
        else:
            shown = self._qualities[batch]
            noise = self._tally(batch, noise, precision=(crowd.noise_sd / noise_sd) ** 2)
        self._counts[batch] += 1
        answers = shown + bias + crowd.noise_sd * noise
        scale = scale or crowd.quantizer
        return answers if scale is None else scale(answers)

    def _tally(self, batch: Indices, noise: Floats, precision: float) -> Floats:
        """Enter the scores in the ledger. Returns their noise, with any shift for importance sampling."""
        _, columns, parts = self._accounts.shape
        listed = self._column[batch] < columns
        places = (self._column[batch[listed]], np.minimum(self._counts[batch[listed]], parts - 1))
        noise[listed] += self._accounts[SHIFT][places]
        self._accounts[RESIDUAL][places] += precision * noise[listed]
        self._accounts[PRECISION][places] += precision
        return noise
