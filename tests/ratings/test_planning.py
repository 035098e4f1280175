import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import crowdlib as cl
from tests.simulated_ratings import adaptive_table, simulated_table


def scored(qualities, workers=4):
    rng = np.random.default_rng(0)
    rows = [
        (item, f"w{worker}", quality + rng.normal())
        for item, quality in qualities.items()
        for worker in range(workers)
    ]
    return pd.DataFrame(rows, columns=["item", "worker", "score"])


@pytest.mark.slow
@settings(derandomize=True, deadline=None, max_examples=25)
@given(
    st.integers(2, 25),
    st.integers(0, 60),
    st.integers(1, 9),
    st.integers(1, 5),
    st.sampled_from(["staged", "gka"]),
)
def test_whole_contests_keep_every_limit(items, spare, limit, rounds, algorithm):
    options = {"rounds": rounds, "max_per_worker": limit, "algorithm": algorithm}
    _, table, last = adaptive_table(np.random.default_rng(spare), items, items + spare, **options)
    assert last.status != "open"
    assert last.spent == len(table) <= items + spare
    assert table["item"].nunique() == items
    assert table["worker"].value_counts().max() <= limit
    assert not table.duplicated(["worker", "item"]).any()
    assert table["worker"].str.rpartition("-")[0].nunique() <= rounds


def test_the_first_batch_is_shuffled_and_overlaps():
    tasks = cl.plan_batch(None, range(100), 400).tasks
    assert tasks["item"].value_counts().value_counts().to_dict() == {1: 70, 2: 30}
    assert tasks["item"][:20].tolist() != sorted(tasks["item"][:20])
    assert tasks.equals(cl.plan_batch(None, range(100), 400).tasks)
    assert set(tasks["task"]).isdisjoint(cl.plan_batch(None, range(100), 400, seed=1).tasks["task"])


@pytest.mark.parametrize(("rounds", "each"), [(1, 14), (2, 7), (3, 5)])
def test_the_first_batch_takes_one_rounds_share_in_tasks_of_equal_size(rounds, each):
    tasks = cl.plan_batch(None, range(100), 1400, rounds_left=rounds).tasks
    assert set(tasks["item"].value_counts()) == {each}
    assert set(tasks["task"].value_counts()) == {20}


def test_a_field_that_the_scores_have_not_thinned_is_not_decided():
    table = simulated_table(np.random.default_rng(0), 100, 2, 10, quality_sd=0.1)[1]
    assert len(cl.plan_batch(table, range(100), 1400, rounds_left=1).tasks) > 1000


def test_no_new_worker_is_left_with_a_single_item():
    table = pd.concat([scored({"a": 10, "c": 0}, workers=40), scored({"b": 10}, workers=2)])
    assert cl.plan_batch(table, ["a", "b", "c"], 100, rounds_left=1).tasks["task"].value_counts().min() == 2


def test_after_one_score_each_the_best_are_scored_again():
    table = pd.DataFrame({"item": range(100), "worker": np.arange(100) % 5, "score": np.arange(100)})
    batch = cl.plan_batch(table, range(100), 400, lower_is_better=True)
    assert sorted(batch.tasks["item"].astype(int)) == list(range(30))


def test_only_close_rivals_are_asked_and_a_clear_lead_ends_it():
    close = cl.plan_batch(scored({"a": 20, "b": 20, "c": 0, "d": 1}), ["a", "b", "c", "d"], 100)
    assert set(close.tasks["item"]) == {"a", "b"}
    clear = cl.plan_batch(scored({"a": 20, "b": 10, "c": 0, "d": 1}), ["a", "b", "c", "d"], 100)
    assert (clear.status, clear.leader, clear.tasks.empty) == ("decided", "a", True)
    assert "a wins, with a probability of over 99%" in clear.message


@pytest.mark.parametrize(
    ("budget", "rounds_left", "status"),
    [(8, None, "budget spent"), (5, 3, "budget spent"), (99, 0, "no round left")],
)
def test_the_end_of_the_budget_or_the_rounds_names_a_winner(budget, rounds_left, status):
    batch = cl.plan_batch(scored({"a": 0, "b": 1}), ["a", "b"], budget, rounds_left=rounds_left)
    assert (batch.status, batch.leader, batch.tasks.empty) == (status, "b", True)


def test_a_late_item_reopens_a_decided_contest_beside_the_leader():
    batch = cl.plan_batch(scored({"a": 20, "b": 10, "c": 0}), ["a", "b", "c", "late"], 100)
    assert batch.tasks.groupby("task")["item"].agg(sorted).map(tuple).unique().tolist() == [("a", "late")]


def test_in_the_last_round_a_late_item_gets_a_fair_trial_and_without_one_it_cannot_win():
    table = scored({"a": 1, "b": 1, "c": 0})
    assert (
        cl.plan_batch(table, ["a", "b", "c", "late"], 200, rounds_left=1).tasks["item"] == "late"
    ).sum() > 5
    assert cl.plan_batch(scored({"a": 9, "b": 8, "c": 0}), ["c", "late"], 12).leader == "c"


def test_one_lost_score_does_not_repeat_the_opening():
    tasks = cl.plan_batch(None, range(30), 600).tasks
    table = tasks.assign(score=tasks["item"].astype(int) + np.random.default_rng(0).normal(size=len(tasks)))
    assert cl.plan_batch(table[1:], range(30), 600, rounds_left=1).tasks["item"].nunique() < 10


def test_a_task_that_never_came_back_costs_nothing_and_is_made_up():
    first = cl.plan_batch(None, range(60), 200).tasks.assign(score=np.random.default_rng(0).normal(size=90))
    lost = first["task"] == first["task"][0]
    second = cl.plan_batch(first.assign(score=first["score"].mask(lost)), range(60), 200)
    assert second.spent == 90 - lost.sum()
    assert set(second.tasks["item"]) >= set(first["item"]) - set(first["item"][~lost])
    assert set(second.tasks["task"]).isdisjoint(first["task"])


def test_a_returning_workers_repeats_are_paid_for_but_are_no_overlap():
    once = scored({"a": 0, "b": 9, "c": 1}, workers=1)
    batch = cl.plan_batch(pd.concat([once] * 5), ["a", "b", "c"], 100)
    assert (batch.status, batch.spent) == ("open", 15)


def test_a_withdrawn_item_cannot_win():
    batch = cl.plan_batch(scored({"a": 40, "b": 20, "c": 0}), ["b", "c"], 100)
    assert (batch.status, batch.leader) == ("decided", "b")
    assert "unable to win: 'a'" in batch.warnings[0]


def test_equal_scores_keep_everything_in_the_race():
    table = scored({"a": 0, "b": 0, "c": 0}).assign(score=3)
    assert set(cl.plan_batch(table, ["a", "b", "c"], 100).tasks["item"]) == {"a", "b", "c"}


def test_careless_workers_do_not_keep_a_contest_open():
    table = simulated_table(np.random.default_rng(0), 40, 20, 30, 3, careless=0.3)[1]
    plain, weighed = (
        cl.plan_batch(table, range(40), 2000, worker_noise=each).tasks["item"].nunique()
        for each in (False, True)
    )
    assert weighed < plain


@pytest.mark.parametrize(
    ("table", "items", "options", "message"),
    [
        (None, ["a", "b"], {"budget": 1, "min_scores": 1}, "one score for each"),
        (None, ["a", "a"], {}, "repeat"),
        (scored({"a": 1, "b": 2}), ["A", "b"], {}, "spell them alike"),
        (None, [], {}, "at least one"),
        (None, "items.txt", {}, "list of ids"),
        (None, ["a", "b"], {"rounds_left": 0}, "rounds_left"),
        (scored({"007": 1, "008": 2}), ["7", "8"], {}, "none of the rated items"),
    ],
)
def test_impossible_plans_name_their_cause(table, items, options, message):
    with pytest.raises(ValueError, match=message):
        cl.plan_batch(table, items, **{"budget": 50} | options)
