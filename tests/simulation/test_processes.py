"""A user's own code behaves in other processes as it does in this one."""

import importlib
import math
import pickle
import random
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from scipy import stats

import crowdlib as cl

CLEAR = cl.GivenQualities([0, 100])
MODULE = """
import functools
import threading
import crowdlib as cl

LOCK = threading.Lock()
{decorator}
def sign():
    return -1

class Mine(cl.Crowd):
    def score(self, qualities, rng):
        {statement}
        return sign() * qualities
"""


@pytest.fixture
def source(tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr("sys.dont_write_bytecode", True)
    yield tmp_path / "my_crowd.py"
    sys.modules.pop("my_crowd", None)


def error_in_processes(module):
    return cl.simulate(cl.Scenario(CLEAR, module.Mine()), cl.Uniform(1), trials=80, jobs=2).error


@pytest.mark.slow
def test_an_edit_counts_once_the_module_is_reloaded_and_not_before(source):
    source.write_text(MODULE.format(decorator="", statement=""))
    module = importlib.import_module("my_crowd")
    assert error_in_processes(module) == 1
    source.write_text(source.read_text().replace("-1", "1"))
    assert error_in_processes(module) == 1
    assert error_in_processes(importlib.reload(module)) == 0


@pytest.mark.slow
@pytest.mark.parametrize(("decorator", "statement"), [("@functools.cache", ""), ("", "LOCK.locked()")])
def test_a_reload_also_reaches_code_that_the_processes_must_import(source, decorator, statement, capsys):
    source.write_text(MODULE.format(decorator=decorator, statement=statement))
    module = importlib.import_module("my_crowd")
    assert error_in_processes(module) == 1
    source.write_text(source.read_text().replace("-1", "1"))
    assert error_in_processes(importlib.reload(module)) == 0
    assert "cannot be used" not in capsys.readouterr().err


class Copying(ThreadPoolExecutor):
    """Sends each task as a cluster would, without the time that one takes to start."""

    def submit(self, *task):
        return super().submit(*pickle.loads(pickle.dumps(task)))


class IgnoresRng(cl.Crowd):
    def __init__(self, draw):
        super().__init__()
        self.draw = draw

    def draw_noise(self, size, rng):
        return np.array([self.draw() for _ in range(size)])


def assert_finds_the_true_error(draw, **where):
    """Chunks of ten trials that all drew alike would give a multiple of 0.1, and the truth is 0.25."""
    gap = -math.sqrt(2) * stats.norm.ppf(0.25)
    scenario = cl.Scenario(cl.GivenQualities([0, gap]), IgnoresRng(draw))
    result = cl.simulate(scenario, cl.Uniform(1), trials=1000, **where)
    assert result.error_low < 0.25 < result.error_high


@pytest.mark.slow
def test_a_frozen_distribution_draws_anew_in_each_chunk():
    assert_finds_the_true_error(stats.norm().rvs, jobs=2)


@pytest.mark.parametrize(
    "draw",
    [stats.norm().rvs, np.random.default_rng(0).normal, random.Random(0).gauss],
    ids=lambda f: f.__name__,
)
def test_so_does_any_generator_on_an_executor(draw):
    with Copying(1) as executor:
        assert_finds_the_true_error(draw, executor=executor)
