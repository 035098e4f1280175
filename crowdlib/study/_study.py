"""One figure's experiment: its effort, its curves, their plot, and the claims about them."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field, replace
from functools import partial
from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from .. import notebook
from .._support.checks import check_number, check_whole
from .._support.ties import same_setting
from ..model import Scenario
from ..plotting import add_legend, mark_thresholds, new_figure, set_title
from ..selection.algorithm import Algorithm
from ..simulation.monte_carlo import simulate, sweep, sweep_budgets
from ..simulation.options import Options
from ..simulation.results import Result
from ._curve import Curve, Ratio
from ._grids import falling, further_budget, further_threshold, swept_until
from ._open_claim import OpenClaim
from ._page import Page
from ._panels import description, draw, tidy_table


@dataclass(frozen=True, eq=False)
class Study:
    """Run curves with one effort, keep them in one table, plot them, and judge claims about them.

    Attributes:
        thresholds: A curve has a point for each, and for each of `compare_at`.
        compare_at: Claims compare two curves where the baseline has these thresholds.
        page: The notebook's `Page`, which words the verdicts and causes of a rerun.
        trials: Each point gets at least this many trials of the conditional estimator.
        rare_boost: The trials double, up to this many times `trials`, until the error is precise to 10%.
        focus: Multiplies the trials at the thresholds `near_compared`, or at those that it names.
        seed: For all random numbers. Curves share them, which narrows the interval of a ratio.
        scheduler: The address of a Dask scheduler. Empty means this machine.
    """

    thresholds: Sequence[float] = ()
    compare_at: Sequence[float] = ()
    _: KW_ONLY
    page: Page | None = None
    trials: int = 1_000
    rare_boost: int = 1
    focus: int | Mapping[float, int] = 1
    seed: int = 0
    scheduler: str = ""
    _curves: list[Curve] = field(default_factory=list, repr=False)
    _drawn: list[Curve | Ratio] = field(default_factory=list, repr=False)
    _claims: list[OpenClaim] = field(default_factory=list, repr=False)

    def __post_init__(self) -> None:
        for name in ("thresholds", "compare_at"):
            for threshold in getattr(self, name):
                check_number(f"each of {name}", threshold, 0, 1, "[)")
        check_whole("rare_boost", self.rare_boost, 1)
        Options(**self.effort)

    def but(self, **changes: Any) -> Study:
        """A study with other settings, for a side experiment. Its curves and claims join this one's.

        Args:
            **changes: Any of the attributes.

        Returns:
            The copy.
        """
        return replace(self, **changes)

    @property
    def effort(self) -> dict[str, Any]:
        """Keywords for `~crowdlib.simulate`, or for a search such as `~crowdlib.best_threshold`."""
        return notebook.figure_effort(self.trials, self.seed, self.scheduler, self.rare_boost)

    @property
    def grid(self) -> list[float]:
        """The `thresholds` and those of `compare_at`, from the highest down."""
        return falling([*self.thresholds, *self.compare_at])

    @property
    def near_compared(self) -> list[float]:
        """The part of the `grid` from twice the highest of `compare_at` down to a quarter of the lowest."""
        if not self.compare_at:
            return []
        return [each for each in self.grid if min(self.compare_at) / 4 <= each <= 2 * max(self.compare_at)]

    def curve(
        self,
        scenario: Scenario,
        algorithm: Algorithm,
        name: str = "",
        *,
        thresholds: Iterable[float] | None = None,
        budgets: Iterable[float] | None = None,
        reaching: Iterable[Curve] = (),
    ) -> Curve:
        """Simulate one curve.

        Args:
            scenario: The items and the crowd.
            algorithm: What runs each contest.
            name: For legends and claims; the algorithm's own unless given.
            thresholds: Just these, in place of the study's `grid`.
            budgets: Scores per item, one point each, for an algorithm that has no threshold.
            reaching: Baselines. The curve gets further points until it spans their costs at `compare_at`.

        Returns:
            The curve, which the study also keeps for its table.
        """
        if thresholds is not None and budgets is not None:
            raise ValueError("give a curve thresholds or budgets, not both")
        costs = [cost for each in reaching for at in self.compare_at if (cost := each.cost_at(at).value)]
        if budgets is None:
            grid = self.grid if thresholds is None else falling(thresholds)
            table = swept_until(costs, partial(self._sweep, scenario, algorithm), grid, further_threshold)
        else:
            at_budgets = partial(sweep_budgets, scenario, algorithm, **self.effort)
            table = swept_until(costs, at_budgets, sorted(set(budgets)), further_budget)
        self._curves.append(Curve(name or table["algorithm"].iloc[0], scenario, algorithm, table))
        return self._curves[-1]

    def _sweep(self, scenario: Scenario, algorithm: Any, thresholds: Sequence[float]) -> pd.DataFrame:
        focus = (
            self.focus if isinstance(self.focus, Mapping) else dict.fromkeys(self.near_compared, self.focus)
        )
        here = {each: factor for each, factor in focus.items() if same_setting(thresholds, each).any()}
        return sweep(scenario, algorithm, thresholds, focus=here, **self.effort)

    def simulate(self, scenario: Scenario, algorithm: Algorithm) -> Result:
        """Simulate a single point, which the study does not keep.

        Args:
            scenario: The items and the crowd.
            algorithm: What runs each contest, with its own threshold.

        Returns:
            The result of `~crowdlib.simulate`, with the study's `effort`.
        """
        return simulate(scenario, algorithm, **self.effort)

    def plot(
        self,
        panels: Mapping[str, Iterable[Curve | Ratio]],
        *,
        title: str = "",
        x: str = "scores_per_item",
        y: str | Sequence[str] = "error",
        sharex: bool = True,
        sharey: bool = True,
    ) -> Figure:
        """Draw panels, one above the other.

        Args:
            panels: For each panel's title, its curves, or its ratios to one baseline.
            title: Stands above them all.
            x: The column of the curves' tables on the x axis.
            y: That on the y axis, or one for each panel.
            sharex: Whether the panels share their x axis.
            sharey: The same for the y axis.

        Returns:
            The figure. Its ``axes`` are the panels, and its label describes it in words.
        """
        height = 3.4 if len(panels) == 1 else 2.4
        figure, axes = new_figure(list(panels), columns=1, height=height, sharex=sharex, sharey=sharey)
        lines = dict(zip(axes, map(list, panels.values()), strict=True))
        draw(lines, x, [y] * len(axes) if isinstance(y, str) else y)
        self._drawn.extend(line for panel in lines.values() for line in panel)
        add_legend(figure)
        set_title(figure, title)
        figure.set_label(description(figure, lines))
        return figure

    def mark_thresholds(self, ax: Axes, curves: Iterable[Curve]) -> None:
        """Join the curves' points at every third threshold, and write the threshold beside them.

        Args:
            ax: A panel of `plot`.
            curves: Those in the panel.
        """
        points = pd.concat(curve.table for curve in curves)
        mark_thresholds(ax, points[points["threshold"].isin(self.grid[::3])])

    @property
    def table(self) -> pd.DataFrame:
        """Every point so far, with its curve's name, whether that was plotted, and the settings that vary."""
        if not self._curves:
            raise ValueError("the study has no curve yet")
        return tidy_table(self._curves, self._drawn)

    def show(self, figure: Figure, number: int | str = "", *, finding: str = "", key: str = "") -> None:
        """Show a figure from `plot` with its caption, and beneath it the `table`, folded.

        Args:
            figure: What to show.
            number: As in `Page.show_figure`.
            finding: The figure's point in the book. On a rerun it is marked as such.
            key: How to read the figure, and whatever else is true of any run.
        """
        alt = str(figure.get_label())
        if self.page:
            self.page.show_figure(figure, number, alt=alt, finding=finding, key=key)
        else:
            notebook.show_figure(
                figure, alt, f"{f'**Figure {number}.**' if number else ''} {finding} {key}".strip()
            )
        added = [f"{each:g}" for each in self.grid if not same_setting(self.thresholds, each).any()]
        if added:
            notebook.say(f"Added to the thresholds, because claims compare curves there: {', '.join(added)}.")
        notebook.show_table(self.table)

    def claim(
        self, statement: str, *, wording: str, cause: str = "", further: str = "", topic: str = ""
    ) -> OpenClaim:
        """State a claim, and keep it for `show_claims`.

        Args:
            statement: The claim, in a sentence.
            wording: The paper's word or number on which it hangs.
            cause: Why it fails in the book. That is shown if some check fails, and marked on a rerun.
            further: What a further experiment measured in this run. It follows the cause.
            topic: Which of the paper's findings it belongs to, if not that of `show_claims`.

        Returns:
            The claim. Give it its evidence with `OpenClaim.check`, once or several times.
        """
        cause = " ".join(f"{self.page.marked(cause) if self.page else cause} {further}".split())
        words = {"wording": wording, "cause": cause, "topic": topic}
        self._claims.append(OpenClaim(statement, words, self.compare_at))
        return self._claims[-1]

    def show_claims(self, *, section: str, topic: str = "") -> None:
        """Show the claims that were stated since the last call, with their verdicts.

        Args:
            section: Where the paper makes them.
            topic: The replication report lists them under this.
        """
        claims = [claim._judged(section) for claim in self._claims]
        self._claims.clear()
        (self.page.show_claims if self.page else notebook.show_claims)(claims, topic=topic)
