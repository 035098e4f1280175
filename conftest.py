"""Configure nbval, so that plain ``pytest --nbval notebooks`` needs no options, and group parallel tests."""

import gc
import os
from tempfile import TemporaryDirectory

import pytest

_DEAR_FIXTURES = frozenset({"browser", "site", "cluster", "wheel", "turkle", "_refreshed"})


def pytest_configure(config: pytest.Config) -> None:
    gc.set_threshold(50_000)  # with the default of 700, collecting garbage takes a twelfth of the time
    if config.getoption("nbval", False):
        config.option.nbval_current_env = not config.option.nbval_kernel_name
        os.environ.pop("MPLBACKEND", None)  # any backend but the kernel's own drops figures
        if config.args == ["notebooks"] and not hasattr(config, "workerinput"):
            _share_points(config)
        elif config.args == ["notebooks"]:
            from book.builder.kernels import fork_kernels

            fork_kernels()


def _share_points(config: pytest.Config) -> None:
    """As in `make book`, a point that several figures draw is simulated once in this run."""
    from book.builder.shared_points import share_between_kernels

    folder = TemporaryDirectory()
    config.add_cleanup(folder.cleanup)
    share_between_kernels(folder.name)


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(config: pytest.Config, items: list[pytest.Item]) -> None:
    """A notebook's cells run in one process, and so do tests that share something dear to set up."""
    if not config.pluginmanager.hasplugin("xdist"):
        return
    for item in items:
        shared = _DEAR_FIXTURES.intersection(getattr(item, "fixturenames", ()))
        if shared or item.path.suffix == ".ipynb":
            item.add_marker(
                pytest.mark.xdist_group(
                    "site" if "browser" in shared else min(shared, default=item.path.stem)
                )
            )


def pytest_collectstart(collector) -> None:
    if collector.path.suffix == ".ipynb":
        # Progress bars and warnings are never stored, and a stepper's pixels differ between machines.
        collector.skip_compare += ("stderr",)
        collector.sanitize_patterns[r"data:image/png;base64,[\w+/=]+"] = "IMAGE"
