"""A ranking's tables as text."""

import math
import textwrap
from collections import defaultdict
from collections.abc import Callable

import pandas as pd

from ..._support.ties import TIE, lowest_first
from ..files.text import shared_start
from ..files.wording import LONGEST_NAME, as_shown

Format = Callable[[float], str]
_MOST_ITEMS = 20
_MOST_WORKERS = 10
_MOST_LEADERS = 5


def paragraph(text: str) -> str:
    return textwrap.fill(as_shown(text, len(text)), 88, break_long_words=False, break_on_hyphens=False)


def short_names(names: list[str]) -> dict[str, str]:
    """A short form of each long name. Names that would look alike then start near their first difference."""
    alike = defaultdict(set)
    for name in names:
        if len(name) > LONGEST_NAME:
            alike[as_shown(name)].add(name)
    short: dict[str, str] = {}
    for twins in alike.values():
        start = max(len(shared_start(list(twins))) - 15, 0) if len(twins) > 1 else 0
        short |= {name: as_shown(f"...{name[start:]}" if start else name) for name in twins}
    return short


def number_format(spread: float) -> Format:
    """As many decimals as suit numbers that spread so far."""
    spread = spread or 1
    decimals = max(0, 2 - math.floor(math.log10(spread) + TIE))
    # The mean of a few stars can be 3.125. Its last bits must not choose between 3.12 and 3.13.
    return lambda value: f"{value + TIE * spread:z.{decimals}f}"


def item_table(items: pd.DataFrame, top: int, number: Format) -> str:
    is_likeliest = items["p_best"] == items["p_best"].max()
    shown = items.head(max(_MOST_ITEMS, top + 5))
    if not is_likeliest[shown.index].any():
        shown = pd.concat([shown, items[is_likeliest].head(1)])
    columns = {
        "item": shown["item"],
        "quality": shown["quality"].map(number),
        "95% interval": shown["low"].map(number) + " to " + shown["high"].map(number),
        "scores": shown["scores"],
        "P(best)" if top == 1 else f"P(best {top})": shown["p_best"].map(fine_percent),
    }
    if "p_within" in shown:
        columns["P(within)"] = shown["p_within"].map(fine_percent)
    return _table(columns, len(items), "items")


def criteria_table(criteria: pd.DataFrame, top: int) -> str:
    """The leaders' mean on each criterion. The index holds the items, best first."""
    shown = criteria.head(max(_MOST_LEADERS, top))
    columns = {"mean by criterion": shown.index.to_series()}
    for name, means in shown.items():
        number = number_format(criteria[name].abs().max() if means.notna().any() else 1)
        columns[str(name)] = means.map(number, na_action="ignore").astype(object).fillna("-")
    return _table(columns, len(shown), "items")


def worker_table(workers: pd.DataFrame, number: Format) -> str:
    shown, which = workers, "those of lowest and highest bias"
    if "weight" in workers:
        shown = workers.iloc[lowest_first(workers["weight"].to_numpy())].head(_MOST_WORKERS)
        which = "those of least weight"
    elif len(workers) > _MOST_WORKERS:
        shown = pd.concat([workers.head(_MOST_WORKERS // 2), workers.tail(_MOST_WORKERS // 2)])
    columns = {"worker": shown["worker"], "bias": shown["bias"].map(number), "scores": shown["scores"]}
    if "weight" in shown:
        columns["stretch"] = shown["stretch"].map("{:.2f}".format)
        columns["noise"] = shown["noise_sd"].map(number)
        columns["weight"] = shown["weight"].map("{:.2f}".format)
        columns[""] = shown["unreliable"].map({True: "unreliable", False: ""})
    return _table(columns, len(workers), f"workers, {which}")


def fine_percent(probability: float) -> str:
    """Rounded down, as the verdict is."""
    if probability > 0.999:
        return ">99.9%"
    return "<0.1%" if probability < 0.001 else f"{math.floor(1000 * probability + 1e-6) / 10:.1f}%"


def _table(columns: dict[str, pd.Series], total: int, kind: str) -> str:
    """Ids on the left and numbers on the right. An id's line breaks and escapes are shown, not obeyed."""
    cells = [[as_shown(str(cell)) for cell in [name, *values]] for name, values in columns.items()]
    widths = [max(map(len, column)) for column in cells]
    lines = [
        "  ".join([row[0].ljust(widths[0]), *map(str.rjust, row[1:], widths[1:])]).rstrip()
        for row in zip(*cells, strict=True)
    ]
    if len(lines) - 1 < total:
        lines.append(f"({len(lines) - 1} of {total:,} {kind})")
    return "\n".join(lines)
