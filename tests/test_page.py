"""A page knows the book's settings, and says what is true of a run with others."""

import json

import matplotlib.pyplot as plt
import numpy as np
import pytest

from crowdlib.claims import LARGER, Check, Claim, Measured
from crowdlib.study import Page

BOOK = {"trials": 100, "threshold": 0.1, "counts": [4, 16], "tight": False, "scheduler": ""}


@pytest.fixture(autouse=True)
def book(tmp_path, monkeypatch):
    path = tmp_path / "book_settings.json"
    path.write_text(json.dumps({"fig07_example": BOOK}))
    monkeypatch.setattr("crowdlib.study._settings._BOOK_SETTINGS", path)


def page(**changes):
    return Page("fig07_example", BOOK | changes)


def texts(shown):
    return [output.data.get("text/markdown") for output in shown]


@pytest.mark.parametrize(
    ("name", "given", "meant"),
    [
        ("trials", "2e3", 2000),
        ("trials", 2000.0, 2000),
        ("trials", np.int64(7), 7),
        ("threshold", "1e-4", 1e-4),
        ("threshold", 0, 0.0),
        ("counts", "[8,32]", [8, 32]),
        ("counts", ["1e1", 3.0], [10, 3]),
        ("counts", range(2, 4), [2, 3]),
        ("tight", "true", True),
        ("scheduler", "tcp://cluster:8786", "tcp://cluster:8786"),
    ],
)
def test_a_parameter_takes_the_type_that_it_has_in_the_book(shown, name, given, meant):
    variables = BOOK | {name: given}
    Page("fig07_example", variables)
    assert repr(variables[name]) == repr(meant)


@pytest.mark.parametrize(
    ("name", "given", "form"),
    [
        ("trials", 2.5, "a whole number.*100"),
        ("trials", True, "a whole number"),
        ("threshold", "nan", "a number"),
        ("threshold", "low", "a number"),
        ("counts", 8, r"list.*\[4,16\]"),
        ("tight", 1, "true or false"),
    ],
)
def test_a_wrong_value_is_refused_with_the_form_that_works(name, given, form):
    with pytest.raises(ValueError, match=f"{name} must be .*{form}"):
        page(**{name: given})


def test_a_name_that_papermill_injects_in_vain_is_refused():
    with pytest.raises(ValueError, match=r"no parameter 'trails'.*trials"):
        page(In=["", "# Parameters\ntrails = 5\n", "page = Page(...)"])


def test_a_rerun_opens_with_what_changed_and_the_command_that_repeats_it(shown):
    page(counts="[8, 32]", trials=100.0, scheduler="elsewhere")
    notice, command = texts(shown)
    assert notice.count("| `") == 3 and "| `counts` | `[4, 16]` | `[8, 32]` |" in notice
    assert 'make figure FIG=07 PARAMS="counts=[8,32]"' in command


def test_only_a_rerun_marks_what_was_written_for_the_book(shown):
    for each in (page(), page(trials=5)):
        shown.clear()
        each.say("It is 3.", remark="That is a lot.")
        each.show_figure(plt.figure(figsize=(1, 1)), alt="A line.", finding="It rises.", key="Up is good.")
        sentence, _, caption = texts(shown)
        if each.changes:
            assert sentence == "It is 3. [Written for the book's settings: That is a lot.]"
            assert caption.endswith("A line. Up is good. [Written for the book's settings: It rises.]")
        else:
            assert (sentence, caption) == ("It is 3. That is a lot.", "**Figure 7.** It rises. Up is good.")


@pytest.mark.parametrize(
    ("ratio", "in_the_book", "on_a_rerun"),
    [(2, "reproduced", "holds here"), (0.5, "not reproduced", "does not hold here")],
)
def test_a_rerun_reproduces_nothing(shown, ratio, in_the_book, on_a_rerun):
    check = Check("A over B", Measured(ratio, 0.9 * ratio, 1.1 * ratio), LARGER)
    claim = Claim.from_checks("A is worse.", [check], section="1", wording="worse")
    page().show_claims([claim])
    assert shown[-1].kept["claims"][0]["verdict"] == in_the_book
    page(trials=5).show_claims([claim])
    assert shown[-1].kept["claims"][0]["verdict"] == on_a_rerun
    assert "reproduced" not in str(shown[-1].data)
