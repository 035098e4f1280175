"""The book's notebooks: their shape, what they store, and what they say with other parameters."""

import ast
import io
import json
import re
from html import escape
from pathlib import Path

import nbformat
import pandas as pd
import pytest
from matplotlib.text import Text

from book.builder import notebooks, parameters
from book.builder.report import TOPICS, claim_outputs, headlines, markdown
from crowdlib.claims._cards import VERDICT_HERE
from crowdlib.study._settings import in_the_book

FOLDER = Path(__file__).parents[1] / "notebooks"
PATHS = {path.stem: path for path in sorted(FOLDER.glob("*.ipynb"))}
SWEEP_FIGURES = [name for name in PATHS if "fig03" <= name < "fig17"]
OTHER_SIZES = {"items": 37, "item_counts": [37], "workers": 37, "qualities": [0.0, 3.7]}
HARD = {"quality_sd": 0.5, "bias_sd": 0.0, "max_budget_per_item": 8.0}
SIMULATES = re.compile(r"cl\.(sweep|simulate\(|best_threshold)|\.curve\(|study\.simulate\(")


def stored(name):
    return notebooks.read(PATHS[name])


def verdicts(notebook):
    return [claim.verdict for output in claim_outputs(notebook) for claim in output.metadata.crowdlib.claims]


def tables(notebook):
    outputs = [output for cell in notebooks.code_cells(notebook) for output in cell.outputs]
    found = [output.get("metadata", {}).get("crowdlib", {}).get("csv") for output in outputs]
    return [pd.read_csv(io.StringIO(text)) for text in found if text and text.strip()]


def drawn_points(name):
    [table] = tables(stored(name))
    return table[table["in_figure"]] if "in_figure" in table else table


def prose(notebook):
    """The Markdown of the cells and of their outputs."""
    computed = [output.get("data", {}).get("text/markdown", "") for output in notebooks.outputs(notebook)]
    return "\n".join([*(cell.source for cell in notebook.cells if cell.cell_type == "markdown"), *computed])


def few_trials(defaults, most):
    """A notebook whose trials are dear has few of them, and gets fewer here too."""
    return min(most, max(defaults.get("trials", 0) // 30, 2))


def run_here(notebook, monkeypatch):
    """A notebook that holds the new outputs, and the variables. A kernel would double the time."""
    code = "\n".join(each.source for each in notebooks.code_cells(notebook))
    cell = nbformat.v4.new_code_cell(code)

    def publish(data, metadata=None):
        cell.outputs.append(nbformat.v4.new_output("display_data", data, metadata=metadata or {}))

    monkeypatch.setattr("crowdlib.notebook.publish_display_data", publish)
    for fineness in ("_FIGURE_DPI", "_FRAME_DPI"):  # nobody sees these pixels
        monkeypatch.setattr(f"crowdlib.notebook.{fineness}", 30)
    monkeypatch.chdir(FOLDER)
    variables = {"__name__": "__main__"}
    exec(code, variables)
    return nbformat.v4.new_notebook(cells=[cell]), variables


@pytest.mark.slow
@pytest.mark.parametrize("name", PATHS)
def test_a_hard_contest_of_another_size_with_few_trials_and_lists_of_one(name, monkeypatch):
    notebook = stored(name)
    defaults = parameters.defaults(notebook)
    values = {key: value[:1] for key, value in defaults.items() if isinstance(value, list)}
    values |= {key: value for key, value in (OTHER_SIZES | HARD).items() if key in defaults} | {"seed": 7}
    if "trials" in defaults:
        # 200 trials are enough for the search for a budget to start, and 8 scores too few for it to succeed.
        # The posterior's page refuses fewer.
        needs_more = name in ("choosing_the_threshold", "posterior")
        values["trials"] = 200 if needs_more else few_trials(defaults, 60)

    executed, variables = run_here(parameters.apply(notebook, values), monkeypatch)

    texts = variables["figure"].findobj(Text) if "figure" in variables else []
    labels = " ".join(text.get_text() for text in texts)
    assert len(tables(executed)) > 0 or not tables(notebook)
    assert "N = 256" not in labels
    if name.startswith("fig") and name != "fig01_one_run":
        assert " = 37" in labels
    for table in tables(executed):
        if "trials" in table:
            assert table["trials"].min() <= 5 * 60 * defaults.get("rare_boost", 1)
    assert name != "choosing_the_threshold" or variables["out_of_reach"]

    notice, *others = notebooks.outputs(executed)
    changes = {key: [defaults[key], value] for key, value in values.items() if value != defaults[key]}
    assert notebooks.kept(notice)["changes"] == changes
    assert not {"reproduced", "not reproduced"} & set(verdicts(executed))
    for caption in (each for each in others if notebooks.kept(each).get("caption")):
        assert not re.search(r"\bnan\b", caption.data["text/markdown"])


@pytest.mark.slow
@pytest.mark.parametrize("name", [name for name in PATHS if set(verdicts(stored(name))) - {"reproduced"}])
def test_too_few_trials_give_undecided_and_never_another_verdict(name, monkeypatch):
    """On the pages with a claim that is near its mark, or on the wrong side of it."""
    notebook = stored(name)
    for function in ("say", "show_table", "show_figure"):
        monkeypatch.setattr(f"crowdlib.notebook.{function}", lambda *arguments, **options: None)
    values = {"trials": 20} | ({"rare_boost": 1} if "rare_boost" in parameters.defaults(notebook) else {})

    executed, _ = run_here(parameters.apply(notebook, values), monkeypatch)

    for verdict, full_verdict in zip(verdicts(executed), verdicts(notebook), strict=True):
        assert verdict in ("undecided", VERDICT_HERE.get(full_verdict, full_verdict))


@pytest.mark.parametrize("name", SWEEP_FIGURES)
def test_every_stored_point_is_an_estimate_and_common_errors_are_precise(name):
    table = drawn_points(name)
    relative_se = (table["error_high"] - table["error_low"]) / 3.92 / table["error"]
    assert relative_se.max() < 0.5
    assert relative_se[table["error"] >= 1e-3].max() < 0.12  # 10%, and the interval's allowance for the tail


@pytest.mark.parametrize("name", SWEEP_FIGURES)
def test_every_curve_has_nine_thresholds_and_shows_its_minimum_or_reaches_1e_7(name):
    table = drawn_points(name)
    labels = list(table.columns[: table.columns.get_loc("threshold")])
    for label, curve in table.dropna(subset="threshold").groupby(labels, dropna=False):
        assert len(curve) >= 9, label
        turns_back = curve["error"].idxmin() != curve["threshold"].idxmin()
        at_its_floor = curve[["exhausted", "capped"]].max(axis=None) > 0.01
        assert turns_back or at_its_floor or curve["error_low"].min() <= 1e-7, label


@pytest.mark.parametrize("name", PATHS)
def test_every_figure_has_a_numbered_caption_and_every_exercise_a_solution(name):
    notebook = stored(name)
    outputs = [output for cell in notebooks.code_cells(notebook) for output in cell.outputs]
    for place, output in enumerate(outputs):
        if "image/png" in output.get("data", {}):
            assert re.match(r"\*\*Figure [A-Z]?\d+\.\*\* \w", outputs[place + 1].data["text/markdown"])
    exercises = [place for place, cell in enumerate(notebook.cells) if cell.source.startswith("## Exercise")]
    assert exercises or name == "intro"
    for place in exercises:
        assert "solution" in notebook.cells[place + 1].metadata.tags and notebook.cells[place + 1].outputs


@pytest.mark.parametrize("name", PATHS)
def test_every_simulation_goes_to_the_notebooks_scheduler(name):
    notebook = stored(name)
    code = "\n".join(cell.source for cell in notebooks.code_cells(notebook))
    simulates = bool(SIMULATES.search(code))
    assert ("scheduler" in parameters.defaults(notebook)) == ("scheduler=scheduler" in code) == simulates


@pytest.mark.parametrize("name", PATHS)
def test_the_stored_run_has_the_books_settings_and_a_page_that_knows_them(name):
    notebook = stored(name)
    cells = notebooks.code_cells(notebook)
    [place] = [place for place, cell in enumerate(cells) if "parameters" in notebooks.tags(cell)]
    assert cells[place + 1].source == f'page = Page("{name}", globals())'
    assert json.dumps(parameters.defaults(notebook)) == json.dumps(in_the_book(name))
    assert "Written for the book's settings" not in prose(notebook)


@pytest.mark.parametrize("name", PATHS)
def test_a_notebook_is_plain_markdown_whose_links_lead_somewhere(name):
    text = prose(stored(name))
    assert not re.findall(r"\{[a-z:]+\}`|(?:```|:::)\{", text)
    targets = re.findall(r"\]\((?!https?:)([^)#]+)[^)]*\)", text)
    assert "../book/install.md" in targets
    assert [target for target in targets if not (FOLDER / target).exists()] == []


@pytest.mark.parametrize("name", PATHS)
def test_a_fold_has_a_name_and_hides_no_simulation(name):
    """It may define a function that simulates, for a visible cell to call."""
    for cell in notebooks.code_cells(stored(name)):
        if "hide-input" in notebooks.tags(cell):
            assert cell.source.startswith("# ")
            statements = [each for each in ast.parse(cell.source).body if type(each) is not ast.FunctionDef]
            assert not SIMULATES.search("\n".join(map(ast.unparse, statements)))


def test_every_failed_claim_has_a_cause_and_the_report_holds_them_all():
    book = {name: stored(name) for name in PATHS}
    claims = [
        claim
        for each in book.values()
        for output in claim_outputs(each)
        for claim in output.metadata.crowdlib.claims
    ]
    failing = [claim for claim in claims if claim.verdict in ("not reproduced", "depends")]
    assert [claim.claim for claim in failing if not claim.cause] == []
    assert all(claim.section and claim.wording for claim in claims)
    report = markdown(book)
    discrepancies, findings = report.split("## Adapting takes fewer scores")
    assert discrepancies.count('class="crowdlib-claim"') == len(failing)
    assert findings.count('class="crowdlib-claim"') == len(claims)
    assert all(escape(claim.claim) in discrepancies for claim in failing)
    assert all(claim.topic in TOPICS for claim in claims)
    assert f"leaves {sum(claim.verdict == 'undecided' for claim in claims)} **undecided**" in report


def test_the_findings_are_few_and_each_has_one_number_and_a_link():
    findings = headlines({name: stored(name) for name in PATHS}, "report.md", "").splitlines()
    assert 5 <= len(findings) <= 6
    for finding in findings:
        sentence, link = finding.split(" ([")
        assert len(re.findall(r"\d[\d.]*", sentence)) == 1, sentence
        assert re.search(r"\.(md|ipynb)(#[\w-]+)?\)\)$", link)


def test_the_main_findings_are_not_said_to_hold_where_their_claims_do_not():
    book = {name: stored(name) for name in PATHS}
    assert "main findings hold" in headlines(book, "", "")
    for name in ("fig10_bias", "fig11_batch_size"):
        for output in claim_outputs(book[name]):
            for claim in output.metadata.crowdlib.claims:
                claim.verdict = "undecided"
    assert "does not confirm" in headlines(book, "", "")
