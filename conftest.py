"""Configure nbval, so that plain ``pytest --nbval notebooks`` needs no options, and group parallel tests."""

import os
from collections.abc import Generator
from typing import Any

import pytest

from book.builder import stopping

_DEAR_FIXTURES = frozenset({"browser", "site", "cluster", "wheel", "turkle", "_refreshed"})


def pytest_configure(config: pytest.Config) -> None:
    if config.getoption("nbval", False):
        config.option.nbval_current_env = not config.option.nbval_kernel_name
        os.environ.pop("MPLBACKEND", None)  # any backend but the kernel's own drops figures
        os.environ.pop("CROWDLIB_ORIGINALS", None)  # those are never stored
        stopping.leave_nothing_running()


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(config: pytest.Config, items: list[pytest.Item]) -> None:
    """A notebook's cells run in one process, and so do tests that share something dear to set up."""
    for item in items:
        if item.path.suffix == ".ipynb":
            item.add_marker("slow")
            group = item.path.stem
        else:
            shared = _DEAR_FIXTURES.intersection(getattr(item, "fixturenames", ()))
            group = "site" if "browser" in shared else min(shared, default="")
        if group and config.pluginmanager.hasplugin("xdist"):
            item.add_marker(pytest.mark.xdist_group(group))


def pytest_collectstart(collector: Any) -> None:
    if collector.path.suffix == ".ipynb":
        # Progress bars and warnings are never stored, and a stepper's pixels differ between machines.
        collector.skip_compare += ("stderr",)
        collector.sanitize_patterns[r"data:image/png;base64,[\w+/=]+"] = "IMAGE"


@pytest.hookimpl(wrapper=True)
def pytest_runtest_call(item: Any) -> Generator[None, None, None]:
    """Once nbval has run a cell, check what it skips, and word a difference between tables better."""
    if item.path.suffix != ".ipynb":
        return (yield)
    from nbval.plugin import NbCellError

    from tests.stored_outputs import differences

    failure = None
    try:
        yield
    except NbCellError as error:
        if str(error) != "Cell outputs differ":
            raise
        failure = error
    if item.options["check"] and (found := differences(item.cell, item.test_outputs)):
        advice = f"If this run is right, store it with `make refresh FIG={item.path.stem}`."
        item.raise_cell_error("Cell outputs differ", "\n".join([*found, advice]))
    if failure:
        raise failure
