"""Where a file can be misread, the reader stops, or states its assumption. Either way it leads on."""

import json

import numpy as np
import pandas as pd
import pytest

import crowdlib as cl
from crowdlib.ratings.files import Undecided

RNG = np.random.default_rng(0)
QUALITY = {"a": 2, "b": 7, "c": 4, "d": 3}
SHEETS = pd.DataFrame(
    [
        [judge, item, *(quality + RNG.integers(0, 3, 3))]
        for judge in "xyz"
        for item, quality in QUALITY.items()
    ],
    columns=["judge", "item", "p", "q", "r"],
)
TIME = "2024-01-05 10:00:00"


def winners(table, **options):
    """The winner if the table is read, and else that of each reading that the refusal offers."""
    try:
        return cl.rank(table, **options).items["item"][0]
    except Undecided as refusal:
        return [cl.rank(table, **choice.options).items["item"][0] for choice in refusal.choices]


def named(*header):
    return SHEETS.set_axis(header, axis=1)


@pytest.mark.parametrize(
    "table",
    [
        named("Juez", "Proyecto", "Claridad", "Método", "Impacto"),
        named("Your name", "Which poster are you judging?", "Content", "Design", "Delivery").assign(Notes=""),
        named("Judge", "Team", "Idea", "Design", "Product"),
        named("Judge", "Booth", "Design", "p", "q").assign(Score=SHEETS.p + SHEETS.q + SHEETS.r),
        SHEETS.assign(
            Total=SHEETS.p + SHEETS.q + SHEETS.r, table=SHEETS["item"].map({"a": 40, "b": 1, "c": 2, "d": 3})
        ),
        SHEETS.pivot(index="item", columns="judge").set_axis(
            [f"Judge {n} {part}" for part in ("idea", "craft", "show") for n in (1, 2, 3)], axis=1
        ),
    ],
)
def test_judging_sheets_are_added_up(table):
    totals = SHEETS.p + SHEETS.q + SHEETS.r
    assert sorted(cl.read_ratings(table).table["score"]) == sorted(totals)
    assert winners(table) == "b"


@pytest.mark.parametrize(
    "table",
    [
        pd.DataFrame({"Timestamp": TIME, "Which one?": SHEETS["item"]}).join(SHEETS[["p", "q", "r"]]),
        named("who", "what", "p", "q", "r"),
        SHEETS.assign(confidence=np.tile([9, 1, 1, 1], 3) + RNG.integers(0, 2, 12)),
        SHEETS.assign(words=RNG.integers(500, 900, 12)),
        SHEETS.assign(Overall=np.tile([9, 1, 1, 1], 3) + RNG.integers(0, 2, 12)),
        SHEETS[["judge", "item"]].assign(rank=np.tile([4, 1, 2, 3], 3)),
        SHEETS[["judge", "item"]].assign(score=["5 - Poor", "1 - Excellent", "3 - Fair", "3 - Fair"] * 3),
        SHEETS[["judge", "item"]].assign(score=["poor", "Very good", "fair", "good"] * 3),
        SHEETS[["judge", "item"]].assign(score=SHEETS.p.mask(SHEETS.index.isin([0, 4]), 999)),
    ],
)
def test_a_real_doubt_stops_and_offers_the_right_reading(table):
    found = winners(table)
    assert isinstance(found, list) and "b" in found


@pytest.mark.parametrize("header", ["{item} [{part}]", "{part} [{item}]"])
def test_a_form_with_a_grid_for_each_item_or_each_criterion(header):
    wide = SHEETS.pivot(index="judge", columns="item")
    form = wide.set_axis([header.format(part=part, item=item) for part, item in wide.columns], axis=1)
    assert "b" in winners(
        pd.concat([pd.Series(TIME, form.index, name="Timestamp"), form], axis=1).reset_index(drop=True)
    )


GRID = SHEETS.pivot(index="judge", columns="item", values="p").rename_axis(columns=None).reset_index()
FORM = GRID.rename(columns={"judge": "Timestamp"}).assign(Timestamp=TIME)


@pytest.mark.parametrize(
    "table",
    [
        pd.concat(
            [
                SHEETS,
                pd.DataFrame([[judge, "Max points", 10, 10, 10] for judge in "xyz"], columns=SHEETS.columns),
            ]
        ),
        SHEETS.assign(
            Deductions=[9, 0, 9, 9] * 3 + RNG.integers(0, 2, 12), p=SHEETS.p // 3, q=SHEETS.q // 3, r=5
        ),
        SHEETS.assign(Grade=[9, 6, 7, 8] * 3),
        FORM.assign(**{"How likely are you to come again?": 10}),
        FORM.assign(**{'Please select "10" for this row': 10}),
        pd.concat(
            [FORM["Timestamp"], *(FORM.iloc[:, 1:].add_suffix(end) for end in (" - Taste", " - Smell"))],
            axis=1,
        ),
    ],
)
def test_what_would_win_by_mistake_is_asked_about(table):
    found = winners(table)
    assert isinstance(found, list) and "b" in found


@pytest.mark.parametrize(
    "content",
    [
        "item,worker,score\na,x,4/10\na,y,5/10\n",
        "item,worker,score\na,x,★★★★☆\na,y,★★★★★\n",
        "Abstract,Reviewer,Score,Reviewer,Score\na,x,4,y,5\n",
        "Applicant,Primary reviewer,Primary score,Secondary reviewer,Secondary score\na,x,4,y,5\n",
        "Respondent ID,Collector ID,Rate each,\n,,a,b\nx,7,4,\ny,7,5,\n",
    ],
)
def test_other_spellings_of_two_scores(rows, content):
    assert rows(content) == [("a", "x", 4), ("a", "y", 5)]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("item,score\na,4/5\nb,4/10\n", "put all scores on one scale"),
        ("Team,Judge,Idea,Pitch\na,x,5,4\n,y,4,5\nb,x,2,3\n,y,3,3\n", "row 3.* no item"),
    ],
)
def test_what_only_an_edit_can_mend(read, content, message):
    with pytest.raises(ValueError, match=message):
        read(content)


def test_a_defensible_reading_stays_with_the_others_beside_it():
    table = SHEETS.melt(["judge", "item"], var_name="prompt", value_name="score")
    ranking = cl.rank(table, top=2)
    assert [choice.options for choice in ranking.alternatives] == [
        {"worker": "judge,prompt"},
        {"worker": "prompt"},
        {"item": "item,prompt"},
        {"criterion": "prompt"},
    ]
    assert str(ranking).split("\n\n")[2].endswith("\n    criterion='prompt'")
    assert not cl.rank(table, repeats="mean").alternatives


def test_batches_are_averaged_whatever_their_other_columns():
    table = SHEETS.assign(task="t", round="1", score=SHEETS.p)[["task", "item", "judge", "round", "score"]]
    final = table[table["item"] < "b"].assign(round="2", score=[30, 31, 30])
    assert winners(pd.concat([table, final])) == "a"
    assert "b" in winners(pd.concat([table, final]).drop(columns="task"))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("model_a,model_b,winner,turn\nx,y,model_a,1\ny,z,tie,2\nz,x,model_b,1\n", "comparisons of pairs"),
        ("left,right,worker,label\nx,y,w,0\ny,z,w,1\nz,x,v,1\n", "comparisons of pairs"),
        ("voter,order\nw,a > b > c\nv,b > a > c\n", "ranked lists"),
        ("voter,1st choice,2nd choice\nw,x,y\nv,y,x\n", "ranked lists"),
    ],
)
def test_other_models_are_named(read, content, message):
    with pytest.raises(ValueError, match=message):
        read(content)


def test_every_unused_column_is_named(read):
    extra = [f"note {letter}" for letter in "abcdefghij"]
    [warning] = read(f"item,score,{','.join(extra)}\na,1{',x' * 10}\n").warnings
    assert all(repr(name) in warning for name in extra)


@pytest.mark.parametrize(
    ("one", "other", "warned"),
    [
        ("Team-A", "team a", True),
        ("O'Neil", "O’Neil", True),
        ("Ａ１", "A1", True),
        ("1.10", "11.0", False),
        ("C", "C++", False),
    ],
)
def test_ids_that_differ_only_in_spelling(read, one, other, warned):
    assert bool(read(f"item,score\n{one},1\n{other},2\n").warnings) == warned


def test_toloka_rejects_a_whole_assignment_by_one_verdict(rows):
    header = "INPUT:x\tOUTPUT:y\tASSIGNMENT:assignment_id\tASSIGNMENT:worker_id\tACCEPT:verdict\n"
    assert rows(header + "a\t1\t1\tw\t-\nb\t2\t1\tw\t\na\t3\t2\tv\t\n") == [("a", "v", 3)]


def test_radio_buttons_that_each_have_a_name(rows):
    content = (
        "WorkerId,Input.x,Answer.good.on,Answer.poor.on\nw,a,true,false\nw,b,false,true\nw,c,false,false\n"
    )
    assert rows(content, levels="poor,good") == [("a", "w", 2), ("b", "w", 1)]


def test_label_studios_full_export_leaves_out_models_and_skipped_work(rows):
    def answer(by, rating, skipped=False):
        return {
            "id": by,
            "completed_by": by,
            "was_cancelled": skipped,
            "result": [{"value": {"rating": rating}}],
        }

    tasks = [
        {"id": 1, "data": {"image": "a.png"}, "annotations": [answer(1, 4), answer(2, 1, True)]},
        {"id": 2, "data": {"image": "b.png"}, "annotations": [answer(1, 2), answer(2, 3)]},
    ]
    tasks[0]["predictions"] = [{"score": 0.9}]
    assert rows(json.dumps(tasks)) == [("a.png", "1", 4), ("b.png", "1", 2), ("b.png", "2", 3)]
