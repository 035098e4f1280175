"""Several figures draw the same curve. In a build or a check of the book, each point is simulated once.

The library knows nothing of this: each kernel starts by wrapping its `run_trials` in a cache on disk.
"""

import hashlib
import os
import pickle
from pathlib import Path

import locket  # type: ignore[import-untyped]

from crowdlib._support.files import write_atomically
from crowdlib._support.subclasses import overrides
from crowdlib.model import Scenario
from crowdlib.selection.algorithm import Algorithm
from crowdlib.simulation.options import Options
from crowdlib.simulation.results import Totals
from crowdlib.simulation.routes import is_built_in

_ROOT = Path(__file__).parents[2]


def share_between_kernels(folder: str) -> None:
    """Apply to all kernels started from now on. The `folder` must be private, and last for one run only."""
    script = Path(folder) / "startup.py"
    lines = [
        "import sys",
        f"sys.path.append({str(_ROOT)!r})",
        f"from {__name__} import cache_points",
        f"cache_points({folder!r})",
        "del sys, cache_points",
    ]
    write_atomically(script, "\n".join(lines).encode())  # another process's kernel may be reading it
    os.environ["PYTHONSTARTUP"] = str(script)  # IPython runs it before the first cell


def cache_points(folder: str) -> None:
    """From now on, this process takes a point from the `folder` if it is there, and otherwise adds it."""
    from crowdlib.simulation import monte_carlo  # Numba is slow to import

    run_trials = monte_carlo.run_trials

    def cached(scenario: Scenario, algorithm: Algorithm, options: Options, later_trials: int = 0) -> Totals:
        if not _may_share(scenario, algorithm, options):
            return run_trials(scenario, algorithm, options, later_trials)
        path = Path(folder) / hashlib.sha256(repr((scenario, algorithm, options)).encode()).hexdigest()
        # Neighbouring notebooks run at the same time, and reach the same points at about the same moment.
        with locket.lock_file(path.with_suffix(".lock")):
            if path.exists():
                return pickle.loads(path.read_bytes())
            totals = run_trials(scenario, algorithm, options, later_trials)
            write_atomically(path, pickle.dumps(totals))
            return totals

    monte_carlo.run_trials = cached


def _may_share(scenario: Scenario, algorithm: Algorithm, options: Options) -> bool:
    """Only the library's own classes, on simulated scores, have reprs that say everything."""
    has_own_model = overrides(scenario, *scenario._true_model)
    return options.estimator == "conditional" and is_built_in(algorithm) and not has_own_model
