"""The compiled code that runs is the code that was loaded, whatever the cache holds."""

import importlib
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import crowdlib as cl
from crowdlib.simulation._kernel.loading import EntryPoint
from crowdlib.simulation._kernel.plan import load_every_kernel

COST = "print(cl.simulate(cl.Scenario.spaced(2, 1), cl.Uniform(1), progress=False).scores_per_item)"
EDIT = """
called = Path("crowdlib/simulation/_kernel/crowd.py")
called.write_text(called.read_text().replace("scores += len(batch)", "scores += 3 * len(batch)"))
"""


@pytest.mark.slow
def test_an_edit_after_the_import_reaches_the_next_process_which_alone_says_that_it_compiles(tmp_path):
    cl.simulate(cl.Scenario.spaced(2, 1), cl.Uniform(1))  # fills the cache that is copied
    shutil.copytree(Path(cl.__file__).parent, tmp_path / "crowdlib")

    def run(code):
        command = [sys.executable, "-c", f"import crowdlib as cl\nfrom pathlib import Path\n{code}"]
        return subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True)

    cached = run("cl.simulate" + EDIT + COST)
    assert (cached.stdout, cached.stderr) == ("1.0\n", "")
    edited = run(COST)
    assert edited.stdout == "3.0\n"
    [notice] = edited.stderr.splitlines()
    assert notice.startswith("Compiling the simulator")


TOY = {
    "constants": "STEP = 1",
    "inner": """
from crowdlib.simulation._kernel.jit import kernel
from . import constants

@kernel
def step(x):
    return x + constants.STEP
""",
    "outer": """
from .inner import step

def entry(x):
    return step(x)
""",
}


class Toy:
    """A package laid out like the kernels', which compiles in a moment."""

    def __init__(self, folder):
        self.folder = folder

    def edit(self, module, old, new):
        path = self.folder / f"{module}.py"
        path.write_text(path.read_text().replace(old, new))

    def forget(self):
        for name in ("toy", *(f"toy.{module}" for module in TOY)):
            sys.modules.pop(name, None)

    def __call__(self, x):
        return EntryPoint(importlib.import_module("toy.outer").entry, "toy")(x)

    def afresh(self, x):
        """As a new process would."""
        self.forget()
        return self(x)


@pytest.fixture
def toy(tmp_path, monkeypatch):
    package = Toy(tmp_path / "toy")
    package.folder.mkdir()
    for module, source in TOY.items():
        (package.folder / f"{module}.py").write_text(source)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr("sys.dont_write_bytecode", True)  # Python misses an edit within the same second
    monkeypatch.setattr("numba.config.CACHE_DIR", str(tmp_path / "cache"))
    monkeypatch.setattr("crowdlib.simulation._kernel.loading._CompileNotice.told", True)
    yield package
    package.forget()


@pytest.mark.compiled
def test_an_edit_to_a_called_kernel_or_to_a_constant_is_not_hidden(toy):
    assert toy(10) == 11
    toy.edit("inner", "x +", "x -")
    assert toy.afresh(10) == 9
    toy.edit("constants", "1", "2")
    assert toy.afresh(10) == 8


@pytest.mark.compiled
def test_what_was_compiled_before_a_reload_is_not_stored_as_the_new_code(toy):
    assert toy(10) == 11
    toy.edit("constants", "1", "2")
    importlib.reload(sys.modules["toy.constants"])
    toy(10)  # `step` is compiled already, with the old constant
    assert toy.afresh(10) == 12


@pytest.mark.compiled
@pytest.mark.parametrize("kind", ["nbi", "nbc"], ids=["index", "code"])
@pytest.mark.parametrize("share", [0, 0.5])
def test_a_truncated_cache_file_is_written_anew(toy, tmp_path, kind, share):
    toy(10)
    [file] = tmp_path.rglob(f"*.{kind}")
    kept = int(share * file.stat().st_size)
    file.write_bytes(file.read_bytes()[:kept])
    assert toy.afresh(10) == 11
    assert file.stat().st_size > kept


def test_without_the_compiler_the_readable_loop_runs_and_says_so(monkeypatch):
    monkeypatch.setattr("numba.config.DISABLE_JIT", 1)
    scenario = cl.Scenario.spaced(4, 1)
    load_every_kernel()
    with pytest.warns(UserWarning, match="NUMBA_DISABLE_JIT"):
        result = cl.simulate(scenario, cl.GKA(0.1), trials=20)
    assert result == cl.simulate(scenario, cl.GKA(0.1), trials=20, compiled=False)
