"""Keywords that are passed on are declared once, as a `TypedDict`, where editors and mypy look."""

import inspect
from collections.abc import Callable, Collection, Iterable
from difflib import get_close_matches
from functools import wraps
from inspect import Parameter
from typing import Any, ParamSpec, TypeVar

_Arguments = ParamSpec("_Arguments")
_Result = TypeVar("_Result")


def check_keywords(function: str, given: Iterable[str], known: Collection[str]) -> None:
    for name in given:
        if name not in known:
            close = get_close_matches(name, known, 1, cutoff=0.7)
            advice = f"Did you mean {close[0]!r}?" if close else f"It takes {', '.join(known)}."
            raise TypeError(f"{function}() got an unexpected keyword argument {name!r}. {advice}")


def passes_on(
    *receivers: Callable[..., Any],
) -> Callable[[Callable[_Arguments, _Result]], Callable[_Arguments, _Result]]:
    """For a function whose ``**options: Unpack[SomeTypedDict]`` end up in these functions or dataclasses.

    `help` and Jupyter then list each option with the default that it has there, or else None, and a
    mistyped one gets a suggestion.
    """

    def decorate(function: Callable[_Arguments, _Result]) -> Callable[_Arguments, _Result]:
        signature = inspect.signature(function)
        *named, options = signature.parameters.values()
        [declared] = options.annotation.__args__
        theirs = {name: each for one in receivers for name, each in inspect.signature(one).parameters.items()}
        passed = [
            Parameter(
                name,
                Parameter.KEYWORD_ONLY,
                default=theirs[name].default if name in theirs else None,
                annotation=kind,
            )
            for name, kind in declared.__annotations__.items()
        ]
        known = [each.name for each in (*named, *passed) if each.name not in ("self", "cls")]

        @wraps(function)
        def checked(*arguments: _Arguments.args, **keywords: _Arguments.kwargs) -> _Result:
            check_keywords(function.__qualname__, keywords, known)
            return function(*arguments, **keywords)

        vars(checked)["__signature__"] = signature.replace(parameters=[*named, *passed])
        return checked

    return decorate
