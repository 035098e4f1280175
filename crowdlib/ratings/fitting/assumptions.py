"""The model's options. `rank` and `plan_batch` take each of them as a keyword."""

from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Any

from ..._support.checks import check_number, check_positive
from ..files.request import ReadingOptions

LARGEST_SCORE = 1e100


class Options(ReadingOptions, total=False):
    """`rank` explains these, and `read_ratings` the others."""

    lower_is_better: bool
    mean: float | None
    quality_sd: float | None
    bias_sd: float | None
    noise_sd: float | None
    worker_noise: bool
    ordinal: bool
    plain: bool


@dataclass(frozen=True, kw_only=True)
class Assumptions:
    """What the user knows or wants, on the scale of the scores. `rank` explains each option."""

    lower_is_better: bool = False
    mean: float | None = None
    quality_sd: float | None = None
    bias_sd: float | None = None
    noise_sd: float | None = None
    worker_noise: bool = False
    ordinal: bool = False
    plain: bool = False
    proxy: Mapping[str, float] | None = None

    def __post_init__(self) -> None:
        if self.mean is not None:
            check_number("mean", self.mean, -LARGEST_SCORE, LARGEST_SCORE)
        if self.bias_sd is not None:
            check_number("bias_sd", self.bias_sd, 0)
        for name in ("quality_sd", "noise_sd"):
            if getattr(self, name) is not None:
                check_positive(name, getattr(self, name))
        if self.worker_noise and not self.allow_worker_noise:
            raise ValueError(
                "worker_noise cannot be combined with an ordinal fit, a given noise_sd, or a bias_sd of 0"
            )
        if self.proxy is not None and self.quality_sd is not None:
            raise ValueError("a proxy explains an unknown part of `quality_sd`, so give only one of the two")
        if self.ordinal and self.plain:
            raise ValueError("plain and ordinal are two models, so ask for one of them")
        if self.ordinal and not self.allow_ordinal:
            raise ValueError("an ordinal fit estimates its own scale, so its mean and sds cannot be given")

    @property
    def allow_ordinal(self) -> bool:
        return self.mean is None and not (
            self.quality_sd or self.bias_sd or self.noise_sd or self.worker_noise
        )

    @property
    def allow_worker_noise(self) -> bool:
        return not self.ordinal and self.noise_sd is None and self.bias_sd != 0


def split_options(options: Mapping[str, Any]) -> tuple[Assumptions, dict[str, Any]]:
    """The assumptions among some keywords, and the other keywords."""
    names = {each.name for each in fields(Assumptions)}
    assumed = {name: value for name, value in options.items() if name in names}
    others = {name: value for name, value in options.items() if name not in names}
    return Assumptions(**assumed), others
