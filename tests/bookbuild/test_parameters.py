import math

import pytest
from nbformat.v4 import new_code_cell, new_notebook

from book.builder import BuildError, parameters

CELL = """\
label = "σ"; trials = 100  # at gap = 1
noise_sd: float = 1.0
thresholds = [
    0.1,
    0.01,
]  # π_th
sizes = [4, 8]
pairs = [(1, 0.5)]
names = ["gka"]
bias = False
limit: int | None = None"""


def notebook(source=CELL):
    return new_notebook(cells=[new_code_cell(source, metadata={"tags": ["parameters"]})])


def parse(text):
    return parameters.parse(text, parameters.defaults(notebook()))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("", {}),
        ("sizes=[]", {"sizes": []}),
        ("trials=1e4 noise_sd=2", {"trials": 10000, "noise_sd": 2.0}),
        ("thresholds=[0.1,1e-3] sizes=[2]", {"thresholds": [0.1, 0.001], "sizes": [2]}),
        (" thresholds = [1, 1e-3]  bias=true ", {"thresholds": [1.0, 0.001], "bias": True}),
        ("names=[gke, 'gra'] label=12", {"names": ["gke", "gra"], "label": "12"}),
        ("label='a b=c' limit=4", {"label": "a b=c", "limit": 4}),
        ("pairs=[[2, 0.1], [3, 1]]", {"pairs": [(2.0, 0.1), (3.0, 1.0)]}),
        ("noise_sd=inf limit=none", {"noise_sd": math.inf, "limit": None}),
    ],
)
def test_values_work_as_typed(text, expected):
    assert repr(parse(text)) == repr(expected)  # repr tells 2 from 2.0


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("trails=5", "no parameter 'trails'"),
        ("trials", "expected name=value"),
        ("trials=5 6", "expected name=value"),
        ("trials=1 trials=2", "given twice"),
        ("trials=2.5", "trials must be a whole number"),
        ("trials=true", "trials must be a whole number"),
        ("noise_sd=nan", "noise_sd must be a number"),
        ("bias=1", "bias must be true or false"),
        ("sizes=4", "sizes must be a .*list"),
        ("sizes=[4, 0.5]", "each element a whole number"),
        ("thresholds=[0.1,low]", "each element a number"),
        ("thresholds=[0.1", "thresholds must be"),
    ],
)
def test_mistakes_are_refused_with_the_valid_names(text, message):
    with pytest.raises(BuildError, match=message) as error:
        parse(text)
    assert "trials = 100  (a whole number)" in str(error.value)


def test_values_replace_the_defaults_in_place():
    changed = parameters.apply(notebook(), {"trials": 7, "thresholds": [0.5]})
    expected = CELL.replace("100", "7").replace("[\n    0.1,\n    0.01,\n]", "[0.5]")
    assert [cell.source for cell in changed.cells] == [expected]


def test_infinity_survives_being_written():
    changed = parameters.apply(notebook(), {"thresholds": [math.inf]})
    assert parameters.defaults(changed)["thresholds"] == [math.inf]


@pytest.mark.parametrize("line", ["budget = 4 * items", "import math"])
def test_the_cell_holds_only_literals(line):
    with pytest.raises(BuildError, match="plain literal") as error:
        parameters.defaults(notebook(f"items = 4\n{line}"))
    assert line in str(error.value)
