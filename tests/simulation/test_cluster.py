import json
import multiprocessing
import socket
import sys
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from distributed import Client

import crowdlib as cl
from book.builder import notebooks, parameters
from book.builder.execute import execute, running_kernel
from crowdlib.cli import main
from crowdlib.simulation._kernel.plan import Plan
from tests.dask_cluster import loopback_cluster
from tests.examples import assert_examples_print_what_is_shown

pytestmark = pytest.mark.slow

SCENARIO = cl.Scenario.gaussian(256, 3, bias_sd=1, max_per_worker=16)
ALGORITHM = cl.GKA(0.1, budget_per_item=2)
COMMAND = "simulate --algorithm gka --items 16 --gap-over-noise 2 --threshold 0.1 0.01 --json"


def tables(notebook):
    outputs = [output for cell in notebooks.code_cells(notebook) for output in cell.outputs]
    return [
        each.data["text/plain"] for each in outputs if "csv" in each.get("metadata", {}).get("crowdlib", {})
    ]


def tasks_done(client):
    return sum(client.run(lambda dask_worker: dask_worker.state.executed_count, on_error="ignore").values())


def test_a_client_and_an_address_give_the_local_numbers(cluster):
    options = {"trials": 5000, "max_trials": 20_000, "min_errors": 1000}
    local = cl.sweep(SCENARIO, ALGORITHM, [0.3, 0.1], **options)
    with Client(cluster.address, set_as_default=False) as client:
        before = tasks_done(client)
        assert cl.sweep(SCENARIO, ALGORITHM, [0.3, 0.1], executor=client, **options).equals(local)
        assert tasks_done(client) > before
    assert cl.sweep(SCENARIO, ALGORITHM, [0.3, 0.1], scheduler=cluster.address, **options).equals(local)


@pytest.mark.parametrize("scenario", [SCENARIO, cl.Scenario.spaced(256, 1)], ids=["gaussian", "spaced"])
def test_the_conditional_estimator_gives_the_local_numbers(cluster, scenario):
    local, far = (
        cl.sweep(scenario, ALGORITHM, [0.1], trials=5000, estimator="conditional", scheduler=address)
        for address in ("", cluster.address)
    )
    assert far.equals(local) and local.jackknife
    np.testing.assert_equal(far.jackknife, local.jackknife)


def test_a_rule_of_your_own_travels_to_the_workers(cluster):
    scenario, own = (
        cl.Scenario.spaced(5, 1),
        cl.Greedy(0.1, allocation=lambda fitness, left: 2 * (fitness > 0.1)),
    )
    assert cl.simulate(scenario, own, trials=50, scheduler=cluster.address) == cl.simulate(
        scenario, own, trials=50
    )


def test_the_command_line_gives_the_local_numbers(cluster, capsys):
    outputs = []
    for extra in ([], ["--scheduler", cluster.address]):
        assert main(COMMAND.split() + extra) == 0
        outputs.append(json.loads(capsys.readouterr().out))
    assert outputs[0] == outputs[1]


def test_the_manuals_examples_run(cluster, capsys):
    page = (Path(__file__).parents[2] / "book/cluster.md").read_text(encoding="utf-8")
    assert_examples_print_what_is_shown(page.replace("tcp://127.0.0.1:8786", cluster.address), capsys)


def test_a_notebook_gives_its_stored_numbers(cluster):
    path = Path(__file__).parents[2] / "notebooks/quantizer.ipynb"
    stored = notebooks.read(path)
    with Client(cluster.address, set_as_default=False) as client, running_kernel(path.parent) as kernel:
        before = tasks_done(client)
        executed = execute(parameters.apply(stored, {"scheduler": cluster.address}), path, kernel)
        assert tasks_done(client) > before
    assert tables(executed) == tables(stored) != []


def test_a_worker_that_dies_in_mid_run_changes_no_number():
    local = cl.simulate(SCENARIO, ALGORITHM, trials=80_000)
    with (
        loopback_cluster() as own,
        Client(own.address, set_as_default=False) as client,
        ThreadPoolExecutor(1) as pool,
    ):
        running = pool.submit(cl.simulate, SCENARIO, ALGORITHM, trials=80_000, scheduler=own.address)
        while tasks_done(client) < 4 and not running.done():
            time.sleep(0.05)
        assert not running.done()
        own.workers[0].kill()
        assert running.result(timeout=300) == local


def test_a_scheduler_without_workers_is_not_waited_for_for_ever(monkeypatch):
    monkeypatch.setattr("crowdlib.simulation.cluster._WORKER_SECONDS", 0.5)
    with loopback_cluster(workers=0) as empty, pytest.raises(ConnectionError, match="dask worker"):
        cl.simulate(SCENARIO, ALGORITHM, scheduler=empty.address)


def test_a_port_where_nothing_listens_is_one_clear_line(capsys):
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{reserved.getsockname()[1]}"
        assert main([*COMMAND.split(), "--scheduler", address]) == 2
    [line] = capsys.readouterr().err.splitlines()
    assert f"no Dask scheduler answers at {address}" in line


def test_without_dask_the_message_has_the_command_that_installs_it(monkeypatch, capsys):
    monkeypatch.setitem(sys.modules, "distributed", None)
    assert main([*COMMAND.split(), "--scheduler", "tcp://127.0.0.1:0"]) == 2
    assert 'pip install ".[cluster]"' in capsys.readouterr().err


def test_any_executor_gives_the_local_numbers():
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as pool:
        assert cl.simulate(SCENARIO, ALGORITHM, executor=pool) == cl.simulate(SCENARIO, ALGORITHM)


def test_a_worker_with_other_code_refuses():
    with pytest.raises(ValueError, match="another version"):
        replace(Plan.of(SCENARIO, ALGORITHM), digest="other").run(1, np.random.SeedSequence(0))
