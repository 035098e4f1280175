"""What a refusal shows, and what is never offered or added up."""

import json

import numpy as np
import openpyxl
import pandas as pd
import pytest

import crowdlib as cl
from crowdlib.ratings.files import Undecided
from crowdlib.ratings.files.choices import as_keywords
from tests.ratings.files.test_doubts import FORM, SHEETS, TIME


def refusal(source, **options):
    with pytest.raises(Undecided) as caught:
        cl.rank(source, **options)
    return caught.value


def test_the_columns_are_shown_with_what_they_hold():
    table = pd.DataFrame({"again": [True, False] * 2, "x": [*"ppqq"], "y": [*"rsrs"], "n": [73, 55, 55, 1]})
    stop = refusal(table.assign(when=TIME, empty=None))
    assert [line.split() for line in str(stop).splitlines()[2:9]] == [
        ["column", "holds", "distinct", "such", "as"],
        ["again", "true,", "false", "2", "True,", "False"],
        ["x", "text", "2", "p,", "q"],
        ["y", "text", "2", "r,", "s"],
        ["n", "numbers", "3", "73,", "55"],
        ["when", "times", "1", "2024-01-0...:00:00"],
        ["empty", "nothing", "0"],
    ]
    assert {choice.options["item"] for choice in stop.choices} == {"x", "y"}


def test_a_huge_table_is_refused_on_one_screen():
    table = pd.DataFrame(np.random.default_rng(0).integers(1, 6, (300, 300))).add_prefix("c")
    assert len(str(refusal(table)).splitlines()) <= 24
    assert len(cl.read_ratings(table, layout="items-in-columns").table) == table.size


@pytest.mark.parametrize("seed", range(4))
def test_a_command_stays_short_and_names_the_same_columns(seed):
    rng = np.random.default_rng(seed)
    items = [
        f"Please say, from 1 to 5, how much you like this design, which is {n:03}. Be frank."
        for n in range(150)
    ]
    form = pd.DataFrame(rng.integers(1, 6, (9, len(items))), columns=items)
    form.insert(int(rng.integers(len(items))), "Years", rng.integers(15, 25, len(form)))
    form.insert(0, "Timestamp", TIME)
    without, with_it = (choice.options for choice in refusal(form).choices)
    assert max(len(as_keywords(without)), len(as_keywords(with_it))) < 300
    assert cl.read_ratings(form, **without).items == tuple(items)
    assert len(cl.read_ratings(form, **with_it).items) == len(items) + 1


def test_a_range_names_the_columns_between_its_ends():
    assert cl.read_ratings(FORM, score="b..d").items == ("b", "c", "d")


PLACE = SHEETS["item"].map({"a": 4, "b": 1, "c": 2, "d": 3})


@pytest.mark.parametrize(
    "further",
    [
        {"Platz": PLACE},
        {"Reihenfolge": np.tile([1, 2, 3, 4], 3)},
        {"servi": [2, 4, 1, 3, 1, 2, 3, 4, 4, 3, 1, 2]},
        {"fila": np.arange(101, 113)},
        {"Summe": SHEETS.p + SHEETS.q + SHEETS.r},
        {"sheet_id": [7, 3, 9, 4, 1, 8, 2, 5, 6, 3, 8, 2]},
        {
            "pos": (SHEETS.p + SHEETS.q + SHEETS.r)
            .groupby(SHEETS["judge"])
            .rank(method="min", ascending=False)
            .astype(int)
        },
        {"is_late": [0, 1, 0] * 4},
    ],
    ids=lambda further: next(iter(further)),
)
def test_only_criteria_are_added_up_or_offered(further):
    ratings = cl.read_ratings(SHEETS.assign(**further))
    assert ratings.table["score"].tolist() == (SHEETS.p + SHEETS.q + SHEETS.r).tolist()
    assert not any(name in str(choice.options) for name in further for choice in ratings.alternatives)


@pytest.mark.parametrize(("drafts_score", "offers"), [(1, [{"where": ["state!=draft"]}]), (7, [])])
def test_a_leftover_column_is_offered_only_if_it_changes_the_winner(drafts_score, offers):
    scores = SHEETS[["judge", "item"]].assign(score=[5, 7, 4, 3] * 3, state="sent")
    scores.loc[[1, 5], ["score", "state"]] = drafts_score, "draft"
    assert [choice.options for choice in cl.read_ratings(scores).alternatives] == offers


@pytest.mark.parametrize(
    "levels",
    [
        ["no", "yes, but", "yes, mostly", "yes"],
        "no,yes, but,yes, mostly,yes",
    ],
)
def test_a_grade_may_hold_a_comma(levels):
    grades = pd.DataFrame({"item": [*"abcd"], "score": ["yes", "yes, but", "no", "yes, mostly"]})
    assert cl.read_ratings(grades, levels=levels).table["score"].tolist() == [4, 2, 1, 3]


@pytest.mark.parametrize(("levels", "top"), [("C, B, A", 3), ("C,B, A", 3), ("C,fair, but dull,B,A", 4)])
def test_other_commas_still_part_the_grades(levels, top):
    grades = pd.DataFrame({"item": [*"ab"], "score": ["A", "C"]})
    assert cl.read_ratings(grades, levels=levels).table["score"].tolist() == [top, 1]


def test_merged_cells_fill_their_range_but_titles_and_notes_do_not(tmp_path):
    book = openpyxl.Workbook()
    for row in [
        ["Spring show"],
        ["Entry", "Judge 1", "Judge 2"],
        ["a", 4],
        ["b", 1, 2],
        ["c", None, 3],
        ["Fin"],
    ]:
        book.active.append(row)
    for cells in ("A1:C1", "B3:C3", "B4:B5", "A6:C6"):
        book.active.merge_cells(cells)
    book.save(path := tmp_path / "show.xlsx")
    assert cl.read_ratings(path).table["score"].tolist() == [4, 4, 1, 2, 1, 3]


@pytest.mark.parametrize("address", ["anonymous", "{}@example.org"])
@pytest.mark.parametrize(
    "own",
    [
        ["ID", "Start time", "Completion time", "Email", "Name", "Last modified time"],
        ["Id", "Hora de inicio", "Hora de finalización", "Correo electrónico", "Nombre", "Hora del cambio"],
    ],
)
def test_microsoft_forms_own_columns_are_no_items(own, address):
    rows = [[n + 1, TIME, TIME, address.format(n), None, None] for n in range(3)]
    ratings = cl.read_ratings(pd.DataFrame(rows, columns=own).join(FORM.iloc[:, 1:]))
    assert ratings.items == tuple("abcd") and ratings.table["worker"].nunique() == 3


def test_label_studios_items_are_its_data(read):
    tasks = [
        {"id": task, "text": text, "stars": task + by, "annotator": by, "annotation_id": 0, "lead_time": 1}
        for task, text in enumerate(["ant", "bee"])
        for by in range(2)
    ]
    assert read(json.dumps(tasks)).items == ("ant", "bee")
    assert read(json.dumps(tasks), item="id").items == ("0", "1")


def test_a_weighted_total_is_an_alternative_to_its_parts():
    sheets = SHEETS.assign(Endwert=(0.5 * SHEETS.p + 0.3 * SHEETS.q + 0.2 * SHEETS.r).round(1))
    assert [choice.options["score"] for choice in refusal(sheets).choices] == ["Endwert", "p,q,r"]


def test_measurements_in_different_units_get_no_command():
    rng = np.random.default_rng(0)
    sizes = {"kg": 70, "m": 1.7, "euros": 3000, "km": 12}
    table = pd.DataFrame({name: rng.normal(size, size / 9, 30).round(2) for name, size in sizes.items()})
    assert refusal(table.assign(town=[*"xyz"] * 10)).choices == ()


def test_a_form_in_any_language_whose_judges_each_meet_every_number():
    form = SHEETS.assign(item=np.tile([1, 2, 3, 4], 3)).set_axis(
        ["Судья", "Номер", "Идея", "Дело", "Речь"], axis=1
    )
    form.insert(0, "Время", TIME)
    [choice] = refusal(form).choices
    assert (choice.options["item"], choice.options["worker"]) == ("Номер", "Судья")


def test_a_grids_column_of_places_is_no_judge():
    marks = {
        "Ana": [8, 4, 5, 4, 2, 6],
        "Bo": [8, 6, 4, 4, 3, 2],
        "Cleo": [9, 7, 7, 5, 2, 2],
        "Platz": [1, 2, 3, 4, 6, 5],
    }
    ratings = cl.read_ratings(pd.DataFrame({"Entry": [*"uvwxyz"]} | marks))
    assert set(ratings.table["worker"]) == {"Ana", "Bo", "Cleo"} and "'Platz' (places)" in ratings.description


def test_a_dud_beside_a_favourite_is_still_on_the_scale(rows):
    assert len(rows("Judge,Otter,Lynx\nx,90,5\ny,80,10\nz,95,0\n")) == 6
