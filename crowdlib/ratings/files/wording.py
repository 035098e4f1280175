"""Pieces of messages."""

import re
from collections.abc import Collection
from itertools import islice

LONGEST_NAME = 60
# Control codes, and the marks that turn the rest of a line round.
_OBEYED = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069]")


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def sentence(clause: str) -> str:
    return f"{clause[:1].upper()}{clause[1:]}."


def as_shown(text: str, longest: int = LONGEST_NAME) -> str:
    """Text that a terminal shows and does not obey. If it is long, its middle is left out."""
    return _OBEYED.sub(lambda found: ascii(found[0])[1:-1], _cut(text, longest))


def _cut(text: str, longest: int) -> str:
    return text if len(text) <= longest else f"{text[: longest * 2 // 3 - 3]}...{text[-(longest // 3) :]}"


def quoted(text: str) -> str:
    return repr(_cut(text, LONGEST_NAME))


def listed(texts: Collection[str], most: int = 6) -> str:
    """A few of what may be millions of names."""
    rest = f" and {len(texts) - most:,} more" if len(texts) > most else ""
    return ", ".join(map(quoted, islice(texts, most))) + rest
