"""A quick, approximate fit for the inner loops that work out each score's weight."""

from dataclasses import dataclass

import numpy as np

from ..._support.arrays import Floats
from .design import Design


@dataclass(eq=False)
class Backfit:
    """Alternates between items and workers, taking each as known while it updates the other."""

    design: Design

    def __post_init__(self) -> None:
        self.mean = 0.0
        self.quality = np.zeros(self.design.items)
        self.bias = np.zeros(self.design.workers)
        self.quality_variance = self.bias_variance = 0.5

    def sweep(self, score: Floats, precision: Floats) -> None:
        design = self.design
        item_weight = design.by_item(precision)
        worker_weight = design.by_worker(precision)
        self.item_precision = item_weight + 1 / self.quality_variance
        self.worker_precision = worker_weight + 1 / self.bias_variance
        for _ in range(2):
            self.quality = (
                design.by_item(precision * (score - self.mean - design.of_worker(self.bias)))
                / self.item_precision
            )
            self.bias = (
                design.by_worker(precision * (score - self.mean - self.quality[design.item]))
                / self.worker_precision
            )
            for effects, scored in ((self.quality, item_weight > 0), (self.bias, worker_weight > 0)):
                if design.free_mean and scored.any():  # moving the common part at once saves many sweeps
                    common = effects[scored].mean()
                    effects[scored] -= common
                    self.mean += common
            if design.free_mean:
                self.mean += float(np.average(score - self.fitted, weights=precision))
        self.quality_variance = _variance(self.quality, item_weight / self.item_precision)
        self.bias_variance = _variance(self.bias, worker_weight / self.worker_precision)

    @property
    def fitted(self) -> Floats:
        return self.mean + self.quality[self.design.item] + self.design.of_worker(self.bias)


def _variance(effects: Floats, reliability: Floats) -> float:
    """Squares over effective degrees of freedom. One pseudo-observation keeps it from collapsing."""
    return float((effects @ effects + 0.25) / (reliability.sum() + 1))
