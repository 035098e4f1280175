"""However a command ends, its kernels and their workers end with it."""

import atexit
import os
import signal
import threading
import time
from contextlib import suppress

import psutil


def leave_nothing_running() -> None:
    """Take SIGTERM and the death of `make` for Ctrl-C. If this process is killed, kernels end unaided."""
    atexit.register(_kill_descendants)
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    if "MAKELEVEL" in os.environ:  # another parent, such as the shell of a `nohup`, is free to go
        threading.Thread(target=_stop_without, args=[os.getppid()], daemon=True).start()


def _stop_without(parent: int) -> None:
    while os.getppid() == parent:
        time.sleep(0.5)
    os.kill(os.getpid(), signal.SIGTERM)


def _kill_descendants() -> None:
    for process in psutil.Process().children(recursive=True):
        with suppress(psutil.Error):  # it has ended meanwhile
            process.kill()
