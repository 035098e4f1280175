"""Which item is best, and how sure is that?"""

from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any, Unpack

import numpy as np
import pandas as pd

from ..._support.arrays import Floats, Indices, Mask
from ..._support.checks import check_whole
from ..._support.docstrings import inherits_args
from ..._support.keywords import passes_on
from ..._support.ties import TIE, lowest_first, tied_ranks
from ..files import Ratings, Request, read_ratings, read_requested
from ..files.apply.marks import JOINER
from ..files.proxies import read_proxy
from ..files.table import combine
from ..files.wording import listed, quoted
from ..fitting.analysis import Analysis, analyse
from ..fitting.assumptions import Assumptions, Options, split_options
from .hints import ceiling_choices, gap_notes, lone_score_notes, proxy_notes, worker_noise_choices
from .interests import declared, everyone, impartial, strangers
from .ranking import Ranking
from .remarks import check_within
from .upsets import upsets


@inherits_args(read_ratings)
@passes_on(Assumptions)
def rank(
    ratings: Any,
    *,
    top: int = 1,
    min_scores: int = 0,
    conflicts: Any = None,
    proxy: Any = None,
    within: float | None = None,
    allow_empty: bool = False,
    **options: Unpack[Options],
) -> Ranking:
    """Estimate each item's quality, corrected for the workers' biases, and its chance of being the best.

    The model is the paper's (§3). Its mean and three sds are estimated by REML unless given. The
    intervals and probabilities allow for the doubt in those estimates. Where the scores pile up at one end of
    a short scale, the rating scale model takes its place, and a warning says so.

    Args:
        ratings: A DataFrame, the path of a file, or `Ratings`.
        top: Give the probability of being among this many best items.
        min_scores: Only items with this many scores can win. The others are listed last.
        conflicts: Scores to leave out: pairs of a worker and an item, or a DataFrame or file of them.
        proxy: A cheap first opinion of each item, on any scale: a dict, a Series, or a DataFrame or file of
            items and numbers. The scores show how far it can be trusted. An item may have several numbers,
            which are averaged, or none. An item that has one takes part, even without a score.
        within: Also give the probability of being within this much of the best, in the scores' units.
        allow_empty: It is passed to `read_ratings`, but there must still be a score to rank by.
        lower_is_better: The best item is the one with the lowest scores.
        mean: The score that an average worker gives an average item, if known.
        quality_sd: The standard deviation of the qualities, if known.
        bias_sd: That of the workers' biases, if known; 0 ignores bias.
        noise_sd: That of a score's noise, if known.
        worker_noise: Estimate how much of the scale each worker uses, and their own noise, and weigh
            their scores by it.
        ordinal: Take the scores as ordered grades, such as stars, and estimate the cut points between
            them. Results are on a hidden continuous scale with the scores' mean and sd.
        plain: Keep the paper's model, even where the scores pile up at one end of a short scale.

    Returns:
        A `Ranking` of the items, with the workers' biases and the verdict. Print it for a report.

    >>> table = pd.DataFrame({"item": [*"abcabc"], "worker": [*"xxxyyy"], "score": [1, 5, 2, 3, 8, 5]})
    >>> rank(table).items["item"].tolist()
    ['b', 'c', 'a']
    """
    assumptions, reading = split_options(options)
    request = Request.of(
        **reading, allow_empty=allow_empty, lower_is_better=bool(assumptions.lower_is_better)
    )
    check_whole("min_scores", min_scores, 0)
    check_within(within, top)
    given = read_requested(ratings, request)
    unknown: list[str] = []
    workers = set() if conflicts is None else everyone(given)
    barred = declared(conflicts, request.encoding, workers, set(given.items), unknown)
    if proxy is not None and given.items:
        proxy = read_proxy(proxy, given.items, request.encoding, unknown.append)
        given = _with_unrated_items(given, proxy, bool(request.where), unknown.extend)
    ratings, labels = _with_distinct_ids(impartial(given, barred))
    if proxy is not None:
        by_id = {
            key: proxy[item] for key, item in zip(labels.index, labels["item"], strict=True) if item in proxy
        }
        assumptions = replace(assumptions, proxy=by_id)
    check_whole("top", top, 1, max(len(ratings.items), 1))
    if ratings.table.empty:
        raise ValueError("there is no score to rank by")

    analysis = analyse(ratings, assumptions)
    labels = labels.loc[analysis.items].reset_index(drop=True)
    may_win = analysis.item_counts >= min_scores
    contests = _contests(labels, may_win, min_scores)
    chance = _chances(analysis, contests, top)
    order = lowest_first(-analysis.estimate.quality)
    order = np.concatenate([order[may_win[order]], order[~may_win[order]]])
    warnings = _warnings(ratings, analysis, may_win, min_scores) + unknown
    for members in contests.values():
        warnings += gap_notes(ratings, analysis, order[np.isin(order, members)], top)
    hints = worker_noise_choices(ratings, assumptions, analysis, contests, top, chance)
    closest = list(analysis.items[order[: top + 1]])
    hints += ceiling_choices(ratings, closest, assumptions, analysis.model, warnings.append)
    items = _item_table(analysis, labels, chance)
    if within is not None:
        items["p_within"] = _chances(analysis, contests, top, within).clip(min=chance)
    return Ranking(
        **_parameters(analysis, assumptions),
        items=items.iloc[order].reset_index(drop=True),
        workers=_worker_table(analysis),
        top=top,
        cut_points=analysis.cut_points,
        description=ratings.description,
        warnings=tuple(warnings),
        criteria=_criteria(ratings, analysis.items[order], labels["item"].iloc[order]),
        alternatives=(*ratings.alternatives, *(choice.added_to(request.options) for choice in hints)),
        unlinked=tuple(group for group, members in contests.items() if not analysis.are_linked(members)),
        _find_upsets=partial(upsets, ratings, assumptions, analysis, labels["item"].tolist(), contests, top),
        min_scores=min_scores,
        model=analysis.model,
        within=within,
        proxy_correlation=analysis.proxy_correlation,
        clique=analysis.clique,
    )


def _with_unrated_items(
    ratings: Ratings, proxy: dict[str, float], is_filtered: bool, note: Callable[[list[str]], object]
) -> Ratings:
    """Those of the proxy take part, unless they may belong to another group, or to rows left out."""
    if twice := [item for item, count in Counter(ratings.items).items() if count > 1 and item in proxy]:
        raise ValueError(f"the proxy cannot tell which group's {quoted(twice[0])} it means: rename one")
    if not is_filtered and not ratings.groups:
        strangers(proxy, ratings.items, "")  # refuses another spelling of a rated item
        ratings = replace(ratings, items=tuple(dict.fromkeys([*ratings.items, *proxy])))
    note(proxy_notes(proxy, ratings.items))
    return ratings


def _with_distinct_ids(ratings: Ratings) -> tuple[Ratings, pd.DataFrame]:
    """Two groups may each have an item A. Also gives the `item` and the `group` for each new id."""
    labels = pd.DataFrame({"item": ratings.items}, index=pd.Index(ratings.items, dtype=object), dtype=object)
    if not ratings.groups:
        return ratings, labels
    ids = [group + JOINER + item for group, item in zip(ratings.groups, ratings.items, strict=True)]
    table = ratings.table.assign(item=ratings.table["group"] + JOINER + ratings.table["item"])
    return replace(ratings, table=table, items=tuple(ids)), labels.assign(group=ratings.groups).set_axis(ids)


def _contests(labels: pd.DataFrame, may_win: Mask, min_scores: int) -> dict[str, Indices]:
    groups = labels.groupby("group").indices if "group" in labels else {"": np.arange(len(labels))}
    contests = {str(group): np.asarray(members)[may_win[members]] for group, members in groups.items()}
    if empty := [group for group, members in contests.items() if not len(members)]:
        where = f" in {quoted(empty[0])}" if empty[0] else ""
        raise ValueError(f"min_scores must let some item win, but none{where} has {min_scores:,} scores")
    return contests


def _chances(analysis: Analysis, contests: dict[str, Indices], top: int, within: float = 0) -> Floats:
    """Items that the scores cannot tell apart get the same chance, which sampling alone would not give."""
    chance = np.zeros(len(analysis.items))
    quality = analysis.estimate.quality
    sd = analysis.sd
    for members in contests.values():
        sampled = analysis.top_probability(top, members, within)
        alike = combine(tied_ranks(quality[members]), tied_ranks(sd[members]))
        chance[members] = np.bincount(alike, sampled)[alike] / np.bincount(alike)[alike]
    return chance


def _parameters(analysis: Analysis, assumptions: Assumptions) -> dict[str, Any]:
    """The mean and the sds on the scale of the scores. What was given is repeated as it was."""
    estimate = analysis.estimate
    estimate = replace(estimate, quality_sd=float(np.hypot(estimate.quality_sd, estimate.slope)))
    parameters = {}
    for name in ("quality_sd", "bias_sd", "noise_sd"):
        given = None if name == "bias_sd" and analysis.workers.empty else getattr(assumptions, name)
        parameters[name] = float(abs(analysis.unit) * getattr(estimate, name)) if given is None else given
    return parameters | {"mean": float(analysis.centre + analysis.unit * estimate.mean)}


def _item_table(analysis: Analysis, labels: pd.DataFrame, chance: Floats) -> pd.DataFrame:
    quality = analysis.centre + analysis.unit * analysis.estimate.quality
    sd = abs(analysis.unit) * analysis.sd
    columns = {
        "item": labels["item"],
        "quality": quality,
        "sd": sd,
        "low": quality - 1.96 * sd,
        "high": quality + 1.96 * sd,
        "p_best": chance,
        "scores": analysis.item_counts,
    }
    if "group" in labels:
        columns["group"] = labels["group"]
    return pd.DataFrame(columns)


def _worker_table(analysis: Analysis) -> pd.DataFrame:
    estimate = analysis.estimate
    unit, counts = analysis.unit, analysis.worker_counts
    bias = estimate.bias if len(estimate.bias) else np.zeros(len(counts))
    own_noise = {}
    if analysis.fit is not None and (noise := analysis.worker_noise) is not None:
        # The fit all but ignores an unreliable worker, so their bias is worked out afterwards.
        design = analysis.fit.design
        excess = design.by_worker(design.score - estimate.quality[design.item])
        shrunk = estimate.bias_sd**2 / (counts * estimate.bias_sd**2 + noise.noise_sd**2)
        bias = np.where(noise.unreliable, shrunk * excess, bias)
        own_noise = {
            "noise_sd": abs(unit) * noise.noise_sd * noise.stretch,
            "weight": noise.weight,
            "p_unrelated": noise.p_unrelated,
            "unreliable": noise.unreliable,
            "stretch": noise.stretch,
        }
    bias = np.where(np.abs(bias) < TIE, 0.0, unit * bias)  # neither -0 nor 1e-17
    columns: dict[str, Any] = {"worker": analysis.workers, "bias": bias, "scores": counts, **own_noise}
    order = lowest_first(bias, scale=abs(unit))
    return pd.DataFrame({name: values[order] for name, values in columns.items()}, copy=False)


def _criteria(ratings: Ratings, ids: pd.Index, names: pd.Series) -> pd.DataFrame | None:
    if ratings.criteria is None:
        return None
    means = ratings.criteria.groupby(ratings.table["item"].to_numpy()).mean()
    return means.reindex(ids).set_axis(pd.Index(names, name="item"))


def _warnings(ratings: Ratings, analysis: Analysis, may_win: Mask, min_scores: int) -> list[str]:
    warnings = [*ratings.warnings, *analysis.all_notes, *lone_score_notes(ratings, analysis)]
    if not may_win.all():
        few = listed(analysis.items[~may_win], 3)
        warnings.append(
            f"Items with fewer than {min_scores:,} scores, which cannot win and come last: {few}."
        )
    elif len(unscored := analysis.items[analysis.item_counts == 0]):
        guess = "average" if analysis.proxy_correlation is None else "as their proxy suggests"
        unknown = listed(unscored, 3)
        warnings.append(f"Items with no score, which are taken to be {guess} but very uncertain: {unknown}.")
    return warnings
