import base64
import io
from types import SimpleNamespace

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from PIL import Image

from crowdlib import notebook

CLAIM = {"claim": "A < B", "criterion": "ratio ≤ 1", "measured": "0.5 ± 0.1", "verdict": "reproduced"}


def line_plot():
    figure, axes = plt.subplots(figsize=(3, 2), facecolor="none")
    axes.plot([0, 1], [0, 1])
    return figure


def claim(record):
    return SimpleNamespace(as_dict=lambda: record)


def test_figure_is_closed_described_and_on_opaque_white(shown):
    figure = line_plot()
    notebook.show_figure(figure, "A rising\n    line")
    image = Image.open(io.BytesIO(base64.b64decode(shown[0].data["image/png"])))
    assert image.convert("RGBA").getpixel((0, 0)) == (255, 255, 255, 255)
    assert shown[0].kept == {"alt": "A rising line"}
    assert not plt.fignum_exists(figure.number)


def test_figure_needs_alt_text(shown):
    with pytest.raises(ValueError, match="alt must describe"):
        notebook.show_figure(line_plot(), " ")


def test_table_rounds_floats_only(shown):
    table = pd.DataFrame({"n": [123456, 2, 3, 4], "x": [12345.678, 1.23456e-7, -0.0, np.nan]})
    notebook.show_table(table)
    assert shown[0].kept["csv"] == "n,x\n123456,12350\n2,1.235e-07\n3,0\n4,\n"


def test_table_is_never_truncated(shown):
    table = pd.DataFrame(np.arange(3000).reshape(100, 30)).assign(note="long <text> " * 20 + "end")
    notebook.show_table(table, collapsed=False)
    assert [cell.text for cell in shown[0].page("td")] == list(map(str, table.to_numpy().flat))
    assert shown[0].page.details.has_attr("open")


@pytest.mark.parametrize(
    ("index", "csv"),
    [
        (pd.Index([7]), "x\n1\n"),
        (pd.Index([7], name="n"), "n,x\n7,1\n"),
        (pd.Index([1 / 3]), ",x\n0.3333,1\n"),
    ],
)
def test_table_shows_an_index_that_means_something(shown, index, csv):
    notebook.show_table(pd.DataFrame({"x": [1]}, index=index))
    assert shown[0].kept["csv"] == csv


def test_say_removes_the_indentation_of_code(shown):
    notebook.say("""
        The error is $p$.

        It falls.
    """)
    assert shown[0].data["text/markdown"].strip() == "The error is $p$.\n\nIt falls."


def test_claims_are_shown_and_kept(shown):
    notebook.show_claims([claim(CLAIM)])
    assert all(value in shown[0].page.text for value in CLAIM.values())
    assert shown[0].kept == {"claims": [CLAIM]}


@pytest.mark.parametrize(
    ("record", "message"), [(CLAIM | {"verdict": "yes"}, "got 'yes'"), ({"claim": "A"}, "lacks criterion")]
)
def test_malformed_claims_are_refused(shown, record, message):
    with pytest.raises(ValueError, match=message):
        notebook.show_claims([claim(record)])


def test_steps_start_on_the_first_frame(shown):
    captions = ['Round "1"', "Round <2>"]
    notebook.show_steps((line_plot() for _ in captions), captions)
    page = shown[0].page
    assert [frame.has_attr("hidden") for frame in page("figure")] == [False, True]
    assert [image["alt"] for image in page("img")] == [text.text for text in page("figcaption")] == captions
    assert page.input["max"] == "2"


def test_steps_need_a_caption_each(shown):
    with pytest.raises(ValueError, match="1 figures and 2 captions"):
        notebook.show_steps([line_plot()], ["one", "two"])


def test_a_half_does_not_round_by_its_last_bit(shown):
    notebook.show_table(pd.DataFrame({"x": [0.125 * (1 - 3e-16), 0.125, 0.125 * (1 + 3e-16)]}), digits=2)
    assert len(set(shown[0].kept["csv"].split()[1:])) == 1


def test_on_request_the_outputs_keep_vector_figures_and_exact_tables(shown, monkeypatch):
    monkeypatch.setenv("CROWDLIB_ORIGINALS", "1")
    notebook.show_figure(line_plot(), "A line")
    notebook.show_table(pd.DataFrame({"x": [1 / 3]}))
    pdf = base64.b64decode(shown[0].kept["pdf"])
    assert pdf.startswith(b"%PDF") and b"/Type3" not in pdf and "<svg" in shown[0].kept["svg"]
    assert shown[1].kept["csv"] == "x\n0.3333\n" and float(shown[1].kept["exact_csv"].split()[1]) == 1 / 3
