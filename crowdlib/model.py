"""The paper's model: a score is an item's quality plus a worker's bias plus Gaussian noise."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, TypedDict, Unpack

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import Floats, Indices
from ._checks import check_number, check_positive, check_whole, finite_vector
from ._keywords import check_keywords, passes_on
from ._subclasses import changed, check_new_defaults, overrides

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
        """The qualities of one trial, one for each item. Take all random numbers from `rng`."""


@dataclass(frozen=True)
class GaussianQualities(Qualities):
    """`items` (N) qualities, drawn anew in each trial with mean 0 and standard deviation `sd` (σa)."""

    items: int
    sd: float

    def __post_init__(self) -> None:
        check_whole("items", self.items, 2, _MAX_ITEMS)
        check_positive("quality_sd", self.sd)

    def draw(self, rng: np.random.Generator) -> Floats:
        """The qualities of one trial."""
        return rng.normal(0, self.sd, self.items)


@dataclass(frozen=True)
class SpacedQualities(Qualities):
    """`items` (N) qualities, equally spaced on [−1, 1]."""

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
        """The qualities of one trial, shuffled so that an index tells nothing."""
        return rng.permutation(self.values)


@dataclass(frozen=True, init=False)
class GivenQualities(Qualities):
    """Qualities of your choice. Where several share the top, picking any of them is right."""

    values: tuple[float, ...]

    def __init__(self, values: ArrayLike) -> None:
        object.__setattr__(self, "values", tuple(finite_vector("qualities", values).tolist()))
        check_whole("the number of qualities", self.items, 2, _MAX_ITEMS)

    @property
    def items(self) -> int:
        """The number of items (N)."""
        return len(self.values)

    def draw(self, rng: np.random.Generator) -> Floats:
        """The qualities of one trial, in the order given."""
        return np.array(self.values)


@dataclass(frozen=True, init=False, eq=False)
class RecordedQualities(Qualities):
    """Items with a pool of recorded scores each, whose mean is the item's quality. See `replay_scenario`.

    Contests draw from the pools without replacement. Once a pool is used up its mean is known, and
    every further score is that mean. Algorithms get a Gaussian prior with this `mean` and `sd`.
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
        """The qualities of one trial, in the order of the pools."""
        return self.values.copy()


def fixed_values(qualities: Qualities) -> Floats:
    """The qualities of every trial, for the three kinds that have the same ones each time."""
    assert isinstance(qualities, SpacedQualities | GivenQualities | RecordedQualities)
    return np.array(qualities.values)


@dataclass(frozen=True, init=False)
class Quantizer:
    """A rating scale: an answer in ``(boundaries[l-1], boundaries[l]]`` is reported as ``levels[l]``.

    `levels` are the paper's w and `boundaries` its finite z; by default they lie midway between levels.
    To round in another way, override ``__call__``. The interval likelihood still believes in `boundaries`.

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
        """The level that each answer is reported as."""
        if np.isnan(answers).any():
            raise ValueError("an answer to quantize is NaN")
        return np.array(self.levels)[np.searchsorted(self.boundaries, answers)]


@dataclass(frozen=True, kw_only=True)
class Crowd:
    """An endless supply of workers, each of whom scores one batch of items.

    For other workers than these, override `draw_noise`, `score` or `score_items`.

    Attributes:
        noise_sd: Standard deviation of a score's noise (σ).
        bias_sd: Standard deviation of the shift that a worker adds to all their scores (σb).
        variance_spread: Each worker's noise variance is uniform on (1 ± ε)σ² (ε). Algorithms assume σ².
        max_per_worker: The most items in one batch (O_max), or None for no limit.
        quantizer: The scale on which workers answer, or None for real numbers.
        careless_share: The probability that a new worker is careless, and answers as if shown new, random
            items. Algorithms are not told.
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
        """One new worker's scores of the `items` with these numbers, whose `qualities` are in the same order.

        Simulations call this. Override it where it matters which item is which.
        """
        return self.score(qualities, rng)

    def score(self, qualities: Floats, rng: np.random.Generator) -> Floats:
        """One new worker's simulated scores of items with these qualities, in the order shown to them.

        Override it to change how a worker treats a batch. A simulation swaps the qualities beforehand if
        the worker is careless, and afterwards puts scores that are off the `quantizer`'s scale onto it.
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
        """The noise of `size` scores, in units of the worker's own sd. Override it for heavy tails."""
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
    """What is believed before any score: Gaussian qualities and Gaussian biases.

    An infinite standard deviation is a flat prior, and ``bias_sd=0`` ignores bias.
    """

    quality_mean: float = 0.0
    quality_sd: float = math.inf
    bias_mean: float = 0.0
    bias_sd: float = 0.0

    def __post_init__(self) -> None:
        check_new_defaults(self)
        check_number("quality_mean", self.quality_mean)
        check_number("bias_mean", self.bias_mean)
        if self.quality_sd != math.inf:
            check_positive("quality_sd", self.quality_sd)
        if self.bias_sd != math.inf:
            check_number("bias_sd", self.bias_sd, 0)


@dataclass(frozen=True)
class Scenario:
    """A problem to simulate: the items' qualities, and the crowd that scores them."""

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
    @passes_on(Crowd)
    def spaced(cls, items: int, gap_over_noise: float, **crowd: Unpack[_CrowdOptionsButNoise]) -> "Scenario":
        """Qualities spaced on [−1, 1], with the noise set by Δ/σ. Other keywords go to `Crowd`."""
        qualities = SpacedQualities(items)
        check_positive("gap_over_noise", gap_over_noise)
        return cls(qualities, Crowd(noise_sd=qualities.gap / gap_over_noise, **crowd))

    @classmethod
    @passes_on(Crowd)
    def gaussian(cls, items: int, quality_sd: float, **crowd: Unpack[CrowdOptions]) -> "Scenario":
        """Gaussian qualities. Other keywords go to `Crowd`, whose `noise_sd` is 1 unless given."""
        return cls(GaussianQualities(items, quality_sd), Crowd(**crowd))

    @property
    def items(self) -> int:
        """The number of items (N)."""
        return self.qualities.items

    @property
    def prior(self) -> Prior:
        """The prior that algorithms get: the true one, but flat on qualities that are not Gaussian.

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

    def with_crowd(self, **changes: Unpack[CrowdOptions]) -> "Scenario":
        """The same items, scored by a crowd that differs in the given fields."""
        # Not `passes_on`: a subclass may have more fields, and what is left out does not take its default.
        check_keywords("Scenario.with_crowd", changes, self.crowd.__dataclass_fields__)
        return changed(self, crowd=changed(self.crowd, **changes))
