"""The command line. The current directory is the project's root."""

import argparse
import sys
import time
from pathlib import Path

from . import BuildError, commands, stopping
from .project import Project


def main(argv: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="python -m book.builder")
    verbs = parser.add_subparsers(required=True)
    verbs.add_parser("book", help="execute what is out of date, and render").set_defaults(run=commands.book)
    verbs.add_parser("html", help="render from stored outputs").set_defaults(run=commands.html)
    refresh = verbs.add_parser("refresh", help="execute, and store the outputs in the notebooks")
    refresh.add_argument("name", nargs="?", default="", help="figure numbers or notebooks (default: all)")
    refresh.set_defaults(run=commands.refresh)
    figure = verbs.add_parser("figure", help="run one notebook into the build folder")
    figure.add_argument("name", help="a figure number or a notebook")
    figure.add_argument("settings", nargs="?", default="", help='for example "items=64 trials=1e4"')
    figure.add_argument("--out", default="", help="the folder for the result (default: _build/figures)")
    figure.set_defaults(run=commands.figure)
    arguments = vars(parser.parse_args(argv))

    start = time.perf_counter()
    try:
        if not Path("_config.yml").exists():
            raise BuildError("there is no _config.yml here: run this from the root of the checkout")
        arguments.pop("run")(Project(Path.cwd()), **arguments)
    except (BuildError, OSError) as error:
        print(f"error: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        print("Interrupted", file=sys.stderr)
        return 130
    print(f"Total {time.perf_counter() - start:.1f} s")
    return 0


if __name__ == "__main__":
    stopping.leave_nothing_running()
    sys.exit(main())
