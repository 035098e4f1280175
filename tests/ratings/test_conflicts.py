"""Every cell of a list of conflicts is used or named, and a conflict is about the person."""

import json

import pandas as pd
import pytest

import crowdlib as cl

ITEMS = ["Heron", "Lynx", "Wren", "Design", "Doe, J."]
JUDGES = ["j1", "j2", "j3"]
SCORES = pd.DataFrame(
    [
        (judge, item, (7 * j + 3 * i) % 5 + i)
        for j, judge in enumerate(JUDGES)
        for i, item in enumerate(ITEMS)
    ],
    columns=["judge", "item", "score"],
)
BOTH = [("j1", "Wren"), ("j1", "Heron")]


@pytest.mark.parametrize(
    ("text", "pairs", "named"),
    [
        ("j1,Wren,Heron\n", BOTH, None),
        ("worker,item\nj1,Wren,Heron\nj2,Lynx\n", [*BOTH, ("j2", "Lynx")], None),
        ("judge,item 1,item 2\nj1,Wren,Heron\nj2,,Lynx\n", [*BOTH, ("j2", "Lynx")], None),
        ("Judge;Conflict 1;Conflict 2\nj1;Wren;Heron\n", BOTH, None),
        ("judge,entry,other entry,reason\nj1,Wren,Heron,Lynx\n", BOTH, "Lynx"),
        ('worker,item\nj1,"Wren, Heron,"\n', BOTH, None),
        ('worker,item\nj1,"Wren\nHeron"\n', BOTH, None),
        ("worker,item\nj1,Wren; Puffin; Heron\n", BOTH, "Puffin"),
        ('worker,item\nj1,"Wren, Doe, J., Heron"\n', [*BOTH, ("j1", "Doe, J.")], None),
        ('item,worker\nWren,"j1, j9",j3\n', [("j1", "Wren"), ("j3", "Wren")], "j9"),
        ("Wren,j1\nHeron,j1\n", BOTH, None),
        ("judge,home team,entry\nj1,Lynx,Wren\nj1,Lynx,Heron\n", BOTH, "Lynx"),
        ("judge,entry,lead judge\nj1,Wren,j2\nj1,Heron,j2\n", BOTH, "j2"),
        ("judge,1st item,2nd item,favourite item\nj1,Wren,Heron,Lynx\n", BOTH, "Lynx"),
        ("j1,Design\nj2,Wren\n", [("j1", "Design"), ("j2", "Wren")], None),
        ("worker,item\nj1,Wren\nj1,Heron\nj2,\n", BOTH, "j2"),
        ("Spring jury\nworker,item\nj1,Wren,Heron\n", BOTH, "Spring jury"),
        (json.dumps([{"worker": "j1", "items": ["Wren", "Heron"]}]), BOTH, None),
    ],
)
def test_every_cell_is_used_or_named(tmp_path, text, pairs, named):
    (path := tmp_path / "conflicts").write_text(text)
    ranking = cl.rank(SCORES, conflicts=path)
    kept = SCORES[[pair not in pairs for pair in zip(SCORES["judge"], SCORES["item"], strict=True)]]
    pd.testing.assert_frame_equal(ranking.items, cl.rank(kept).items)
    notes = [note for note in ranking.warnings if "not used" in note or "no part" in note]
    assert [repr(named) in note for note in notes] == ([True] if named else [])

    tasks = cl.plan_batch(None, ITEMS, 15, panel=[*JUDGES, "j4"], conflicts=path, rounds_left=1).tasks
    assert set(pairs).isdisjoint(zip(tasks["worker"], tasks["item"], strict=True))


def test_another_letter_case_in_a_list_is_refused_as_it_is_alone():
    with pytest.raises(ValueError, match="'wren' and 'Wren' seem to be the same"):
        cl.rank(SCORES, conflicts=[("j1", "Heron, wren")])


ROUNDS = pd.concat([SCORES.assign(round=1), SCORES.assign(round=2, score=SCORES["score"] - 1)])


@pytest.mark.parametrize("worker", ["judge,round", "round,judge"])
def test_a_conflict_holds_in_every_round(worker):
    ranking = cl.rank(ROUNDS, worker=worker, conflicts=[("j1", "Wren")])
    assert "Left out 2 scores given despite a conflict: 'j1 on Wren'." in ranking.warnings


def test_a_conflict_may_still_name_one_round():
    ranking = cl.rank(ROUNDS, worker="judge,round", conflicts=[("j1 / 2", "Wren")])
    assert ranking.items["scores"].sum() == len(ROUNDS) - 1


def test_a_members_scores_of_all_rounds_count_against_their_capacity():
    panel = {"j1": 10, "j2": 10, "j3": 11, "j4": 0}
    batch = cl.plan_batch(ROUNDS, [*ITEMS, "Late"], 100, worker="judge,round", panel=panel)
    assert batch.tasks[["worker", "item"]].to_numpy().tolist() == [["j3", "Late"]]


def test_an_absent_workers_number_is_not_taken_for_an_items():
    scores = SCORES.assign(judge=SCORES.index // 5, item=SCORES.index % 5)
    assert cl.rank(scores, conflicts=[(4, 1)]).items["scores"].sum() == len(scores)
