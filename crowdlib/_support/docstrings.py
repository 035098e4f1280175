"""A parameter is described once in the source, and `help` shows it wherever it is accepted."""

import inspect
import re
from collections.abc import Callable
from typing import Any, TypeVar

_Subject = TypeVar("_Subject", bound=Callable[..., Any])

_ARGS = re.compile(r"^Args:\n((?:    .*\n)+)", re.MULTILINE)
_ENTRY = re.compile(r"^    \**(\w+): .*\n(?:        .*\n)*", re.MULTILINE)
_AFTER_ARGS = re.compile(r"^(?:Returns:|Raises:|>>> )|\Z", re.MULTILINE)


def inherits_args(*sources: object) -> Callable[[_Subject], _Subject]:
    """Add the parameters that a docstring's Args leave out, as `sources` or the base classes describe them.

    Positional parameters come first, then its own keywords, then inherited ones. A function with
    ``**keywords`` gets all that its sources describe. Put this above ``@dataclass``.
    """

    def decorate(subject: _Subject) -> _Subject:
        if subject.__doc__ is None:  # python -OO
            return subject
        inherited: dict[str, str] = {}
        for source in reversed([*sources, *getattr(subject, "__mro__", ())[1:]]):
            inherited |= _entries(source)

        parameters = inspect.signature(subject).parameters
        takes_any = any(each.kind is each.VAR_KEYWORD for each in parameters.values())
        own = _entries(subject)
        positional = [name for name, each in parameters.items() if each.kind is each.POSITIONAL_OR_KEYWORD]
        names = dict.fromkeys([*positional, *own, *(inherited if takes_any else parameters)])
        described = inherited | own
        args = "".join(described.get(name, "") for name in names)

        rest = _ARGS.sub("", _text(subject))
        prose = _AFTER_ARGS.split(rest, maxsplit=1)[0]
        parts = [prose, f"Args:\n{args}", rest.removeprefix(prose)]
        subject.__doc__ = "\n\n".join(part.strip() for part in parts if part)
        return subject

    return decorate


def _text(subject: object) -> str:
    return inspect.cleandoc(subject.__doc__ or "") + "\n"


def _entries(subject: object) -> dict[str, str]:
    """Each described parameter's lines."""
    section = "".join(_ARGS.findall(_text(subject)))
    return {entry[1]: entry[0] for entry in _ENTRY.finditer(section)}
