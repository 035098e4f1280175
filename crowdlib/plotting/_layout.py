"""Panels, titles, legends and colours."""

import math
from collections.abc import Sequence
from typing import Any, Literal, TypedDict, Unpack

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from .._support.keywords import passes_on

COLOURS = {
    "blue": "#0072B2",
    "vermilion": "#D55E00",
    "green": "#009E73",
    "orange": "#E69F00",
    "purple": "#CC79A7",
    "sky": "#56B4E9",
    "black": "#000000",
    "grey": "#808080",
}


class _GridOptions(TypedDict, total=False):
    sharex: bool | Literal["none", "all", "row", "col"]
    sharey: bool | Literal["none", "all", "row", "col"]
    width_ratios: Sequence[float] | None
    height_ratios: Sequence[float] | None
    subplot_kw: dict[str, Any] | None
    gridspec_kw: dict[str, Any] | None


@passes_on(Figure.subplots)
def new_figure(
    titles: Sequence[str] = ("",), *, columns: int = 2, height: float = 3.4, **grid: Unpack[_GridOptions]
) -> tuple[Figure, list[Axes]]:
    """Make an empty figure in the book's style.

    Args:
        titles: A title for each panel, which may be empty.
        columns: The most panels side by side. With one, the figure is narrow enough for a phone.
        height: The height of each row of panels, in inches.
        sharex: Whether all panels share their x axis; or "row" or "col", to share it within those.
        sharey: The same for the y axis.
        width_ratios: The relative width of each column.
        height_ratios: The relative height of each row.
        subplot_kw: Matplotlib's settings for each panel, as in ``Figure.subplots``.
        gridspec_kw: Its settings for the grid of panels.

    Returns:
        A Matplotlib ``Figure``, and a list of its panels (``Axes``), row by row.

    >>> figure, panels = new_figure(["Easy", "Hard"], sharey=True)
    >>> [panel.get_title() for panel in panels]
    ['Easy', 'Hard']
    """
    columns = min(columns, len(titles))
    rows = math.ceil(len(titles) / columns)
    figure = Figure(figsize=(8 if columns > 1 else 6.2, height * rows + 0.6))
    # Without the space, one panel's axis label reads as a part of the next one's title.
    figure.set_layout_engine("constrained", hspace=0.1)
    axes = list(figure.subplots(rows, columns, squeeze=False, **grid).flat)
    for spare in axes[len(titles) :]:
        spare.remove()
    for panel, title in zip(axes, titles, strict=False):
        panel.set_title(_typeset(title), fontsize="medium")
        panel.grid(alpha=0.25)
        panel.set_axisbelow(True)
        panel.spines[["top", "right"]].set_visible(False)
    return figure, axes[: len(titles)]


def set_title(figure: Figure, title: str) -> None:
    """Write a title above all panels.

    Args:
        figure: The figure.
        title: Plain text, such as the settings. O_max, σa and σb get their subscripts.
    """
    figure.suptitle(_typeset(title), fontsize="medium")


def add_legend(figure: Figure, each_panel: bool = False) -> None:
    """Put one legend for all panels below them, where it covers no data. It replaces an earlier one there.

    Args:
        figure: A figure whose curves have labels.
        each_panel: Put a legend inside each panel instead.
    """
    for old in list(figure.legends):
        old.remove()
    if each_panel:
        for panel in figure.axes:
            if entries := _entries([panel]):
                panel.legend(entries.values(), list(map(_typeset, entries)), framealpha=0.8, labelspacing=0.3)
        return
    entries = _entries(figure.axes)
    fit = max(1, int(figure.get_figwidth() * 12.5 / (max(map(len, entries), default=0) + 7)))
    columns = math.ceil(len(entries) / math.ceil(len(entries) / fit))
    below: Any = "outside lower center"
    figure.legend(entries.values(), list(map(_typeset, entries)), loc=below, ncols=columns, frameon=False)


def _entries(panels: Sequence[Axes]) -> dict[str, Any]:
    """Each label's handle, with the marks that are not curves last."""
    entries: dict[str, Any] = {}
    for panel in panels:
        handles, labels = panel.get_legend_handles_labels()
        entries |= dict(zip(labels, handles, strict=True))
    labels = sorted(entries, key=lambda label: label.startswith(("no error seen", "over 1%")))
    return {label: entries[label] for label in labels}


def _typeset(text: str) -> str:
    """Tables name curves in plain text; figures can afford subscripts."""
    for plain, typeset in (("O_max", r"$O_\mathrm{max}$"), ("σa", r"$\sigma_a$"), ("σb", r"$\sigma_b$")):
        text = text.replace(plain, typeset)
    return text
