"""What nearly every notebook starts by doing. It is done once, and the kernels are forked afterwards."""

import gc
import os
from importlib import import_module

gc.set_threshold(50_000)  # with the default of 700, collecting garbage takes a twelfth of the time
os.environ["MPLBACKEND"] = "module://matplotlib_inline.backend_inline"  # a kernel would set it too late
os.environ["PYDEVD_DISABLE_FILE_VALIDATION"] = "1"  # and this, which silences its debugger

for module in (
    "ipykernel.kernelapp",
    "ipykernel.debugger",
    "scipy.stats",
    "crowdlib.claims",
    "crowdlib.notebook",
    "crowdlib.plotting",
    "crowdlib.ratings.advice.planning",
    "crowdlib.simulation._kernel.plan",
    "crowdlib.simulation.monte_carlo",
    f"{__package__}.commands",
):
    import_module(module)
import_module("numba.core.registry").cpu_target.target_context.refresh()
gc.freeze()
