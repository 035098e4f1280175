"""The paper's model: a score is an item's quality plus a worker's bias plus Gaussian noise."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence, Sized
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, TypedDict, Unpack

import numpy as np
from numpy.typing import ArrayLike

from ._support.arrays import Floats, Indices
from ._support.checks import check_number, check_positive, check_whole, finite_vector
from ._support.docstrings import inherits_args
from ._support.keywords import check_keywords, passes_on
from ._support.subclasses import changed, check_new_defaults, overrides

_MAX_ITEMS = 1_000_000


class Qualities(ABC):
    """Where the items' true qualities come from. For a distribution of your own, subclass this.

    Give it `items`, the number of items (N), and write `draw`. Algorithms get a flat prior on such
    qualities, unless you override `Scenario.prior`.
    """

    if TYPE_CHECKING:  # a subclass may make it a field or a property

        @property
        def items(self) -> int: ...

    @abstractmethod
    def draw(self, rng: np.random.Generator) -> Floats:
        """Draw the true qualities of one trial.

        Args:
            rng: The generator from which to take all random numbers.

        Returns:
            One quality for each item.
        """


@dataclass(frozen=True)
class GaussianQualities(Qualities):
    """Qualities that are drawn anew in each trial, from a Gaussian with mean 0 (the paper's §8.2).

    Args:
        items: The number of items (N), from 2 to a million.
        sd: The standard deviation of the qualities (σa).
    """

    items: int
    sd: float

    def __post_init__(self) -> None:
        check_whole("items", self.items, 2, _MAX_ITEMS)
        check_positive("quality_sd", self.sd)

    def draw(self, rng: np.random.Generator) -> Floats:
        return rng.normal(0, self.sd, self.items)


@dataclass(frozen=True)
class SpacedQualities(Qualities):
    """Qualities that are equally spaced on [−1, 1] (the paper's §8.1).

    Each trial shuffles them, so that an item's number tells nothing.

    Args:
        items: The number of items (N), from 2 to a million.

    >>> SpacedQualities(5).values.tolist()
    [-1.0, -0.5, 0.0, 0.5, 1.0]
    """

    items: int

    def __post_init__(self) -> None:
        check_whole("items", self.items, 2, _MAX_ITEMS)

    @property
    def gap(self) -> float:
        """The distance between neighbours (Δ)."""
        return 2 / (self.items - 1)

    @property
    def values(self) -> Floats:
        """The qualities, worst first."""
        return np.linspace(-1, 1, self.items)

    def draw(self, rng: np.random.Generator) -> Floats:
        return rng.permutation(self.values)


@dataclass(frozen=True, init=False)
class GivenQualities(Qualities):
    """Qualities of your choice, the same and in the same order in each trial.

    Args:
        values: Each item's quality. Where several share the top, picking any of them is right.
    """

    values: tuple[float, ...]

    def __init__(self, values: ArrayLike) -> None:
        object.__setattr__(self, "values", tuple(finite_vector("qualities", values).tolist()))
        check_whole("the number of qualities", self.items, 2, _MAX_ITEMS)

    @property
    def items(self) -> int:
        """The number of items (N)."""
        return len(self.values)

    def draw(self, rng: np.random.Generator) -> Floats:
        return np.array(self.values)


@dataclass(frozen=True, init=False, eq=False)
class RecordedQualities(Qualities):
    """Items with a pool of recorded scores each, whose mean is the item's quality. See `replay_scenario`.

    Contests draw from the pools without replacement. Once a pool is used up its mean is known, and every
    further score is that mean.

    Args:
        pools: For each item, its recorded scores.
        mean: The mean of the Gaussian prior on qualities that algorithms get.
        sd: That prior's standard deviation.

    Attributes:
        values: Each item's quality.
    """

    pools: tuple[Floats, ...]
    values: Floats
    mean: float
    sd: float

    def __init__(self, pools: Iterable[ArrayLike], *, mean: float, sd: float) -> None:
        scores = tuple(finite_vector("a pool of scores", pool) for pool in pools)
        check_whole("the number of pools", len(scores), 2, _MAX_ITEMS)
        check_whole("the size of a pool", min(map(len, scores)), 1)
        check_number("mean", mean)
        check_positive("quality_sd", sd)
        vars(self).update(pools=scores, values=np.array([pool.mean() for pool in scores]), mean=mean, sd=sd)

    @property
    def items(self) -> int:
        """The number of items (N)."""
        return len(self.pools)

    def draw(self, rng: np.random.Generator) -> Floats:
        return self.values.copy()


def fixed_values(qualities: Qualities) -> Floats:
    """The qualities of every trial, for the three kinds that have the same ones each time."""
    assert isinstance(qualities, SpacedQualities | GivenQualities | RecordedQualities)
    return np.array(qualities.values)


@dataclass(frozen=True, init=False)
class Quantizer:
    """A rating scale, which rounds each answer to one of a few levels (the paper's §7).

    An answer in ``(boundaries[l-1], boundaries[l]]`` is reported as ``levels[l]``. To round in another way,
    override ``__call__``. The interval likelihood still believes in `boundaries`.

    Args:
        levels: The values that can be reported (w), two or more, in increasing order.
        boundaries: One value between each two neighbouring levels (z). By default they lie midway.

    >>> Quantizer([1, 2, 3])([-5.0, 1.5, 1.6]).tolist()
    [1.0, 1.0, 2.0]
    """

    levels: tuple[float, ...]
    boundaries: tuple[float, ...]

    def __init__(self, levels: ArrayLike, boundaries: ArrayLike | None = None) -> None:
        values = finite_vector("levels", levels)
        if len(values) < 2 or (np.diff(values) <= 0).any():
            raise ValueError("a quantizer needs two or more levels, in increasing order")
        midpoints = (values[:-1] + values[1:]) / 2
        cuts = finite_vector("boundaries", midpoints if boundaries is None else boundaries)
        if len(cuts) != len(values) - 1 or (cuts < values[:-1]).any() or (cuts >= values[1:]).any():
            raise ValueError("a quantizer needs one boundary between each two neighbouring levels")
        object.__setattr__(self, "levels", tuple(values.tolist()))
        object.__setattr__(self, "boundaries", tuple(cuts.tolist()))

    def __call__(self, answers: ArrayLike) -> Floats:
        """Put answers on the scale.

        Args:
            answers: Real numbers, in an array of any shape.

        Returns:
            The level that each is reported as.
        """
        if np.isnan(answers).any():
            raise ValueError("an answer to quantize is NaN")
        return np.array(self.levels)[np.searchsorted(self.boundaries, answers)]


@dataclass(frozen=True, kw_only=True)
class Crowd:
    """An endless supply of workers, each of whom scores one batch of items.

    A score is the item's quality plus the worker's bias plus Gaussian noise (the paper's §3). Batches are
    from its §5.5, and unequal noise from §8.4. Careless workers are our addition. For other workers than
    these, override `draw_noise`, `score` or `score_items`.

    Args:
        noise_sd: The standard deviation of a score's noise (σ).
        bias_sd: The standard deviation of the shift that a worker adds to all their scores (σb).
        variance_spread: How much workers differ in noise (ε), from 0 to 1. Each one's noise variance is
            uniform on (1 ± ε)σ². Algorithms assume σ².
        max_per_worker: The most items in one batch (O_max), or None for no limit.
        quantizer: The scale on which workers answer (a `Quantizer`), or None for real numbers.
        careless_share: The probability that a new worker is careless, and answers as if shown new, random
            items. Algorithms are not told.

    >>> precise = Crowd(noise_sd=0.01, quantizer=Quantizer([1, 2, 3, 4, 5]))
    >>> precise.score(np.array([1.2, 3.9]), np.random.default_rng(0)).tolist()
    [1.0, 4.0]
    """

    noise_sd: float = 1.0
    bias_sd: float = 0.0
    variance_spread: float = 0.0
    max_per_worker: int | None = None
    quantizer: Quantizer | None = None
    careless_share: float = 0.0

    def __post_init__(self) -> None:
        check_new_defaults(self)
        check_positive("noise_sd", self.noise_sd)
        check_number("bias_sd", self.bias_sd, 0)
        check_number("variance_spread", self.variance_spread, 0, 1)
        check_number("careless_share", self.careless_share, 0, 1)
        if self.max_per_worker is not None:
            check_whole("max_per_worker", self.max_per_worker, 1)
        if not isinstance(self.quantizer, Quantizer | None):
            raise ValueError(f"quantizer must be a Quantizer or None, not {self.quantizer!r}")

    @property
    def _plain(self) -> bool:
        return self.bias_sd == self.variance_spread == self.careless_share == 0 and self.quantizer is None

    def score_items(self, items: Indices, qualities: Floats, rng: np.random.Generator) -> Floats:
        """Simulate one new worker, who knows which item is which.

        Simulations call this, and it calls `score`. Override it where the items' numbers matter.

        Args:
            items: The numbers of the items in the worker's batch.
            qualities: Their true qualities, in the same order.
            rng: The generator from which to take all random numbers.

        Returns:
            A score for each item, in the same order.
        """
        return self.score(qualities, rng)

    def score(self, qualities: Floats, rng: np.random.Generator) -> Floats:
        """Simulate one new worker.

        Override it to change how a worker treats a batch. A simulation swaps the qualities beforehand if the
        worker is careless, and afterwards puts scores that are off the `quantizer`'s scale onto it.

        Args:
            qualities: The true qualities of the batch, in the order shown to the worker.
            rng: The generator from which to take all random numbers.

        Returns:
            A score for each item, in the same order.
        """
        if self.careless_share:
            raise ValueError(
                "careless workers answer about random items, and only a scenario knows how to draw those: "
                "use score_source"
            )
        bias, noise_sd = self._draw_worker(rng)
        answers = qualities + bias + noise_sd * self.draw_noise(len(qualities), rng)
        return answers if self.quantizer is None else self.quantizer(answers)

    def draw_noise(self, size: int, rng: np.random.Generator) -> Floats:
        """Draw the noise of one worker's scores. Override it for heavy tails.

        Args:
            size: The number of scores.
            rng: The generator from which to take all random numbers.

        Returns:
            The noise of each, in units of the worker's own standard deviation.
        """
        return rng.standard_normal(size)

    def _draw_worker(self, rng: np.random.Generator) -> tuple[float, float]:
        """A new worker's bias, and the sd of their noise."""
        bias = rng.normal(0, self.bias_sd)
        return bias, self.noise_sd * math.sqrt(1 + self.variance_spread * rng.uniform(-1, 1))


class _CrowdOptionsButNoise(TypedDict, total=False):
    bias_sd: float
    variance_spread: float
    max_per_worker: int | None
    quantizer: Quantizer | None
    careless_share: float


class CrowdOptions(_CrowdOptionsButNoise, total=False):
    """The fields of `Crowd`, as keywords that editors and mypy can see."""

    noise_sd: float


@dataclass(frozen=True, kw_only=True)
class Prior:
    """What is believed before any score: Gaussian qualities and Gaussian biases (the paper's §5.1).

    Args:
        quality_mean: The expected quality of an item, or a list with one for each item (μa).
        quality_sd: The standard deviation of the qualities (σa). Infinity is a flat prior, which leaves
            everything to the scores.
        bias_mean: The expected bias of a worker.
        bias_sd: The standard deviation of the biases (σb). 0 ignores bias, and infinity is a flat prior.
    """

    quality_mean: float | Sequence[float] | Floats = 0.0
    quality_sd: float = math.inf
    bias_mean: float = 0.0
    bias_sd: float = 0.0

    def __post_init__(self) -> None:
        check_new_defaults(self)
        if np.ndim(self.quality_mean):
            means = tuple(finite_vector("quality_mean", self.quality_mean).tolist())
            object.__setattr__(self, "quality_mean", means)
            if self.quality_sd == math.inf:
                raise ValueError("a flat prior would ignore each item's quality_mean: give quality_sd too")
        else:
            check_number("quality_mean", self.quality_mean)
        check_number("bias_mean", self.bias_mean)
        if self.quality_sd != math.inf:
            check_positive("quality_sd", self.quality_sd)
        if self.bias_sd != math.inf:
            check_number("bias_sd", self.bias_sd, 0)

    def _means(self, items: int) -> Floats:
        if np.ndim(self.quality_mean) and (given := np.size(self.quality_mean)) != items:
            raise ValueError(f"quality_mean has {given} values for {items} items")
        return np.full(items, self.quality_mean, float)

    def _common_mean(self, user: str) -> float:
        if isinstance(self.quality_mean, Sized):
            raise ValueError(f"{user} needs one quality_mean for all items, not one for each")
        return float(self.quality_mean)


@dataclass(frozen=True)
class Scenario:
    """A problem to simulate: the items' qualities, and the crowd that scores them.

    `gaussian` and `spaced` make the paper's two kinds in one call.

    Args:
        qualities: Where the items' true qualities come from; any kind of `Qualities`.
        crowd: The workers. The default `Crowd` is unbiased, and its noise has standard deviation 1.

    >>> Scenario.gaussian(256, 3, bias_sd=1) == Scenario(GaussianQualities(256, 3), Crowd(bias_sd=1))
    True
    """

    qualities: Qualities
    crowd: Crowd = field(default_factory=Crowd)

    def __post_init__(self) -> None:
        if not isinstance(self.qualities, Qualities):
            raise ValueError(
                "qualities must be GaussianQualities, SpacedQualities, GivenQualities, RecordedQualities "
                "or your own subclass of Qualities"
            )
        check_whole("the qualities' items", getattr(self.qualities, "items", None), 2, _MAX_ITEMS)
        if not isinstance(self.crowd, Crowd):
            raise ValueError(f"crowd must be a Crowd, or one of a subclass, not {self.crowd!r}")
        if isinstance(self.qualities, RecordedQualities):
            if not self.crowd._plain:
                raise ValueError(
                    "recorded scores cannot be given a bias, a variance spread, a quantizer "
                    "or careless workers"
                )
            if found := overrides(self.crowd):
                raise ValueError(f"recorded scores are replayed as they are, so {found[0]} cannot be used")

    @classmethod
    @inherits_args(Crowd)
    @passes_on(Crowd)
    def spaced(cls, items: int, gap_over_noise: float, **crowd: Unpack[_CrowdOptionsButNoise]) -> "Scenario":
        """Make a scenario whose qualities are equally spaced on [−1, 1] (the paper's §8.1).

        Args:
            items: The number of items (N).
            gap_over_noise: The distance between neighbouring qualities over the noise's standard deviation
                (Δ/σ). The smaller it is, the harder the contest. It sets the crowd's `noise_sd`.

        Returns:
            `SpacedQualities`, scored by a `Crowd` with these settings.

        >>> Scenario.spaced(5, gap_over_noise=2).crowd.noise_sd  # the gap is 0.5
        0.25
        """
        qualities = SpacedQualities(items)
        check_positive("gap_over_noise", gap_over_noise)
        return cls(qualities, Crowd(noise_sd=qualities.gap / gap_over_noise, **crowd))

    @classmethod
    @inherits_args(Crowd)
    @passes_on(Crowd)
    def gaussian(cls, items: int, quality_sd: float, **crowd: Unpack[CrowdOptions]) -> "Scenario":
        """Make a scenario whose qualities are drawn from a Gaussian in each trial (the paper's §8.2).

        Args:
            items: The number of items (N).
            quality_sd: The standard deviation of the qualities (σa). The smaller it is beside `noise_sd`, the
                harder the contest.

        Returns:
            `GaussianQualities`, scored by a `Crowd` with these settings.
        """
        return cls(GaussianQualities(items, quality_sd), Crowd(**crowd))

    @property
    def items(self) -> int:
        """The number of items (N)."""
        return self.qualities.items

    @property
    def prior(self) -> Prior:
        """The prior that algorithms get. It is the true one, but flat on qualities that are not Gaussian.

        Override it to give them another, or a wrong one.
        """
        if isinstance(self.qualities, RecordedQualities):
            return Prior(quality_mean=self.qualities.mean, quality_sd=self.qualities.sd)
        quality_sd = self.qualities.sd if isinstance(self.qualities, GaussianQualities) else math.inf
        return Prior(quality_sd=quality_sd, bias_sd=self.crowd.bias_sd)

    @property
    def _true_model(self) -> tuple[object, ...]:
        """The parts that decide what scores are given."""
        return self.qualities, self.crowd, self.crowd.quantizer

    @inherits_args(Crowd)
    def with_crowd(self, **changes: Unpack[CrowdOptions]) -> "Scenario":
        """Have the same items scored by a crowd that differs in some settings.

        Args:
            **changes: Any of the following, or fields of your own subclass of `Crowd`. The rest stay as they
                are.

        Returns:
            A new scenario. This one is not changed.

        >>> crowd = Scenario.gaussian(16, 3, noise_sd=2).with_crowd(bias_sd=1).crowd
        >>> crowd.noise_sd, crowd.bias_sd
        (2, 1)
        """
        # Not `passes_on`: a subclass may have more fields, and what is left out does not take its default.
        check_keywords("Scenario.with_crowd", changes, self.crowd.__dataclass_fields__)
        return changed(self, crowd=changed(self.crowd, **changes))
