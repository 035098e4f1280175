"""The book's cache of points changes no number, and simulates each point once."""

import time
from concurrent.futures import ThreadPoolExecutor

import nbformat
import numpy as np
import pytest

import crowdlib as cl
from book.builder.execute import execute
from book.builder.shared_points import cache_points, share_between_kernels
from crowdlib.simulation import monte_carlo

SPACED, GAUSSIAN = cl.Scenario.spaced(4, 1), cl.Scenario.gaussian(4, 2)
QUICK = {"trials": 10, "estimator": "conditional", "compiled": False}


@pytest.fixture
def runs(monkeypatch):
    """A list that grows with each real simulation. The cache is taken off again after the test."""
    calls = []
    run_trials = monte_carlo.run_trials

    def counted(*arguments):
        calls.append(arguments)
        time.sleep(0.02)
        return run_trials(*arguments)

    monkeypatch.setattr(monte_carlo, "run_trials", counted)
    return calls


def test_a_point_that_two_notebooks_want_at_once_is_simulated_once(tmp_path, runs):
    cache_points(str(tmp_path))
    with ThreadPoolExecutor(2) as pool:
        one, other = pool.map(lambda _: cl.simulate(SPACED, cl.GKA(0.2), **QUICK), range(2))
    assert one == other and len(runs) == 1


def test_a_point_is_shared_only_between_sweeps_that_are_alike(tmp_path, runs):
    settings = [(SPACED, cl.GKA(), 0), (SPACED, cl.GKA(), 1), (SPACED, cl.GRA(), 0), (GAUSSIAN, cl.GKA(), 0)]

    def sweeps():
        return [cl.sweep(*each, [0.3, 0.2], seed=seed, **QUICK).to_dict() for *each, seed in settings]

    alone = sweeps()
    runs.clear()
    cache_points(str(tmp_path))
    assert sweeps() == alone == sweeps()
    assert len(runs) == 8


def test_two_models_that_print_alike_are_not_mixed_up(tmp_path, runs):
    def errors(sign):
        class Signed(cl.Quantizer):
            def __call__(self, answers):
                return sign * np.asarray(answers)

        scenario = cl.Scenario(cl.GivenQualities([0, 50]), cl.Crowd(quantizer=Signed([0, 50])))
        return cl.sweep_budgets(scenario, cl.Uniform(), [1], **QUICK)["errors"][0]

    cache_points(str(tmp_path))
    assert (errors(1), errors(-1)) == (0, 10)


@pytest.mark.slow
def test_a_kernel_starts_with_the_cache(tmp_path, monkeypatch):
    """IPython ignores a start-up script that fails, and the book would merely get slower."""
    monkeypatch.setenv("PYTHONSTARTUP", "")  # so that it is restored
    share_between_kernels(str(tmp_path))
    source = f"import crowdlib as cl\ncl.sweep(cl.Scenario.spaced(4, 1), cl.GKA(), [0.3, 0.2], **{QUICK})"
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(source)])
    notebook.metadata.language_info = {"name": "python"}
    execute(notebook, tmp_path / "demo.ipynb")
    assert len(list(tmp_path.glob("*.lock"))) == 2
