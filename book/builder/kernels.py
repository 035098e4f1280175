"""A kernel that runs one notebook after another, and so imports the libraries only once."""

import os
import signal
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from jupyter_client.manager import KernelManager
from jupyter_core.utils import run_sync


class Kernel(KernelManager):
    """It keeps its client, because papermill does not close the client of a kernel that it was lent."""

    connected: Any = None

    def client(self, **options: Any) -> Any:
        self.disconnect()
        self.connected = super().client(**options)
        return self.connected

    def disconnect(self) -> None:
        if self.connected:
            self.connected.stop_channels()

    def forget_variables(self) -> None:
        run_sync(self.connected.execute_interactive)("get_ipython().reset()", silent=True)


@contextmanager
def running(folder: Path, originals: bool = False) -> Iterator[Kernel]:
    """With `originals`, its outputs also hold figures as PDF and SVG, and tables at full precision."""
    os.environ["JUPYTER_PREFER_ENV_PATH"] = "1"  # this environment's "python3" kernel, not the user's
    environment = {
        "OPENBLAS_NUM_THREADS": "1",  # its idle threads spin, and slow the other notebook
        "PYTHONWARNINGS": "ignore:resource_tracker",  # joblib's, which tidies up after the kernel
        **os.environ,
        "CROWDLIB_ORIGINALS": str(int(originals)),
    }
    environment.pop("MPLBACKEND", None)  # any backend but the kernel's own drops the figures of plt.show()
    # An interrupted kernel would log a long traceback, and the compiler's notice land in a cell.
    flags = ["--log-level=CRITICAL", "--IPKernelApp.capture_fd_output=False"]
    kernel = Kernel(kernel_name="python3", client_class="jupyter_client.AsyncKernelClient")
    kernel.start_kernel(cwd=str(folder), env=environment, extra_arguments=flags)
    try:
        yield kernel
    finally:
        with suppress(ProcessLookupError):  # it has died
            kernel.signal_kernel(signal.SIGTERM)  # a request to shut down sometimes logs a traceback
        kernel.disconnect()
        kernel.cleanup_resources()
