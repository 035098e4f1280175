"""Other ways to read a source, each of which can be written as a command."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from itertools import chain, groupby, zip_longest
from typing import Any

from .wording import as_shown

Options = dict[str, Any]
Speller = Callable[[Options], str]
MOST_OFFERED = 4
_LONGEST_ADDITION = 240  # characters, to the command that the user gave


@dataclass(frozen=True)
class Choice:
    """One answer to a doubt about a source."""

    doubt: str
    meaning: str
    """What is true of the source if this is the right answer."""
    options: Options
    """The keywords that give this answer. None takes back one that was given."""

    def added_to(self, options: Options) -> "Choice":
        return replace(self, options=options | self.options)

    def followed_by(self, later: "Choice") -> "Choice":
        return Choice(self.doubt, f"{self.meaning}, and {later.meaning}", self.options | later.options)


def as_keywords(options: Options) -> str:
    return ", ".join(f"{name}={value!r}" for name, value in options.items() if value is not None)


def in_turns(groups: Iterable[list[Choice]]) -> list[Choice]:
    """The first of each group, then the second, and so on, up to the most that are ever offered."""
    return list(filter(None, chain.from_iterable(zip_longest(*groups))))[:MOST_OFFERED]


def offer(choices: Iterable[Choice], spell: Speller, wrap: Callable[[str], str] = str) -> str:
    """Each doubt with its likeliest choices. Only prose is wrapped, so that a command can be copied."""
    by_doubt = {doubt: list(answers) for doubt, answers in groupby(choices, lambda choice: choice.doubt)}
    offered = in_turns(
        [each for each in answers if _can_be_pasted(each, spell)] for answers in by_doubt.values()
    )
    lines = []
    for doubt, answers in by_doubt.items():
        lines.append(wrap(doubt))
        for choice in filter(offered.__contains__, answers):
            lines += [wrap(f"If {choice.meaning}:"), f"    {spell(choice.options)}"]
    return "\n".join(lines)


def _can_be_pasted(choice: Choice, spell: Speller) -> bool:
    command = spell(choice.options)
    return len(command) - len(spell({})) <= _LONGEST_ADDITION and as_shown(command, len(command)) == command


class Undecided(ValueError):
    """The source does not show which reading is right. Any of `choices` settles it."""

    def __init__(self, doubt: str, choices: Iterable[Choice] = (), overview: str = "") -> None:
        self.doubt = doubt
        self.overview = overview
        self.choices = tuple(replace(choice, doubt=doubt) for choice in choices)
        super().__init__(doubt, self.choices, overview)

    def spelled(self, spell: Speller) -> str:
        commands = offer(self.choices, spell).removeprefix(self.doubt).strip("\n")
        return "\n\n".join(filter(None, [self.doubt, self.overview, commands]))

    def __str__(self) -> str:
        return self.spelled(as_keywords)
