"""Speak in flags: write a command again with some options changed, and translate the library's messages."""

import argparse
import re
import shlex
from typing import Any

_KEYWORD = re.compile(r"`[a-z_]+(?:='[^`\n]*')?`")


def command_line(
    parser: argparse.ArgumentParser, arguments: argparse.Namespace, changes: dict[str, Any]
) -> str:
    """One line, quoted for a POSIX shell."""
    values = vars(arguments) | changes
    words = parser.prog.split()
    for action in parser._actions:
        value = values.get(action.dest)
        if value is None or value == action.default:
            continue
        if not action.option_strings:
            words.append(f"./{value}" if str(value).startswith("-") else str(value))
        elif action.nargs == 0:
            words.append(action.option_strings[0])
        else:
            flag = next(name for name in action.option_strings if name.startswith("--"))
            for text in map(str, value if isinstance(value, list) else [value]):
                words += [f"{flag}={text}"] if text.startswith("-") else [flag, text.replace("\t", "\\t")]
    return shlex.join(words)


def in_flags(arguments: argparse.Namespace, text: str) -> str:
    """Spell the keywords in a message of the library as the flags that set them.

    >>> in_flags(argparse.Namespace(repeats=None, top=1), "`top` must be 1, or give `repeats='last'`")
    '--top must be 1, or give --repeats last'
    """

    def flag(found: re.Match[str]) -> str:
        name, _, value = found[0].strip("`").partition("=")
        if name not in vars(arguments):
            return found[0]
        return f"--{name.replace('_', '-')} {shlex.quote(value[1:-1]) if value else ''}".strip()

    return _KEYWORD.sub(flag, text)
