"""What ``make setup`` does: install requirements.lock into .venv, which it creates if need be.

It deletes no environment, since a user may have made it or added to it. It needs only the standard library.
"""

import argparse
import fcntl
import subprocess
import sys
from pathlib import Path

VENV = Path(".venv")
PYTHON = VENV / "bin" / "python"
READY = VENV / "ready"  # written last, so that an interrupted install is done again
_DESCRIBE = "import sys; print(*sys.version_info[:2], sys.prefix)"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("state", help="a checksum of what .venv is to be made from")
    parser.add_argument("--this-python", action="store_true", help="refuse a .venv of another version")
    parser.add_argument("--follow-link", action="store_true", help="install even through a symbolic link")
    options = parser.parse_args()
    with Path(".venv.lock").open("w") as lock:
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            print("Waiting for another command to set up .venv", flush=True)
            fcntl.flock(lock, fcntl.LOCK_EX)
        exists = VENV.is_symlink() or VENV.is_file() or any(VENV.glob("*"))
        if exists:
            _check(options.this_python)
        if READY.exists() and READY.read_text().strip() == options.state:
            return
        if VENV.is_symlink() and not options.follow_link:
            sys.exit(
                f"error: .venv is a link to {VENV.resolve()}, which may serve something else. Remove the "
                "link, or let `make setup FOLLOW_LINK=1` install the book's packages there."
            )
        _install(exists, lock.fileno())
        READY.write_text(options.state + "\n")


def _check(this_python: bool) -> None:
    """Refuse a .venv that cannot take the book's packages."""
    remedy = "Move or delete it, and `make setup` makes a new one."
    try:
        major, minor, prefix = subprocess.check_output([PYTHON, "-c", _DESCRIBE], text=True).split(" ", 2)
    except (OSError, subprocess.CalledProcessError):
        sys.exit(f"error: .venv exists, but {PYTHON} does not run. {remedy}")
    if not VENV.samefile(prefix.rstrip("\n")):
        sys.exit(f"error: .venv exists, but is not a Python environment of its own. {remedy}")
    version = (int(major), int(minor))
    if version < (3, 11) or (this_python and version != sys.version_info[:2]):
        wanted = f"{sys.version_info.major}.{sys.version_info.minor}"
        sys.exit(f"error: .venv has Python {major}.{minor}, and not {wanted}. {remedy}")


def _install(exists: bool, lock: int) -> None:
    def run(*command: str | Path) -> None:
        subprocess.run(command, check=True, pass_fds=[lock])  # an installer that outlives us keeps the lock

    print(f"{'Updating' if exists else 'Setting up'} .venv from requirements.lock", flush=True)
    READY.unlink(missing_ok=True)
    if not exists:
        run(sys.executable, "-m", "venv", VENV)
    elif _has_moved():
        run(PYTHON, "-m", "venv", "--without-pip", VENV.resolve())  # writes the activation scripts anew
    if not any(VENV.glob("lib/*/site-packages/pip")):  # uv's environments have none
        run(PYTHON, "-m", "ensurepip")
    pip = (str(PYTHON), "-m", "pip", "install", "--quiet", "--disable-pip-version-check")
    uv = (str(PYTHON), "-m", "uv", "pip", "install", "--quiet", "--compile-bytecode", "--python", str(PYTHON))
    packages = ("--no-deps", "-r", "requirements.lock", "-e", ".")
    pins = Path("requirements.lock").read_text().splitlines()
    # uv takes seconds where pip takes minutes, but only pip reads pip's configuration, which may name the
    # only reachable index. Reinstalling mends what an interruption or a move of the checkout has broken.
    try:
        run(*pip, *(pin for pin in pins if pin.startswith("uv==")))
        run(*uv, "--reinstall", *packages)
    except subprocess.CalledProcessError:
        print("uv failed; trying pip, which takes a few minutes", flush=True)
        run(*pip, "--force-reinstall", *packages)


def _has_moved() -> bool:
    activate = VENV / "bin" / "activate"
    return activate.exists() and str(VENV.resolve()) not in activate.read_text()


if __name__ == "__main__":
    try:
        main()
    except (subprocess.CalledProcessError, OSError) as error:
        sys.exit(f"error: .venv is not set up. {error}")
    except KeyboardInterrupt:
        sys.exit("Interrupted")
