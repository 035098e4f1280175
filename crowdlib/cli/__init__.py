"""The `crowdlib` command. Each subcommand imports what it needs when it runs, so that help is instant."""

import argparse
import io
import os
import re
import sys
from collections.abc import Sequence
from functools import partial
from typing import NoReturn

from . import _ratings_flags, _simulate
from ._spelling import command_line, in_flags


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{self.prog}: error: {message} (see {self.prog} --help)\n")


def _parsers() -> tuple[argparse.ArgumentParser, dict[str, _Parser]]:
    description = "Find the best of many items from noisy, biased crowd scores."
    parser = _Parser(prog="crowdlib", description=description)
    commands = parser.add_subparsers(dest="command", required=True)
    _ratings_flags.add_rank(commands)
    _ratings_flags.add_next(commands)
    _simulate.add_parser(commands)
    return parser, dict(commands.choices)


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command line, and return its exit status."""
    parser, commands = _parsers()
    arguments = parser.parse_args(argv)
    arguments.spell = partial(command_line, commands[arguments.command], arguments)
    if isinstance(sys.stdout, io.TextIOWrapper):  # an id that the terminal cannot show must not end the run
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        arguments.run(arguments)
        sys.stdout.flush()
    except BrokenPipeError:  # the reader, such as `head`, has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except (ValueError, OSError, ModuleNotFoundError) as error:
        spelled = getattr(error, "spelled", None)  # an error with choices, each of which is a command
        message = spelled(arguments.spell) if spelled else _with_flags(str(error), arguments)
        if isinstance(error, OSError) and error.filename and error.strerror:
            message = f"{error.filename}: {error.strerror}"
        print(f"crowdlib {arguments.command}: error: {in_flags(arguments, message)}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        print(f"crowdlib {arguments.command}: interrupted", file=sys.stderr)
        return 130
    return 0


def _with_flags(message: str, arguments: argparse.Namespace) -> str:
    """Spell the library's argument names as the flags that set them."""

    def flag(match: re.Match[str]) -> str:
        return "--" + match[0].replace("_", "-") if match[0] in vars(arguments) else match[0]

    return re.sub(r"^\w+(?= must )|(?<![\w'\"/.-])[a-z]+(?:_[a-z]+)+\b(?!['\"/.])", flag, message)
