"""What all benchmarks share."""

import math
import multiprocessing
import os
import platform
import re
import subprocess
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass
from importlib.metadata import version
from pathlib import Path


@dataclass
class Figure:
    name: str
    value: float
    unit: str
    at_least: float = -math.inf
    at_most: float = math.inf

    @property
    def met(self):
        return self.at_least <= self.value <= self.at_most

    @property
    def shown(self):
        digits = 4 if 1 < self.value < 1.1 else 3  # enough to show a near miss
        return f"{self.value:,.0f}{self.unit}" if self.value >= 100 else f"{self.value:.{digits}g}{self.unit}"

    @property
    def target(self):
        if math.isfinite(self.at_least) and math.isfinite(self.at_most):
            return f"{self.at_least:,g} to {self.at_most:,g}{self.unit}"
        if math.isfinite(self.at_least):
            return f"at least {self.at_least:,g}{self.unit}"
        return f"at most {self.at_most:,g}{self.unit}" if math.isfinite(self.at_most) else ""

    def __str__(self):
        outcome = "met" if self.met else "MISSED"
        verdict = f"{outcome}: {self.target}" if self.target else ""
        return f"{self.name:<76}{self.shown:>14}  {verdict}"


def hardware():
    cpuinfo = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", cpuinfo.read_text()) if cpuinfo.exists() else None
    packages = ", ".join(f"{name} {version(name)}" for name in ("NumPy", "Numba"))
    processor = f"{os.cpu_count()} cores ({model[1] if model else platform.machine()})"
    return f"{processor}, {platform.system()}, Python {platform.python_version()}, {packages}"


def as_markdown(figures):
    rows = [
        f"| {each.name} | {each.shown} | {each.target}{'' if each.met else ': **missed**'} |"
        for each in figures
    ]
    return "\n".join(
        ["| Figure | Measured | Target |", "|---|--:|---|", *rows, "", f"Measured on {hardware()}.", ""]
    )


def _use_one_thread():
    os.environ["OPENBLAS_NUM_THREADS"] = "1"  # NumPy is not imported yet


@contextmanager
def all_cores():
    """A process on each core, for figures that have seeds of their own and are not timings."""
    pool = ProcessPoolExecutor(mp_context=multiprocessing.get_context("spawn"), initializer=_use_one_thread)
    try:
        yield pool
    finally:
        pool.shutdown(cancel_futures=True)


def seconds(work, repeats=3):
    """The best of a few timings, since other load only ever adds time."""
    timings = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        timings.append(time.perf_counter() - start)
    return min(timings)


def run_command(*arguments):
    """Run `crowdlib` in a new process. Returns its seconds and its peak memory in MB."""
    start = time.perf_counter()
    command = [sys.executable, "-m", "crowdlib", *map(str, arguments)]
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode:
        raise subprocess.CalledProcessError(process.returncode, command)
    return time.perf_counter() - start, usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
