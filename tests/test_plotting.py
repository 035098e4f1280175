import numpy as np
import pandas as pd

import crowdlib as cl
from crowdlib.plotting import new_figure, plot_curves, plot_ranking, plot_rounds


def sweep(algorithm, errors, capped=0.0):
    table = {"algorithm": algorithm, "scores_per_item": [1, 2], "error": errors, "capped": capped}
    return pd.DataFrame(table).assign(
        error_low=lambda t: t["error"] / 2, error_high=lambda t: t["error"] + 0.003
    )


def lines(figure):
    return {line.get_label(): line for line in figure.axes[0].get_lines()}


def test_an_algorithm_keeps_its_style_in_any_company_and_with_a_budget():
    alone = lines(plot_curves(sweep("GRA", [0.1, 0.01])))["GRA"]
    second = lines(plot_curves(pd.concat([sweep("genie", [0.1, 0.01]), sweep("bGRA", [0.1, 0.01])])))["bGRA"]
    assert (alone.get_color(), alone.get_marker()) == (second.get_color(), second.get_marker())


def test_no_observed_error_is_an_upper_bound_and_capped_points_are_ringed():
    figure = plot_curves(sweep("GKA", [0.1, 0], capped=[0.5, 0]))
    drawn = {
        line.get_marker(): line.get_xydata().tolist()
        for line in figure.axes[0].lines
        if len(line.get_xdata())
    }
    assert drawn[r"$\downarrow$"] == [[2, 0.003]]
    np.testing.assert_equal(lines(figure)["GKA"].get_ydata(), [0.1, np.nan])  # no line leads to the bound
    legend = [text.get_text() for text in figure.legends[0].get_texts()]
    assert legend == ["GKA", "no error seen: upper bound", "over 1% hit the round cap"]


def test_a_regret_of_zero_is_marked_though_a_log_axis_has_no_place_for_it():
    figure = plot_curves(sweep("GKA", [0.1, 0]).assign(distortion=[0.2, 0]), y="distortion")
    arrows = [line for line in figure.axes[0].lines if line.get_marker() == r"$\downarrow$"]
    assert list(arrows[0].get_xdata()) == [2]
    assert "no error seen: zero" in [text.get_text() for text in figure.legends[0].get_texts()]


def test_curves_that_differ_in_a_setting_keep_their_algorithms_marker_and_cannot_hide_each_other():
    table = pd.concat(sweep("bGKA", [0.1, 0.01]).assign(setting=f"L = {levels}") for levels in range(4))
    drawn = [lines(plot_curves(table, "setting"))[f"L = {levels}"] for levels in range(4)]
    assert {line.get_marker() for line in drawn} == {"o"}
    assert (
        len({line.get_markersize() for line in drawn}) == len({line.get_linestyle() for line in drawn}) == 4
    )


def test_a_later_curve_pushes_no_earlier_one_out_of_the_panel():
    _, axes = new_figure(["", ""], sharey=True)
    plot_curves(sweep("GKA", [0.1, 1e-7]), axes=axes[:1])
    plot_curves(sweep("uniform", [0.1, 0.01]), axes=axes[1:])
    assert axes[0].get_ylim()[0] < 1e-7


def test_threshold_zero_has_a_place_on_the_threshold_axis():
    [ax] = plot_curves(sweep("GKA", [0.1, 0.01]).assign(threshold=[0.01, 0]), x="threshold").axes
    left, right = ax.get_xlim()
    assert ax.get_xticklabels()[-1].get_text() == "0"
    assert left > 0.01 > ax.get_xticks()[-1] == lines(ax.figure)["GKA"].get_xdata()[1] > right


def test_a_ranking_marks_each_groups_leader_and_prints_the_reports_chances():
    quality = {("red", "A"): 9, ("red", "B"): 8, ("white", "A"): 1, ("white", "B"): 2}
    rng = np.random.default_rng(0)
    rows = [
        (*wine, f"w{judge}", level + rng.normal(0, 0.5))
        for wine, level in quality.items()
        for judge in range(5)
    ]
    ranking = cl.rank(pd.DataFrame(rows, columns=["flight", "item", "worker", "score"]), group="flight")
    [ax] = plot_ranking(ranking).axes
    assert [label.get_text() for label in ax.get_yticklabels()] == [
        "red: A",
        "red: B",
        "white: B",
        "white: A",
    ]
    red_leader, red_other, white_leader, white_other = ax.collections[1].get_facecolors().tolist()
    assert red_leader == white_leader != red_other == white_other
    printed = [line.split()[-1] for line in str(ranking).splitlines() if line.startswith(("A ", "B "))]
    assert [label.get_text() for label in ax.child_axes[0].get_yticklabels()] == printed


def test_each_round_gets_a_frame_with_its_own_fitness():
    run = cl.simulate_run(cl.Scenario.spaced(3, 1), cl.GKA(0.01, max_rounds=2), rng=0, trace=True)
    for frame, traced in zip(plot_rounds(run, 0.01), run.trace, strict=True):
        assert [bar.get_height() for bar in frame.axes[1].patches] == traced.fitness.tolist()
