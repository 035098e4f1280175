"""The book's figures, in one style, with Okabe and Ito's colours for colour-blind readers."""

from ._axes import stretch_costs
from ._curves import mark_thresholds, plot_curves, plot_ratios
from ._layout import COLOURS, add_legend, new_figure, set_title
from ._loop import plot_loop, plot_rounds
from ._pictures import plot_intervals, plot_quantizer, plot_ranking

__all__ = [
    "COLOURS",
    "add_legend",
    "mark_thresholds",
    "new_figure",
    "plot_curves",
    "plot_intervals",
    "plot_loop",
    "plot_quantizer",
    "plot_ranking",
    "plot_ratios",
    "plot_rounds",
    "set_title",
    "stretch_costs",
]
