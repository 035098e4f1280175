"""Translate a scenario and an algorithm into the kernel's settings and arrays."""

import hashlib
import math
from copy import copy
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from ..._support.arrays import Floats, Indices
from ...model import GaussianQualities, Quantizer, RecordedQualities, Scenario, fixed_values
from ...selection.algorithm import Algorithm
from ...selection.baselines import Uniform
from ...selection.greedy import standard_scale
from ..conditional.ledger import Ledger
from ..results import Totals
from . import memory
from .loading import EntryPoint, compiler_is_off
from .memory import Form, Records
from .policies import POLICIES, Kernel, form_needed, policy_of
from .trials import compiled_trials


def _source_digest() -> str:
    """A hash of the simulator's files and of the layers below, the same for any Python and processor."""
    package = Path(__file__).parents[2]
    patterns = ("*.py", "_support/*.py", "selection/*.py", "simulation/**/*.py")
    sources = [path for pattern in patterns for path in sorted(package.glob(pattern))]
    return hashlib.sha256(b"".join(path.read_bytes() for path in sources)).hexdigest()


_SOURCE_DIGEST = _source_digest()


def _settings(
    scenario: Scenario, algorithm: Algorithm, distortion_order: float, conditional: bool
) -> Records:
    crowd = scenario.crowd
    items = scenario.items
    unit = algorithm.assumed_noise_sd or crowd.noise_sd
    values = {
        "items": items,
        "top": algorithm._winner_count,
        "unit": unit,
        "noise_sd": crowd.noise_sd / unit,  # the true one
        "quality_sd": scenario.prior.quality_sd / unit,
        "bias_sd": crowd.bias_sd / unit,
        "biased": crowd.bias_sd > 0 and not algorithm.ignore_bias,  # whether bias is estimated
        "interval": algorithm.interval_likelihood,
        "variance_spread": crowd.variance_spread,
        "careless_share": crowd.careless_share,
        "max_per_worker": min(crowd.max_per_worker or items, items),
        "budget": algorithm.budget(items),
        "max_rounds": algorithm.max_rounds,
        "distortion_order": distortion_order,
        "conditional": conditional,
        **policy_of(algorithm).settings(algorithm, scenario),
    }
    settings = np.zeros(1, memory.SETTINGS)
    for name, value in values.items():
        settings[name] = value
    return settings


def _designs(quantizer: Quantizer | None, unit: float, redesign: bool) -> Floats:
    if quantizer is None:
        return np.empty((1, 2, 0))
    standard = standard_scale(len(quantizer.levels)) if redesign else quantizer
    return np.array([_levels_and_edges(quantizer) / unit, _levels_and_edges(standard)])


def _levels_and_edges(scale: Quantizer) -> Floats:
    return np.array([scale.levels, (-np.inf, *scale.boundaries)])


@dataclass(frozen=True, eq=False)
class Outcome:
    """A chunk's totals, and its last trial in full."""

    totals: Floats
    winners: tuple[int, ...]
    qualities: Floats
    log: Records


@dataclass(frozen=True, eq=False)
class Plan:
    """All that the kernel needs to know, in units of the noise's sd as the algorithm believes it."""

    kernel: Kernel
    form: Form
    settings: Records
    qualities: Floats
    pool: Floats
    pool_start: Indices
    designs: Floats
    digest: str  # of the source, which another machine must share

    @classmethod
    def of(
        cls, scenario: Scenario, algorithm: Algorithm, distortion_order: float = 1, conditional: bool = False
    ) -> "Plan":
        settings = _settings(scenario, algorithm, distortion_order, conditional)
        qualities = (
            () if isinstance(scenario.qualities, GaussianQualities) else fixed_values(scenario.qualities)
        )
        if conditional:
            qualities = np.sort(qualities)[::-1]  # as the ledger lists them
        pools = scenario.qualities.pools if isinstance(scenario.qualities, RecordedQualities) else ()
        centre = scenario.prior._common_mean("a simulation")  # the kernel's prior is centred on zero
        unit = float(settings["unit"][0])
        kernel = policy_of(algorithm).kernel
        return cls(
            kernel=kernel,
            form=min(form for form in kernel.forms if form >= form_needed(scenario, algorithm)),
            settings=settings,
            qualities=(np.array(qualities) - centre) / unit,
            pool=(np.concatenate([(), *pools]) - centre) / unit,
            pool_start=np.cumsum([0, *map(len, pools)], dtype=np.intp),
            designs=_designs(scenario.crowd.quantizer, unit, redesign=bool(settings["redesign"][0])),
            digest=_SOURCE_DIGEST,
        )

    def load(self) -> None:
        """Compile the kernel, or read it from the cache, in the calling thread, where Ctrl-C reaches it."""
        if not self._entry_point.is_loaded:
            self.run(0, np.random.SeedSequence(0))

    @property
    def _entry_point(self) -> EntryPoint:
        return compiled_trials(self.kernel.start, self.kernel.play, self.form)

    def count(self, trials: int, seed: np.random.SeedSequence, interrupt: Indices) -> Totals:
        return Totals(*self.run(trials, seed, interrupt).totals.tolist())

    def play(self, ledger: Ledger, seed: np.random.SeedSequence, interrupt: Indices) -> Totals:
        return Totals(*self.run(len(ledger.winner), seed, interrupt, ledger=ledger).totals.tolist())

    def run(
        self,
        trials: int,
        seed: np.random.SeedSequence,
        interrupt: Indices | None = None,
        log_size: int = 0,
        ledger: Ledger | None = None,
    ) -> Outcome:
        """Run one chunk. Setting ``interrupt[0]`` from another thread ends it early, with useless totals.

        A conditional plan needs a `ledger` to fill, with a row for each trial.
        """
        if self.digest != _SOURCE_DIGEST:
            raise ValueError("a worker has another version of crowdlib: install the same one everywhere")
        settings = self.settings[0]
        items = int(settings["items"])
        first_workers = math.ceil(items / settings["max_per_worker"])
        wary = bool(settings["expected_careless"])
        correlated = bool(settings["biased"]) and not wary
        belief = memory.allocate_belief(items, first_workers, correlated)
        ledger = ledger or Ledger.blank(0, 0)
        crowd = self._crowd(ledger, log_size, np.zeros(1, np.intp) if interrupt is None else interrupt)
        lists = memory.allocate_lists(items)
        scratch = memory.allocate_scratch(items, sampled=correlated and bool(settings["exact"]), wary=wary)
        generators = (np.random.Generator(np.random.SFC64(child)) for child in copy(seed).spawn(2))
        totals = np.zeros(1, memory.TOTALS)

        belief, crowd, scratch = memory.in_form(self.form, belief, crowd, scratch)
        self._entry_point(trials, self.settings, belief, crowd, lists, scratch, *generators, ledger, totals)
        return Outcome(
            totals=totals.view(float),
            winners=tuple(lists.watch[: settings["top"]].tolist()),
            qualities=belief.item["quality"],
            log=crowd.log[: belief.progress["logged"][0]],
        )

    def _crowd(self, ledger: Ledger, log_size: int, interrupt: Indices) -> memory.Simulated:
        settings = self.settings[0]
        items = int(settings["items"])
        return memory.Simulated(
            qualities=self.qualities,
            random_items=self.qualities.copy(),
            pool=self.pool.copy(),
            pool_start=self.pool_start,
            designs=self.designs,
            levels=self.designs[memory.FIRST_SCALE, 0].copy(),
            edges=np.append(self.designs[memory.FIRST_SCALE, 1], np.inf),
            answers=np.empty(items),
            cells=np.empty(items, np.intp),
            streams=np.empty(items + 1 if settings["conditional"] else 0, memory.STREAM),
            accounts=ledger.accounts,
            log=np.zeros(log_size, memory.LOG),
            interrupt=interrupt,
        )


def load_every_kernel() -> None:
    """Fill the cache. After the first, each takes a fraction of what it would in a process of its own."""
    if compiler_is_off():
        return
    any_plan = Plan.of(Scenario.spaced(2, 1), Uniform())  # no trial is run, so its settings do not matter
    for policy in POLICIES:
        for form in policy.kernel.forms:
            replace(any_plan, kernel=policy.kernel, form=form).load()
