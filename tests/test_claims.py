import math
import re

import pandas as pd
import pytest

from crowdlib import claims
from crowdlib.claims import UNKNOWN, Check, Claim, Criterion, Measured
from crowdlib.claims._cards import as_html


def curve(costs, errors, width=1.1):
    errors = pd.Series(errors)
    return pd.DataFrame(
        {
            "threshold": [0.1**k for k in range(1, len(costs) + 1)],
            "scores_per_item": costs,
            "scores_per_item_se": 0.0,
            "error": errors,
            "error_low": errors / width,
            "error_high": (errors * width).where(errors > 0, 1e-4),
        }
    )


@pytest.mark.parametrize(
    ("criterion", "holds", "fails", "straddles"),
    [
        (claims.LARGER, (1.01, 2), (0.5, 1), (0.9, 1.1)),
        (claims.MUCH_LARGER, (2.1, math.inf), (1.1, 1.9), (1.9, 5)),
        (claims.CLOSE, (0, 1.5), (1.6, math.inf), (1.4, 1.6)),
        (claims.SAME, (0.9, 1.2), (0.5, 0.7), (0.7, 1)),
        (claims.SAME, (1, 1), (1.3, 2), (0.5, 2)),
        (claims.WITHIN_TEN_PERCENT, (1, 1.05), (1.11, 1.2), (1.05, 1.15)),
    ],
)
def test_every_criterion_can_give_every_verdict(criterion, holds, fails, straddles):
    verdicts = [criterion.verdict(Measured(None, *each)) for each in (holds, fails, straddles)]
    assert verdicts == ["reproduced", "not reproduced", "undecided"]
    assert criterion.verdict(UNKNOWN) == "undecided"


def test_a_ratio_spans_the_extremes():
    assert Measured(4, 2, 6) / Measured(2, 1, 4) == Measured(2, 0.5, 6)
    assert Measured(4, 2, 6) / Measured(0, 0, 4) == Measured(None, 0.5, math.inf)
    assert Measured(4, 2, 6) / UNKNOWN == UNKNOWN / Measured(4, 2, 6) == UNKNOWN


def test_one_failure_decides_a_claim_about_all():
    parts = [Measured(1, 0.9, 1.1), Measured(3, 2, 4), UNKNOWN]
    assert claims.CLOSE.verdict(claims.largest(parts)) == "not reproduced"
    assert claims.CLOSE.verdict(claims.largest(parts[::2])) == "undecided"
    assert claims.smallest(parts[:2]) == parts[0]
    assert claims.smallest([]) == UNKNOWN


def test_interpolation_is_geometric_and_never_extrapolates():
    falling = curve([1, 3], [0.1, 0.001])
    at_two = claims.error_at_cost(falling, 2)
    assert (at_two.value, at_two.low, at_two.high) == pytest.approx((0.01, 0.01 / 1.1, 0.011))
    assert claims.error_at_cost(falling, 3.5) == claims.error_at_cost(falling, None) == UNKNOWN
    cost = claims.cost_at_error(falling, 0.01)
    assert (cost.value, cost.low, cost.high) == pytest.approx((2, 2 - math.log10(1.1), 2 + math.log10(1.1)))
    assert claims.cost_at_error(falling, 1e-5) == Measured(None, 3, math.inf)
    assert claims.cost_at_error(falling, 0.5) == Measured(None, 1, 1)


def test_a_point_without_errors_gives_only_an_upper_bound():
    measured = claims.error_at_cost(curve([1, 3], [0.1, 0]), 2)
    assert (measured.value, measured.low, measured.high) == (None, 0, pytest.approx(math.sqrt(0.11 * 1e-4)))


def test_points_of_a_curve():
    dipping = curve([1, 2, 3], [0.1, 0.01, 0.05])
    assert claims.lowest_error(dipping).value == 0.01
    assert claims.point(dipping, 0.1, "scores_per_item") == Measured.exact(1)
    assert claims.point(dipping, 0.5) == UNKNOWN


def test_a_claim_in_words():
    assert Claim("A beats B", "B / A", Measured(2.345, 1.2, 3.4567), Criterion(1), "why not").as_dict() == {
        "claim": "A beats B",
        "criterion": "B / A: above 1",
        "measured": "2.35 (1.2 to 3.46)",
        "verdict": "reproduced",
        "cause": "",
    }


HOLDS, FAILS, OPEN = Measured(2, 1.5, 3), Measured(0.5, 0.4, 0.6), Measured(1, 0.7, 1.1)
LEVEL = Measured(1, 0.9, 1.1)


def claim(outcomes):
    """Checks at two budgets by two measures."""
    choices = [{"K": budget, "the measure": measure} for budget in "12" for measure in ("error", "cost")]
    checks = [
        Check("B / A", each, claims.LARGER, chosen) for each, chosen in zip(outcomes, choices, strict=True)
    ]
    return Claim.from_checks("A beats B", checks, section="8.1", wording="better", cause="why not")


@pytest.mark.parametrize(
    ("outcomes", "verdict", "depends_on"),
    [
        ([HOLDS] * 4, "reproduced", []),
        ([FAILS] * 4, "not reproduced", []),
        ([HOLDS, HOLDS, HOLDS, OPEN], "undecided", []),
        ([FAILS, OPEN, FAILS, FAILS], "undecided", []),
        ([HOLDS, LEVEL, HOLDS, HOLDS], "reproduced", []),
        ([LEVEL, FAILS, FAILS, FAILS], "not reproduced", []),
        ([LEVEL] * 4, "undecided", []),
        ([HOLDS, FAILS, HOLDS, FAILS], "depends", ["the measure"]),
        ([HOLDS, HOLDS, FAILS, OPEN], "depends", ["K"]),
        ([HOLDS, OPEN, OPEN, FAILS], "depends", ["K", "the measure"]),
    ],
)
def test_checks_add_up_to_a_verdict(outcomes, verdict, depends_on):
    assert (claim(outcomes).verdict, claim(outcomes).depends_on) == (verdict, depends_on)


def test_a_claim_with_nothing_to_check_is_undecided():
    assert Claim.from_checks("A beats B", [], section="1", wording="better").verdict == "undecided"


def test_a_steep_curve_is_far_in_error_but_close_in_cost():
    # Each error falls tenfold for every 0.1 of cost, and one curve lies 0.05 further right.
    baseline = curve([1, 1.1, 1.2], [0.1, 0.01, 0.001], width=1.01)
    shifted = curve([1.05, 1.15, 1.25], [0.1, 0.01, 0.001], width=1.01)
    by_error, by_cost = claims.compare("B over A", shifted, baseline, claims.CLOSE, [0.1**2])
    assert (by_error.measured.value, by_error.verdict) == (pytest.approx(math.sqrt(10)), "not reproduced")
    assert (by_cost.measured.value, by_cost.verdict) == (pytest.approx(1.15 / 1.1), "reproduced")


def test_the_worst_of_like_checks_is_the_one_nearest_to_failing():
    def worst(criterion):
        return claims.worst_of([Check("", each, criterion)] for each in (HOLDS, FAILS))[0].measured

    assert (worst(claims.LARGER), worst(claims.CLOSE)) == (FAILS, HOLDS)
    with pytest.raises(ValueError, match="two ends"):
        worst(claims.SAME)


def test_a_ratio_of_costs_must_keep_closer_to_its_mark_to_be_level():
    checks = [Check("", HOLDS, claims.DEARER), Check("", LEVEL, claims.DEARER)]
    assert Claim.from_checks("A is dearer", checks, section="1", wording="more").verdict == "undecided"


@pytest.mark.parametrize(
    ("compare", "verdict"),
    [
        (claims.compare, "depends"),
        (claims.compare_errors, "not reproduced"),
        (claims.compare_costs, "reproduced"),
    ],
)
def test_the_other_measure_is_shown_but_has_no_say(compare, verdict):
    baseline = curve([1, 1.1, 1.2], [0.1, 0.01, 0.001], width=1.01)
    shifted = curve([1.05, 1.15, 1.25], [0.1, 0.01, 0.001], width=1.01)
    close = Claim.from_checks(
        "Close", compare("B over A", shifted, baseline, claims.CLOSE, [0.01]), section="1", wording="close"
    )
    card = as_html(close.as_dict())
    assert close.verdict == verdict
    assert "<td>error at equal cost</td>" in card and "<td>cost at equal error</td>" in card


def test_a_card_draws_each_check_on_a_log_axis_with_the_range_that_passes():
    card = as_html(claim([Measured.exact(4), Measured.exact(2), Measured.exact(0.25), OPEN]).as_dict())
    assert "§8.1, “better”" in card and "of 4, 2 hold, 1 fails and 1 is open" in card
    # From 1/4 to 4 over 8% to 92% of the width, so each doubling is 21%, and the mark 1 is in the middle.
    assert re.findall(r'<circle cx="(\d+)%"', card) == ["92", "71", "8", "50"]
    assert '<rect x="50%" width="50%"' in card


@pytest.mark.parametrize("ratio", [claims.error_ratio, claims.cost_ratio])
@pytest.mark.parametrize("keyed", [True, False])
def test_stacked_curves_are_not_taken_for_one(ratio, keyed):
    one, other = curve([1, 2, 3], [0.1, 0.01, 0.001]), curve([1.5, 4, 9], [0.2, 0.1, 0.05])
    stacked = pd.concat({"a": one, "b": other}, names=["rule"]).reset_index(0, drop=not keyed)
    for tables in [(stacked, one), (one, stacked)]:
        with pytest.raises(ValueError, match="several curves"):
            ratio(*tables, 0.01)


def test_a_tie_is_not_quoted_as_the_evidence_for_a_verdict():
    tie = Check("A over B", Measured(1, 0.979, 1.02), claims.LARGER, {"K": "2"})
    clear = Check("A over B", Measured(1.5, 1.4, 1.6), claims.LARGER, {"K": "4"})
    record = Claim.from_checks("B beats A.", [tie, clear], section="1", wording="better").as_dict()
    assert record["verdict"] == "reproduced"
    assert "1.5 (1.4 to 1.6)" in record["measured"] and "0.979" not in record["measured"]
