"""Which algorithm gets which kernel, and with what settings. One with no row runs in the readable loop."""

from collections.abc import Callable
from typing import Any, NamedTuple

from ..._support.subclasses import overrides
from ...model import RecordedQualities, Scenario
from ...selection.algorithm import Algorithm
from ...selection.baselines import Tournament, Uniform
from ...selection.greedy import GKA, GKE, GRA, Genie, Greedy
from ...selection.rivals import OCBA, KnowledgeGradient, TopTwoThompson
from ...selection.schedules import BatchedGKA, FixedSchedule, SequentialHalving
from ...selection.staged import Staged
from ...selection.top_k import TopK
from ..routes import is_built_in
from . import settings
from .baselines import run_tournament, run_uniform
from .greedy import run_greedy
from .memory import Form
from .rivals import run_sampling_rule
from .rounds import start_trial
from .schedules import run_batches, run_fixed_stages
from .staged import run_staged
from .top_k import run_top_k
from .wary import run_wary, start_wary_trial


class Kernel(NamedTuple):
    """The compiled steps of a contest: see `compiled_trials`."""

    play: Callable[..., None]
    # Simplest first. One more makes a first use quicker, but gives `load_every_kernel` more to do.
    forms: tuple[Form, ...] = (Form.FULL,)
    start: Callable[..., None] = start_trial


class Policy(NamedTuple):
    """A row of the table: these very classes, and no subclass of them, get this kernel."""

    classes: tuple[type[Algorithm], ...]
    kernel: Kernel
    settings: Callable[[Any, Scenario], settings.Settings]
    applies: Callable[[Any], bool] = lambda algorithm: True


_GREEDY = (Greedy, GKA, GKE, GRA, Genie)
_PLAIN_OR_FULL = (Form.PLAIN, Form.FULL)
_WARY = Kernel(run_wary, (Form.INDEPENDENT,), start_wary_trial)
_SAMPLING_RULE = Kernel(run_sampling_rule, (Form.INDEPENDENT,))

# The first row that applies is taken.
POLICIES = (
    Policy(_GREEDY, _WARY, settings.wary, lambda it: it.expected_careless > 0),
    Policy(_GREEDY, Kernel(run_greedy, _PLAIN_OR_FULL), settings.greedy),
    Policy((Tournament,), Kernel(run_tournament, _PLAIN_OR_FULL), settings.tournament),
    Policy((Uniform,), Kernel(run_uniform, _PLAIN_OR_FULL), settings.uniform),
    Policy((TopK,), Kernel(run_top_k), settings.top_k),
    Policy((Staged,), Kernel(run_staged), settings.staged),
    Policy((SequentialHalving,), Kernel(run_fixed_stages), settings.halving),
    Policy((FixedSchedule,), Kernel(run_fixed_stages), settings.fixed_schedule),
    Policy((BatchedGKA,), Kernel(run_batches), settings.gka_batches),
    Policy((TopTwoThompson,), Kernel(run_batches), settings.thompson_batches, lambda it: bool(it.rounds)),
    Policy((TopTwoThompson,), _SAMPLING_RULE, settings.thompson),
    Policy((KnowledgeGradient,), _SAMPLING_RULE, settings.knowledge_gradient),
    Policy((OCBA,), _SAMPLING_RULE, settings.ocba),
)


def _rows_for(algorithm: Algorithm) -> list[Policy]:
    return [row for row in POLICIES if type(algorithm) in row.classes and row.applies(algorithm)]


def policy_of(algorithm: Algorithm) -> Policy:
    if rows := _rows_for(algorithm):
        return rows[0]
    raise ValueError(f"{algorithm.label} has no kernel")


def form_needed(scenario: Scenario, algorithm: Algorithm) -> Form:
    """The simplest form that can run this contest."""
    estimates_bias = scenario.crowd.bias_sd > 0 and not algorithm.ignore_bias
    if estimates_bias and not algorithm._expected_careless:  # the wary loop keeps no covariance
        return Form.FULL
    if scenario.crowd._plain and not isinstance(scenario.qualities, RecordedQualities):
        return Form.PLAIN
    return Form.INDEPENDENT


def why_not_compiled(scenario: Scenario, algorithm: Algorithm) -> str:
    """What only the readable loop can do; empty if the compiled one would do just the same."""
    if found := overrides(scenario, *scenario._true_model):
        return f"{found[0]} is your own"
    if not is_built_in(algorithm):
        return f"{algorithm.label} is a rule of your own"
    if not _rows_for(algorithm):
        return f"{algorithm.label} has no kernel"
    # Thompson's batches share a full kernel, but take the items to be independent.
    is_thompson = isinstance(algorithm, TopTwoThompson)
    fullest = Form.INDEPENDENT if is_thompson else max(policy_of(algorithm).kernel.forms)
    if form_needed(scenario, algorithm) > fullest:
        return f"{algorithm.label} is not compiled with estimated bias"
    if isinstance(algorithm, Greedy) and not algorithm.stop_on_accuracy:
        return "stop_on_accuracy=False is not compiled"
    if isinstance(algorithm, Greedy) and algorithm.expected_careless and algorithm.fitness == "exact":
        return "the exact fitness is not compiled with expected_careless"
    return ""
