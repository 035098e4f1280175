"""What should be scored next?"""

import hashlib
from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from typing import Any, Literal, Unpack

import numpy as np
import pandas as pd

from ..._support.arrays import Indices
from ..._support.docstrings import inherits_args
from ..._support.keywords import passes_on
from ..._support.ties import lowest_first
from ..files import Ratings, Request, read_requested
from ..files.panels import read_panel
from ..files.proxies import read_proxy
from ..files.wording import counted, listed
from ..fitting.analysis import analyse
from ..fitting.assumptions import Assumptions, Options, split_options
from ..fitting.proxy import standardized
from . import wants
from .batch import Batch, Status
from .hints import ceiling_choices, first_round_notes, proxy_notes
from .interests import declared, everyone, impartial
from .panel import Panel
from .rank import rank
from .seating import NOBODY, Seating, among_new_workers, linked
from .terms import MAX_BUDGET, Terms, check_names, contestant_names

_NOTHING = np.empty(0, np.intp)


@inherits_args(rank)
@passes_on(Assumptions)
def plan_batch(
    ratings: Any,
    items: Iterable[Any],
    budget: int,
    *,
    max_per_worker: int = 20,
    threshold: float = 0.01,
    rounds_left: int | None = None,
    algorithm: Literal["staged", "gka"] = "staged",
    seed: int = 0,
    top: int = 1,
    min_scores: int | None = None,
    panel: Any = None,
    conflicts: Any = None,
    proxy: Any = None,
    within: float | None = None,
    **options: Unpack[Options],
) -> Batch:
    """Plan the next round of a contest, or name its winner. The same input gives the same batch.

    The default rule is ours; `algorithm` offers the paper's GKA (§8.1).

    Args:
        ratings: All scores so far, as for `rank`; None before the first round.
        items: The ids of the items in the contest. Other items' scores help the fit, but cannot win.
        budget: The most scores in all, those so far included.
        max_per_worker: The most items in one task.
        threshold: A lower one buys more scores, for a surer winner.
        rounds_left: The rounds that you can still hold, this one included; 0 asks for the winner.
            Without it, each round is planned as if six were left.
        algorithm: The rule of `Staged`, or the paper's one score a round for each item in the race.
        seed: For the shuffling and the tasks' names.
        top: Plan to find this many best items.
        min_scores: Every item gets this many scores before any gets more, and only such items can win. None
            gives each one score, unless there is a proxy or the budget is too small for that.
        panel: Named workers to give the tasks to: names, a dict of each one's capacity (the most scores
            that they give in all), or a DataFrame or file with `worker` and optionally `capacity`.
        conflicts: Who must not score what: pairs of a worker and an item, or a DataFrame or file of them.
            Such a score costs, but does not count. A worker who has an item's name never gets that item.
        proxy: A cheap first opinion of each item, as for `rank`. It costs no budget.
        within: Stop once the leader is 95% sure to be within this much of the best, in the scores' units.
        group: Refused, since a batch is for one contest. Pick a track with `where`.

    Returns:
        A `Batch` with the tasks to hand out, or the reason to stop, and who leads.

    >>> batch = plan_batch(None, ["ash", "elm", "oak"], budget=12, rounds_left=1)
    >>> batch.status, len(batch.tasks), batch.tasks["task"].nunique()
    ('open', 12, 4)
    """
    assumptions, reading = split_options(options)
    lower_is_better = bool(assumptions.lower_is_better)
    request = Request.of(**reading, allow_empty=True, may_group=False, lower_is_better=lower_is_better)
    ratings = read_requested(pd.DataFrame() if ratings is None else ratings, request)
    names = contestant_names(items, ratings)
    rule = (threshold, rounds_left, algorithm, seed, top, min_scores, within)
    terms = Terms(names, budget, max_per_worker, *rule)
    if panel is None and conflicts is not None:
        raise ValueError("conflicts must go with a panel, whose names they use")
    warnings: list[str] = []
    capacities = {} if panel is None else read_panel(panel, request.encoding, warnings.append)
    workers = {*capacities, *everyone(ratings)} if capacities else set()
    barred = declared(conflicts, request.encoding, workers, {*names, *ratings.items}, warnings)
    counted_ratings = impartial(ratings, barred)
    warnings = [*counted_ratings.warnings, *check_names(ratings, names), *warnings]
    if proxy is not None:
        assumptions = replace(assumptions, proxy=read_proxy(proxy, names, request.encoding, warnings.append))
        warnings += proxy_notes(assumptions.proxy or (), {*names, *ratings.items})
    jury = None if panel is None else Panel.of(capacities, barred, names, ratings)
    batch = _next_round(terms, counted_ratings, len(ratings.table), jury, assumptions, warnings)
    hints = (choice.added_to(request.options) for choice in batch.alternatives)
    return replace(batch, alternatives=(*ratings.alternatives, *hints))


def _next_round(
    terms: Terms,
    ratings: Ratings,
    spent: int,
    panel: Panel | None,
    assumptions: Assumptions,
    warnings: list[str],
) -> Batch:
    """Decide which scores to buy, then who gives them."""
    rng = np.random.default_rng(terms.seed)
    field = _field(terms, ratings, spent, panel, assumptions.proxy is not None)
    warnings += _check_means(field, terms.budget, spent, panel)
    if not spent and terms.min_scores is None:
        warnings += first_round_notes(field, assumptions)

    wanted, standings = _want(field, ratings, terms, assumptions, rng, warnings)
    if panel is None:
        if standings is not None and _needs_company(field, terms, assumptions):
            wanted = wants.with_company(wanted, standings)
        seating = among_new_workers(wanted, terms.max_per_worker, rng)
        seating = linked(seating, NOBODY, None, rng)
    else:
        seating = panel.seat(wanted, int(field.owed.sum()), rng)
        warnings += panel.notes + _exhaustion(panel, standings, seating)

    hints = []
    if standings is not None:
        closest = [terms.names[i] for i in lowest_first(-standings.z)[: terms.top + 1]]
        hints = ceiling_choices(ratings, closest, assumptions, standings.analysis.model, warnings.append)
    leaders = _leaders(terms, standings)
    leader, chance = leaders[0] if leaders else (None, None)
    return Batch(
        status="open" if len(seating.item) else _ending(field, terms),
        tasks=_tasks(terms, ratings, seating, panel, rng),
        leader=leader,
        p_best=chance,
        spent=spent,
        budget=terms.budget,
        description=ratings.description,
        warnings=tuple(warnings),
        alternatives=tuple(hints),
        leaders=leaders,
        within=terms.within,
        **_findings(terms, field, standings),
    )


def _findings(terms: Terms, field: wants.Field, standings: wants.Standings | None) -> dict[str, Any]:
    if standings is None:
        return {"p_within": 1.0} if terms.within and terms.everyone_wins else {}
    return {
        "p_within": standings.p_within,
        "unscored": int(np.count_nonzero(field.counts == 0)),
        "p_unscored": standings.p_unscored,
        "proxy_correlation": standings.analysis.proxy_correlation,
        "clique": standings.analysis.clique,
    }


def _field(terms: Terms, ratings: Ratings, spent: int, panel: Panel | None, has_proxy: bool) -> wants.Field:
    counts = _scores_of_each_item(ratings)
    budget_left = terms.budget - spent
    return wants.Field(
        counts=np.array([counts[name] for name in terms.names], np.intp),
        repeats=counts.total() - len(counts),
        room=np.full(len(terms.names), np.inf) if panel is None else panel.room,
        min_scores=terms.due(has_proxy),
        budget=budget_left if panel is None else min(budget_left, panel.scores_left),
        rounds_left=terms.rounds_left,
        threshold=terms.threshold,
        staged=terms.algorithm == "staged",
    )


def _needs_company(field: wants.Field, terms: Terms, assumptions: Assumptions) -> bool:
    """Whether a task of one item would be wasted, and the want may be changed to avoid that."""
    may_be_changed = field.staged and not field.owed.any()
    return may_be_changed and assumptions.bias_sd != 0 and terms.max_per_worker > 1


def _scores_of_each_item(ratings: Ratings) -> Counter[str]:
    """One worker's repeats count once."""
    items = ratings.table["item"].tolist()
    if "worker" not in ratings.table:
        return Counter(items)
    pairs = set(zip(items, ratings.table["worker"].tolist(), strict=True))
    return Counter(item for item, _ in pairs)


def _check_means(field: wants.Field, budget: int, spent: int, panel: Panel | None) -> list[str]:
    """Refuse a contest that cannot give every item its due. Once under way, only a warning can help."""
    owed = field.owed
    items = len(field.counts)
    due = "one score" if field.min_scores == 1 else counted(field.min_scores, "score")
    if not spent and budget < owed.sum():
        raise ValueError(f"budget must allow {due} for each of the {items:,} items, but is {budget:,}")
    if not spent and field.rounds_left == 0:
        raise ValueError("rounds_left must be at least 1 while there are no scores")
    if panel is not None and owed.any() and budget > spent and field.rounds_left != 0:
        panel.check_can_give(owed)
    notes = []
    if (lacking := int(owed.sum()) - max(budget - spent, 0)) > 0:
        notes.append(f"The budget is {counted(lacking, 'score')} short of {due} for every item.")
    if not field.staged and field.rounds_left:
        notes.append("The gka rule buys one score of an item in a round, however few rounds are left.")
    return notes


def _want(
    field: wants.Field,
    ratings: Ratings,
    terms: Terms,
    assumptions: Assumptions,
    rng: np.random.Generator,
    warnings: list[str],
) -> tuple[Indices, wants.Standings | None]:
    """The scores to buy, and the standings if there are enough scores to tell."""
    if terms.everyone_wins:
        return _NOTHING, None
    may_buy = field.budget > 0 and field.rounds_left != 0
    if may_buy and len(opening := _opening(field, ratings, terms.names, assumptions, rng)):
        return opening[: field.budget], None
    analysis = analyse(ratings, assumptions, terms.names)
    warnings += analysis.all_notes
    contestants = analysis.items.get_indexer(pd.Index(terms.names, dtype=object))
    # Once nothing more can be bought, an item that is short of a given `min_scores` has lost its chance.
    may_win = np.ones(len(contestants), bool)
    if not may_buy and terms.min_scores and np.count_nonzero(field.owed == 0) >= terms.top:
        may_win = field.owed == 0
    standings = wants.standings(analysis, contestants, may_win, field, terms)
    if not may_buy:
        return _NOTHING, standings
    return wants.follow_up(field, standings, terms.top, rng)[: field.budget], standings


def _opening(
    field: wants.Field, ratings: Ratings, names: list[str], assumptions: Assumptions, rng: np.random.Generator
) -> Indices:
    """The scores that it still takes to fit the model; none once there are enough."""
    needed = wants.repeats_needed(len(names), assumptions)
    scores = ratings.table
    if 2 * field.repeats >= needed and len(scores):  # half will do, if tasks got lost
        return _NOTHING
    if not field.min_scores and not field.counts.any():
        proxy = np.zeros(len(names))
        if assumptions.proxy is not None:
            proxy = standardized(assumptions.proxy, pd.Index(names), -1 if assumptions.lower_is_better else 1)
        return wants.sampling(field, np.nan_to_num(proxy), needed, assumptions, rng)
    if "worker" in scores:
        scores = scores.drop_duplicates(["item", "worker"])
    means = scores.groupby("item")["score"].mean().reindex(names).to_numpy(float)
    merit = -means if assumptions.lower_is_better else means
    return wants.opening(field, merit, needed - field.repeats, assumptions, rng)


def _exhaustion(panel: Panel, standings: wants.Standings | None, seating: Seating) -> list[str]:
    if len(seating.item) or standings is None:
        return []
    if not panel.scores_left:
        return ["The panel can give no more scores."]
    full = panel.items[standings.leaders[panel.room[standings.leaders] == 0]]
    return [f"Nobody on the panel is left to score {listed(full, 3)}."] if len(full) else []


def _leaders(terms: Terms, standings: wants.Standings | None) -> tuple[tuple[str, float], ...]:
    if terms.everyone_wins:
        return tuple((name, 1.0) for name in terms.names)
    if standings is None:
        return ()
    names = [terms.names[i] for i in standings.leaders]
    return tuple(zip(names, standings.chances.tolist(), strict=True))


def _ending(field: wants.Field, terms: Terms) -> Status:
    if terms.everyone_wins:
        return "decided"
    if field.budget <= 0:
        return "budget spent"
    return "no round left" if field.rounds_left == 0 else "decided"


def _tasks(
    terms: Terms, ratings: Ratings, seating: Seating, panel: Panel | None, rng: np.random.Generator
) -> pd.DataFrame:
    """A task's name may stand for its worker, so it must differ from those of all other rounds."""
    order = np.lexsort((rng.random(len(seating.item)), seating.worker))
    item, worker = seating.item[order], seating.worker[order]
    state = (terms.seed, len(ratings.table), ratings.description)
    digest = hashlib.sha256(repr((state, terms.names, item.tolist(), worker.tolist())).encode()).hexdigest()
    # A panel's member may get more than one task holds.
    place = np.arange(len(worker)) - np.searchsorted(worker, worker)
    numbers = np.cumsum(place % min(terms.max_per_worker, MAX_BUDGET) == 0)
    columns = {
        "task": [f"task-{digest[:6]}-{number}" for number in numbers],
        "item": [terms.names[i] for i in item],
    }
    if panel is not None:
        columns["worker"] = panel.workers[worker].tolist()
    return pd.DataFrame(columns, dtype=str)
