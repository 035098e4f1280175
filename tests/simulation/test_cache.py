import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import crowdlib

COST = "import crowdlib as cl; print(cl.simulate(cl.Scenario.spaced(2, 1), cl.Uniform(1)).scores_per_item)"
# A compiler starts only where the cache has nothing to offer. Waiting for it would take half a minute.
STOP_AT_THE_COMPILER = """
import sys
from numba.core import event

class Stop(event.Listener):
    def on_start(self, started):
        if started.data["dispatcher"].__name__ == "run_trials":
            print("compiling")
            sys.exit()

    def on_end(self, _):
        pass

event.register("numba:compile", Stop())
"""


@pytest.mark.slow
def test_an_edit_to_a_called_kernel_is_not_hidden_by_the_cache(tmp_path):
    crowdlib.simulate(crowdlib.Scenario.spaced(2, 1), crowdlib.Uniform(1))  # fills the cache that is copied
    shutil.copytree(Path(crowdlib.__file__).parent, tmp_path / "crowdlib")

    def output():
        command = [sys.executable, "-c", STOP_AT_THE_COMPILER + COST]
        return subprocess.check_output(command, cwd=tmp_path, text=True).strip()

    assert output() == "1.0"
    called = tmp_path / "crowdlib/simulation/_kernel/crowd.py"
    called.write_text(called.read_text().replace("scores += len(batch)", "scores += 3 * len(batch)"))
    assert output() == "compiling"
