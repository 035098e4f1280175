"""The settings and the arrays of a chunk of trials, laid out once and reused by every trial.

A kernel in a simpler `Form` gets shorter tuples of arrays, and compiles far faster. Numba knows a tuple's
length when it compiles, so it leaves out all that stands under ``if len(belief) == FULL_BELIEF`` or
``if len(crowd) == FULL_CROWD``. Write the test just so, on the function's own argument. If one is missing,
Numba names the unknown attribute.
"""

from enum import IntEnum
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from ..._support.arrays import Floats, Indices
from ...fitness import SAMPLES, standard_draws
from ...wary import COMPONENTS

Records: TypeAlias = Any  # a structured array, whose fields kernels read as attributes
Record: TypeAlias = Any

MAX_LINKS = 32
# When the pending updates or their gains fill up, every row must catch up, which is slow but changes no
# result. These hold a whole contest of the paper's size; the part that is never used costs no memory.
MOST_UPDATES = 4096
MOST_GAINS = 2**21
DECIDED, BUDGET, ROUND_CAP = range(3)
FIRST_SCALE, STANDARD_SCALE = range(2)


def _record(floats: str, integers: str = "") -> np.dtype:
    return np.dtype([(name, "f8") for name in floats.split()] + [(name, "i8") for name in integers.split()])


# See `plan.py` and `settings.py` for what each setting means.
SETTINGS = _record(
    "unit noise_sd quality_sd bias_sd variance_spread careless_share budget distortion_order "
    "pass_bar stay_bar near_z precision price expected_careless most_regret",
    "items max_per_worker max_rounds rule genie biased interval redesign "
    "exact eliminate group_size top stages increment conditional first_round shortlist finalists "
    "by_regret",
)
ITEM = _record(
    "quality mean variance offset own_variance first_gain z fitness ceiling",
    "links tracked first_worker scores wanted source chosen awake",
)
COMPONENT = _record("log_weight weight mean variance")
FIRST_WORKER = _record("mean variance", "start stop")
SLOT = _record("mean_at_scan", "updates")
UPDATE = _record("", "start length")
PROGRESS = _record(
    "sleep_level sleep_variance",
    "trial scores rounds workers stop slots updates gains_used kept_workers watched next_scan logged",
)
STREAM = np.dtype([("state", "u8"), ("spare", "f8"), ("has_spare", "i8")])
LOG = _record("score", "round item worker")
TOTALS = _record("trials errors scores scores_squared rounds capped exhausted distortion distortion_squared")


class Form(IntEnum):
    """How much of the model is compiled. Each form can run the contests of those before it."""

    PLAIN = 0  # simulated scores from equal, unbiased and attentive workers, and no scale
    INDEPENDENT = 1  # any crowd, as long as the belief keeps no covariance of the items
    FULL = 2


class Belief(NamedTuple):
    """The posterior: see `belief.py` and `state.py`."""

    item: Records
    link: Indices
    link_weight: Floats
    mean: Floats
    covariance: Floats
    slot: Records
    update: Records
    gains: Floats
    first_worker: Records
    first_order: Indices
    progress: Records


class Simulated(NamedTuple):
    """The crowd's fixed tables, and the scores that it gave."""

    qualities: Floats  # empty where they are Gaussian
    random_items: Floats  # the same, for careless workers to shuffle
    pool: Floats  # recorded scores, item after item; empty where scores are simulated
    pool_start: Indices
    designs: Floats  # levels and lower edges of the first round's scale, and of one for a standard Gaussian
    levels: Floats  # of the current scale; empty where answers are not quantized
    edges: Floats
    answers: Floats  # of the current worker
    cells: Indices
    streams: Records  # of noise: see `tally.py`. This and the next are empty where errors are only counted.
    accounts: Floats  # of the ledger
    log: Records  # every score of the last trial, as far as there is room
    interrupt: Indices  # another thread sets its one entry to end the chunk


class Lists(NamedTuple):
    """Lists of items, each filled from the front."""

    watch: Indices  # contestants that are checked in every round; at the end it starts with the winners
    near: Indices  # those near enough to the leader to matter
    asked: Indices
    spare: Indices


class Scratch(NamedTuple):
    """Room for exact probabilities, for plans, and for the wary loop's mixtures."""

    vectors: Floats
    standard_draws: Floats
    draws: Floats
    cholesky: Floats
    mixtures: Records  # a row for each item, and a column for each component


class PlainBelief(NamedTuple):
    item: Records
    first_order: Indices
    progress: Records


class PlainSimulated(NamedTuple):
    qualities: Floats
    answers: Floats
    streams: Records
    accounts: Floats
    log: Records
    interrupt: Indices


class PlainScratch(NamedTuple):
    vectors: Floats


FULL_BELIEF = len(Belief._fields)
FULL_CROWD = len(Simulated._fields)


def in_form(form: Form, belief: Belief, crowd: Simulated, scratch: Scratch) -> tuple[Any, Any, Any]:
    """Only the arrays that this form uses."""
    if form == Form.FULL:
        return belief, crowd, scratch
    if form == Form.INDEPENDENT:
        return _part(belief, PlainBelief), crowd, scratch
    return _part(belief, PlainBelief), _part(crowd, PlainSimulated), _part(scratch, PlainScratch)


def _part(arrays: tuple[Any, ...], shorter: Any) -> Any:
    return shorter(*(getattr(arrays, name) for name in shorter._fields))


def allocate_belief(items: int, first_workers: int, biased: bool) -> Belief:
    # Room for every item, every first-round worker, as many later workers as items, and one in passing.
    # An odd width keeps rows from colliding in the cache; rows that are never used cost no memory.
    slots = (2 * items + first_workers + 1) | 1 if biased else 0
    linked = items if biased else 0
    return Belief(
        item=np.zeros(items, ITEM),
        link=np.empty((linked, MAX_LINKS + 1), np.intp),
        link_weight=np.empty((linked, MAX_LINKS + 1)),
        mean=np.empty(slots),
        covariance=np.empty((slots, slots)),
        slot=np.empty(slots, SLOT),
        update=np.empty(MOST_UPDATES if biased else 0, UPDATE),
        gains=np.empty(MOST_GAINS if biased else 0),
        first_worker=np.zeros(first_workers, FIRST_WORKER),
        first_order=np.empty(items, np.intp),
        progress=np.zeros(1, PROGRESS),
    )


def allocate_lists(items: int) -> Lists:
    return Lists(*np.empty((len(Lists._fields), items), np.intp))


def allocate_scratch(items: int, sampled: bool, wary: bool) -> Scratch:
    """Only exact probabilities under bias are `sampled`, and need the matrices."""
    rows = items if sampled else 0
    return Scratch(
        vectors=np.empty((9, max(items, SAMPLES))),
        standard_draws=standard_draws(rows) if sampled else np.empty((0, SAMPLES)),
        draws=np.empty((rows, SAMPLES)),
        cholesky=np.empty((rows, rows)),
        mixtures=np.empty((items if wary else 0, COMPONENTS), COMPONENT),
    )
