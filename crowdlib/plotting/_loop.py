"""The loop: as a block diagram, and round by round."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np
from matplotlib.figure import Figure

from ._layout import COLOURS, add_legend, new_figure
from ._pictures import plot_intervals

if TYPE_CHECKING:
    from ..selection.loop import Run

_BLOCKS = {
    "start": ("Score every\nitem once", 0, 3),
    "update": ("Update the\nposterior", 0, 2),
    "fitness": ("Work out each\nitem's fitness", 0, 1),
    "decide": ("Decided, or\nout of budget?", 0, 0),
    "win": ("The fittest\nitem wins", -1, 0),
    "pick": ("Pick the items\nthat pass", 1, 0),
    "assign": ("Give them to\nnew workers", 1, 1),
    "collect": ("Collect the\nscores", 1, 2),
}
_ARROWS = [
    ("start", "update"),
    ("update", "fitness"),
    ("fitness", "decide"),
    ("decide", "win"),
    ("decide", "pick"),
    ("pick", "assign"),
    ("assign", "collect"),
    ("collect", "update"),
]


def plot_loop() -> Figure:
    """Draw the loop as a block diagram.

    Returns:
        The figure.
    """
    figure, [ax] = new_figure(height=2.5)
    ax.set(xlim=(-1.4, 1.4), ylim=(-0.4, 3.4))
    ax.set_axis_off()
    box = {"boxstyle": "round,pad=0.4", "facecolor": "#e3f1fa", "edgecolor": COLOURS["blue"]}
    drawn = {
        name: ax.text(x, y, text, ha="center", va="center", bbox=box)
        for name, (text, x, y) in _BLOCKS.items()
    }
    for start, end in _ARROWS:
        tail, head = drawn[start], drawn[end]
        arrow = {"arrowstyle": "->", "patchA": tail.get_bbox_patch(), "patchB": head.get_bbox_patch()}
        ax.annotate("", head.get_position(), tail.get_position(), arrowprops=arrow, zorder=4)
    ax.text(-0.53, 0.1, "yes", ha="center")
    ax.text(0.5, 0.1, "no", ha="center")
    return figure


def plot_rounds(run: Run, threshold: float) -> Iterator[Figure]:
    """Draw the posterior and the fitness after each round of a contest, on the same scales.

    Args:
        run: From `~crowdlib.simulate_run`, with ``trace=True`` and an algorithm that has a fitness.
        threshold: Where to draw the line that an item's fitness must pass.

    Returns:
        A figure for each round, in which the items that are asked next stand out.
    """
    fitnesses = [each.fitness for each in run.trace if each.fitness is not None]
    if not fitnesses:
        raise ValueError("the run has no fitness to draw: trace it, with an algorithm such as GKA")
    reach = max(np.abs(each.posterior.mean).max() + 2.1 * each.posterior.sd.max() for each in run.trace)
    asked_next = [*(each.item for each in run.trace[1:]), np.array([], int)]

    def frame(place: int) -> Figure:
        posterior, fitness, asked = run.trace[place].posterior, fitnesses[place], asked_next[place]
        figure, (top, bottom) = new_figure(
            [f"After round {place + 1}", ""], columns=1, height=1.8, sharex=True
        )
        plot_intervals(top, posterior.mean, posterior.sd, asked, "asked next")
        if run.true_qualities is not None:
            top.plot(run.true_qualities, "k_", markersize=16, label="true quality (hidden)")
        top.set(ylim=(-reach, reach), xlabel="")
        items = range(len(fitness))
        bottom.bar(
            items, fitness, color=[COLOURS["vermilion" if item in asked else "blue"] for item in items]
        )
        bottom.axhline(threshold, color="black", linestyle="--", linewidth=1, label="threshold")
        bottom.set(yscale="log", ylim=(max(threshold, 1e-12) / 100, 1), xlabel="Item", ylabel="Fitness")
        add_legend(figure)
        return figure

    return map(frame, range(len(fitnesses)))
