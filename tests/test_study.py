"""A study runs curves, keeps them in one table, and judges claims about them."""

import math
from dataclasses import replace

import pandas as pd
import pytest
from scipy import stats

import crowdlib as cl
from crowdlib.claims import CLOSE, LARGER, Criterion, Measured
from crowdlib.study import Curve, Study

PAIR = cl.Scenario.spaced(2, 1)


def halving(name, first_error):
    """A curve whose error halves with each further score, known to 1%."""
    errors = pd.Series([first_error / 2**step for step in range(5)])
    table = pd.DataFrame({"threshold": [0.3, 0.1, 0.03, 0.01, 0.003], "scores_per_item": range(1, 6)})
    table = table.assign(
        scores_per_item_se=0, error=errors, error_low=errors / 1.01, error_high=errors * 1.01
    )
    return Curve(name, PAIR, cl.GKA(), table)


GOOD, BAD, WORSE = halving("good", 0.1), halving("bad", 0.2), halving("worse", 0.8)


def judged(study, shown):
    study.show_claims(section="1")
    return shown[-1].kept["claims"]


def test_one_curve_over_another_is_a_ratio_of_errors_or_of_costs():
    assert (BAD / GOOD).name == "bad over good"
    assert (BAD / GOOD).error_at(0.1).value == pytest.approx(2)
    assert (BAD / GOOD).cost_at(0.1).value == pytest.approx(3 / 2)
    assert ((WORSE / GOOD) / (BAD / GOOD)).error_at(0.1).value == pytest.approx(4)
    with pytest.raises(TypeError, match="a curve by a curve"):
        BAD / (BAD / GOOD)


def test_what_a_curve_tells_of_itself():
    assert GOOD.cost_for(0.025).value == pytest.approx(3)
    assert GOOD.lowest_error.value == 0.1 / 16 and GOOD.rise.value == 1
    assert [step.value for step in GOOD.steps("error")] == [2] * 4
    assert GOOD.up_to(2.5).table["scores_per_item"].tolist() == [1, 2, 3]
    assert replace(GOOD, table=GOOD.table[:1]).rise.value is None


def test_a_claim_is_checked_wherever_the_study_compares_and_the_worst_of_a_list_counts(shown):
    study = Study(compare_at=[0.1, 0.03])
    study.claim("Both are worse.", wording="worse").check([BAD / GOOD, WORSE / GOOD], LARGER)
    study.claim("Both are close.", wording="close", cause="Why.").check([GOOD / BAD, WORSE / BAD], CLOSE)
    study.claim("It is small.", wording="small").check(GOOD.error_at(0.1), Criterion(high=0.1), of="error")
    claims = judged(study, shown)
    assert [claim["verdict"] for claim in claims] == ["reproduced", "not reproduced", "reproduced"]
    assert [len(claim["checks"]) for claim in claims[:2]] == [2, 2]
    assert claims[1]["cause"] == "Why."
    assert judged(study, shown) == []


@pytest.mark.parametrize(
    ("evidence", "options", "reason"),
    [
        (BAD / GOOD, {}, "compare_at"),
        (BAD / GOOD, {"at": [0.1], "by": "regret"}, "by must be"),
        (Measured(1, 1, 1), {}, "needs `of`"),
        (Measured(1, 1, 1), {"of": "it", "at": [0.1]}, "takes no"),
        (GOOD, {}, "evidence is a ratio"),
    ],
)
def test_a_check_that_cannot_be_made_is_refused(evidence, options, reason):
    with pytest.raises((ValueError, TypeError), match=reason):
        Study().claim("It is so.", wording="so").check(evidence, LARGER, **options)


@pytest.mark.parametrize("settings", [{"compare_at": [2]}, {"thresholds": [-1]}, {"trials": 0}])
def test_a_bad_setting_is_refused_before_anything_runs(settings):
    with pytest.raises(ValueError, match=next(iter(settings))):
        Study(**settings)


@pytest.mark.compiled
def test_uniform_allocation_between_two_items_follows_the_closed_form():
    curve = Study(trials=2000).curve(PAIR, cl.Uniform(), budgets=[4, 1])
    exact = [stats.norm.cdf(-math.sqrt(scores / 2)) for scores in (1, 4)]
    assert curve.table["error"].tolist() == pytest.approx(exact, rel=0.1)


@pytest.mark.compiled
def test_the_grids_grow_until_the_curves_can_be_compared(shown):
    study = Study([0.3], compare_at=[0.002], trials=500)
    gka = study.curve(PAIR, cl.GKA())
    uniform = study.curve(PAIR, cl.Uniform(), budgets=[1], reaching=[gka])
    assert gka.table["threshold"].tolist() == [0.3, 0.002]
    assert (uniform / gka).error_at(0.002).low > 1
    study.show(study.plot({"": [gka, uniform]}), 1)
    assert shown[2].data["text/markdown"].endswith("claims compare curves there: 0.002.")


@pytest.mark.compiled
def test_the_table_holds_every_curve_with_the_settings_that_tell_them_apart():
    study = Study([0.1], trials=50)
    drawn = study.curve(PAIR, cl.GKA())
    study.but(trials=20).curve(cl.Scenario.spaced(3, 1), cl.GKA(), "larger")
    study.plot({"": [drawn]})
    assert study.table.iloc[:, :6].to_dict("list") == {
        "curve": ["GKA", "larger"],
        "in_figure": [True, False],
        "algorithm": ["GKA", "GKA"],
        "items": [2, 3],
        "threshold": [0.1, 0.1],
        "trials": [50, 20],
    }
