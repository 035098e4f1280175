"""The Makefile, in a copy of the checkout. Stand-ins for pip and uv note their calls, and install nothing."""

import os
import shutil
import signal
import subprocess
import sys
import venv
from pathlib import Path

import psutil
import pytest

from book.builder import notebooks

ROOT = Path(__file__).parents[2]
UV = "import sys; print('installing', flush=True); sys.stdin.read(); open('installs', 'a').write('x')"
EARLIER_RELEASE = "{ pwd -P; cat requirements.lock; } | cksum > .venv/ready"


@pytest.fixture
def checkout(project):
    shutil.copytree(ROOT / "tools", "tools")
    for name in ("Makefile", "requirements.lock"):
        shutil.copy(ROOT / name, name)
    return project.root


def start(*arguments):
    inherited = {name: value for name, value in os.environ.items() if not name.startswith("MAKE")}
    environment = inherited | {"PYTHON": sys.executable}
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
    return subprocess.Popen(["make", *arguments], text=True, env=environment, start_new_session=True, **pipes)


def make(*arguments):
    with start(*arguments) as process:
        output, _ = process.communicate()
    return process.returncode, output


def users_environment(folder):
    """Return a file of the user's in it."""
    venv.create(folder, symlinks=True)
    [packages] = folder.glob("lib/*/site-packages")
    (packages / "pip").mkdir()
    (packages / "pip" / "__main__.py").touch()
    (packages / "uv.py").write_text(UV)
    (packages / "mine.py").touch()
    return packages / "mine.py"


def test_setup_adds_to_the_users_environment_once_and_again_for_a_new_lock(checkout):
    mine = users_environment(checkout / ".venv")
    assert make("setup")[0] == make("setup")[0] == 0
    assert Path("installs").read_text() == "x"
    Path("requirements.lock").write_text("uv==1\n")
    assert make("setup")[0] == 0
    assert Path("installs").read_text() == "xx" and mine.exists()


def test_setup_takes_an_earlier_releases_environment_as_it_is(checkout):
    users_environment(checkout / ".venv")
    subprocess.run(EARLIER_RELEASE, shell=True, check=True)
    assert make("setup") == (0, "")


def test_setup_changes_a_linked_environment_only_if_told_to(checkout, tmp_path):
    mine = users_environment(tmp_path / "other")
    Path(".venv").symlink_to(tmp_path / "other")
    status, output = make("setup")
    assert status and "is a link to" in output and not Path("installs").exists()
    assert make("setup", "FOLLOW_LINK=1")[0] == 0
    assert Path("installs").exists() and mine.exists()


def test_setup_leaves_a_folder_that_is_no_environment(checkout):
    Path(".venv").mkdir()
    Path(".venv/notes").touch()
    status, output = make("setup")
    assert status and "Move or delete it" in output
    assert list(Path(".venv").iterdir()) == [Path(".venv/notes")]


def test_a_second_setup_waits_for_the_first(checkout):
    users_environment(checkout / ".venv")
    with start("setup") as first:
        assert "installing\n" in iter(first.stdout.readline, "")  # and so it stays, until its input ends
        with start("setup") as second:
            said = second.stdout.readline()
            first.communicate()
            second.communicate()
    assert "Waiting" in said and first.returncode == second.returncode == 0
    assert Path("installs").read_text() == "x"


def test_setup_refuses_an_old_python(checkout):
    python = checkout / "old python"
    python.write_text('#!/bin/sh\n[ "$1" = -V ] && echo Python 3.9.2\n')
    python.chmod(0o755)
    status, output = make("setup", f"PYTHON={python}")
    assert status and "needs Python 3.11 or newer" in output and "3.9.2" in output
    assert not Path(".venv").exists()


@pytest.mark.parametrize(("target", "name"), [("book", "OUT"), ("refresh", "PARAMS")])
def test_only_a_figure_takes_params_and_out(checkout, target, name):
    status, output = make("--dry-run", target, f"{name}=a")
    assert status and f"{name} works only with 'make figure'" in output


@pytest.mark.slow
@pytest.mark.parametrize(
    ("send", "number"),
    [(os.killpg, signal.SIGINT), (os.kill, signal.SIGTERM), (os.kill, signal.SIGKILL)],
    ids=["Ctrl-C", "SIGTERM", "SIGKILL"],
)
def test_a_killed_make_leaves_nothing_running(checkout, project, send, number):
    Path(".venv/bin").mkdir(parents=True)
    Path(".venv/bin/python").write_text(f'#!/bin/sh\nexec "{sys.executable}" "$@"\n')
    Path(".venv/bin/python").chmod(0o755)
    subprocess.run(EARLIER_RELEASE, shell=True, check=True)
    notebook = notebooks.read(project.find("3"))
    notebook.cells[2].source = "import os; os.system('echo running >&2; sleep 600')"
    notebooks.write(project.find("3"), notebook)

    with start("refresh") as process:
        assert process.stdout.readline() == "running\n"
        started = psutil.Process(process.pid).children(recursive=True)
        assert any("ipykernel_launcher" in each.cmdline() for each in started)
        send(process.pid, number)
        output, _ = process.communicate(timeout=120)  # the pipe stays open while any of them lives

    assert "Interrupted" in output and "Traceback" not in output
