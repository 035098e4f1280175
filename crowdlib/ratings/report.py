"""A ranking as text."""

from __future__ import annotations

import math
import textwrap
from collections.abc import Callable
from typing import TYPE_CHECKING

import pandas as pd

from .._ties import TIE, lowest_first

if TYPE_CHECKING:
    from .ranking import Ranking

_MOST_ITEMS, _MOST_WORKERS = 20, 10


def paragraph(text: str) -> str:
    return textwrap.fill(text, 88, break_long_words=False, break_on_hyphens=False)


def report(ranking: Ranking) -> str:
    spread = math.hypot(ranking.quality_sd, ranking.noise_sd) or 1
    decimals = max(0, 2 - math.floor(math.log10(spread) + TIE))

    def number(value: float) -> str:
        # The mean of a few stars can be 3.125. Its last bits must not choose between 3.12 and 3.13.
        return f"{value + TIE * spread:z.{decimals}f}"

    items = ranking.items.head(max(_MOST_ITEMS, ranking.top + 5))
    item_table = {
        "item": items["item"],
        "quality": items["quality"].map(number),
        "95% interval": items["low"].map(number) + " to " + items["high"].map(number),
        "scores": items["scores"],
        "P(best)" if ranking.top == 1 else f"P(best {ranking.top})": items["p_best"].map(_chance),
    }
    parts = [paragraph(ranking.verdict), _table(item_table, len(ranking.items), "items")]
    if ranking.bias_sd > 0 or "weight" in ranking.workers:
        parts.append(_workers(ranking.workers, number))
    quality, bias, noise = map(number, (ranking.quality_sd, ranking.bias_sd, ranking.noise_sd))
    model = (
        f"Mean {number(ranking.mean)}. Standard deviations: quality {quality}, bias {bias}, noise {noise}."
    )
    if ranking.cut_points:
        model += f" Cut points: {', '.join(map(number, ranking.cut_points))}."
    parts += [paragraph(model), paragraph(ranking.description)]
    return "\n\n".join([*parts, *(paragraph(f"Note: {warning}") for warning in ranking.warnings)])


def _workers(workers: pd.DataFrame, number: Callable[[float], str]) -> str:
    shown, which = workers, "those of lowest and highest bias"
    if "weight" in workers:
        shown, which = (
            workers.iloc[lowest_first(workers["weight"].to_numpy())].head(_MOST_WORKERS),
            "those of least weight",
        )
    elif len(workers) > _MOST_WORKERS:
        shown = pd.concat([workers.head(_MOST_WORKERS // 2), workers.tail(_MOST_WORKERS // 2)])
    columns = {"worker": shown["worker"], "bias": shown["bias"].map(number), "scores": shown["scores"]}
    if "weight" in shown:
        columns["noise"], columns["weight"] = (
            shown["noise_sd"].map(number),
            shown["weight"].map("{:.2f}".format),
        )
        columns[""] = shown["unreliable"].map({True: "unreliable", False: ""})
    return _table(columns, len(workers), f"workers, {which}")


def _chance(probability: float) -> str:
    return ">99.9%" if probability > 0.999 else "<0.1%" if probability < 0.001 else f"{probability:.1%}"


def _table(columns: dict[str, pd.Series], total: int, kind: str) -> str:
    """Ids on the left and numbers on the right. An id's line breaks and escapes are shown, not obeyed."""
    cells = [
        [name, *(text if text.isprintable() else repr(text) for text in map(str, values))]
        for name, values in columns.items()
    ]
    widths = [max(map(len, column)) for column in cells]
    lines = [
        "  ".join([row[0].ljust(widths[0]), *map(str.rjust, row[1:], widths[1:])]).rstrip()
        for row in zip(*cells, strict=True)
    ]
    if len(lines) - 1 < total:
        lines.append(f"({len(lines) - 1} of {total:,} {kind}; --json has all)")
    return "\n".join(lines)
