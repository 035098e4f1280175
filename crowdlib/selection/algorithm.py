"""What all algorithms share: a budget, a round cap, and a way to run a contest."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import ClassVar

from numpy.typing import ArrayLike

from .._support.checks import check_number, check_positive, check_whole
from .._support.docstrings import inherits_args
from .._support.subclasses import changed, check_new_defaults, overrides
from ..model import Prior, Quantizer
from .contest import Contest


@dataclass(frozen=True, kw_only=True)
class Algorithm(ABC):
    """The base of all algorithms. Subclass it and write `run` to make your own.

    An algorithm holds only settings. `select` runs it on your scores, and `simulate` measures its error and
    its cost.

    Args:
        budget_per_item: The most scores to buy, per item (K). N items get at most ⌊K·N⌋ in all, so K may be
            fractional, but not below 1. None is no limit.
        ignore_bias: Treat the workers as unbiased, whatever the prior says.
        interval_likelihood: Take a quantized answer for news that the unquantized one lay in its cell, as
            `infer_from_intervals` does. The paper takes it for an exact score. It needs a quantizer.
        max_rounds: A run that is still undecided after this many rounds ends with its leader.
        assumed_noise_sd: The noise (σ) that the algorithm believes in, to try a misjudged one. None is the
            true σ.
    """

    budget_per_item: float | None = None
    ignore_bias: bool = False
    interval_likelihood: bool = False
    max_rounds: int = 10_000
    assumed_noise_sd: float | None = None

    _name: ClassVar[str] = ""

    def __post_init__(self) -> None:
        check_new_defaults(self)
        if self.assumed_noise_sd is not None:
            check_positive("assumed_noise_sd", self.assumed_noise_sd)
        if self.budget_per_item is not None:
            check_number("budget_per_item", self.budget_per_item, 1, 1e6)
        check_whole("max_rounds", self.max_rounds, 1, 10_000_000)

    @property
    def label(self) -> str:
        """The name in legends and tables, such as "bGKA"."""
        return self._name or type(self).__name__

    @property
    def _expected_careless(self) -> float:
        return 0.0

    # The library asks through these two, since a subclass's own field may be called `top` too.
    @property
    def _winner_count(self) -> int:
        return 1

    @property
    def _redesigns_scale(self) -> bool:
        return False

    def _believed(self, prior: Prior) -> Prior:
        return changed(prior, bias_sd=0) if self.ignore_bias else prior

    def budget(self, items: int) -> float:
        """The most scores that a contest may buy (M_max).

        Args:
            items: The number of items (N).

        Returns:
            ⌊K·N⌋, or infinity without a budget.
        """
        if self.budget_per_item is None:
            return math.inf
        return math.floor(self.budget_per_item * items * (1 + 1e-14))  # 1.15 * 100 is 114.99999999999999

    @abstractmethod
    def run(self, contest: Contest) -> ArrayLike:
        """Play one contest to its end.

        Args:
            contest: The `Contest`. Buy scores with its `~Contest.ask`, and read its ``posterior``.

        Returns:
            The winner's number, or a list of winners. A simulation counts a list of k winners as right only
            if they are exactly the best k.
        """


@inherits_args()
@dataclass(frozen=True)
class ThresholdAlgorithm(Algorithm):
    """The base of algorithms with a dial that trades cost against error, which `sweep` turns.

    Args:
        threshold: The dial (π_th), from 0 to below 1. A lower one buys more scores.
    """

    threshold: float = 0.01

    def __post_init__(self) -> None:
        super().__post_init__()
        check_number("threshold", self.threshold, 0, 1, "[)")


def check_algorithm(algorithm: object, items: int, quantizer: Quantizer | None, prior: Prior) -> None:
    if not isinstance(algorithm, Algorithm):
        raise ValueError(f"algorithm must be an instance such as GKA(0.01), not {algorithm!r}")
    check_whole("top", algorithm._winner_count, 1, items - 1)
    if quantizer is None and (algorithm.interval_likelihood or algorithm._redesigns_scale):
        option = "interval_likelihood" if algorithm.interval_likelihood else "redesign_scale"
        raise ValueError(f"{option} needs answers on a scale, but there is no quantizer")
    if algorithm._redesigns_scale and (found := overrides(quantizer)):
        raise ValueError(f"redesign_scale makes a new scale in each round, and so cannot use {found[0]}")
    if algorithm._expected_careless:
        _check_wary(quantizer, algorithm._believed(prior))


def _check_wary(quantizer: Quantizer | None, prior: Prior) -> None:
    if quantizer is not None:
        raise ValueError(
            "expected_careless takes scores as real numbers, and cannot use a quantizer's levels"
        )
    if math.inf in (prior.quality_sd, prior.bias_sd):
        raise ValueError(
            "expected_careless must know what a random item's score looks like, and a flat prior does not "
            "tell: use Gaussian qualities, or a prior with finite sds"
        )
