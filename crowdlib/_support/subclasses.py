"""Users' subclasses of the library's dataclasses: what they override, and how to copy them whole."""

from copy import copy
from dataclasses import fields, replace
from typing import Any, TypeVar

_Part = TypeVar("_Part")


def is_ours(kind: type) -> bool:
    """Whether the class is the library's, and not a user's."""
    return kind.__module__.partition(".")[0] == "crowdlib"


def _own_classes(part: object) -> list[type]:
    return [kind for kind in type(part).__mro__ if not is_ours(kind) and kind.__module__ != "builtins"]


def overrides(*parts: object) -> list[str]:
    """The library's methods and properties that these objects replace, such as "Junk.score".

    Code that stands in for those, as a compiled loop or a closed form does, must look here first.
    """
    found = []
    for part in parts:
        lineage = type(part).__mro__
        base = next(filter(is_ours, lineage), None)
        if base is None or base is type(part):
            continue
        settings = getattr(base, "__dataclass_fields__", {})
        for name in dir(base):
            is_machinery = name.startswith(("__", "_abc_")) and name != "__call__"
            owner = next(kind for kind in lineage if name in vars(kind))
            if not is_ours(owner) and not is_machinery and name not in settings:
                found.append(f"{owner.__name__}.{name}")
    return found


def check_no_overrides(purpose: str, *parts: object) -> None:
    if found := overrides(*parts):
        raise ValueError(
            f"{purpose} is worked out for the library's own model, and cannot use {found[0]}: "
            "pass the library's class in place of yours"
        )


def check_new_defaults(part: Any) -> None:
    """A subclass's ``noise_sd = 2`` is silently lost unless it is declared as a dataclass's field."""
    for kind in _own_classes(part):
        for name in vars(kind).keys() & part.__dataclass_fields__.keys():
            wanted = getattr(type(part), name)
            declared = part.__dataclass_fields__[name].default
            is_plain = isinstance(wanted, int | float | None) or is_ours(type(wanted))
            if is_plain and name in vars(part) and getattr(part, name) is declared and wanted != declared:
                raise ValueError(
                    f"{kind.__name__}.{name} would be ignored: pass it as an argument, or give it a type "
                    "and put @dataclass(frozen=True) on the class"
                )


def changed(part: _Part, **changes: Any) -> _Part:
    """Like `dataclasses.replace`, which would lose what a hand-written ``__init__`` was given."""
    subject: Any = part
    writer = next(kind for kind in type(part).__mro__ if "__init__" in vars(kind))
    options = vars(writer).get("__dataclass_params__")
    if options is not None and options.init:
        return replace(subject, **changes)
    if unknown := changes.keys() - {field.name for field in fields(subject)}:
        raise TypeError(f"{type(part).__name__} has no field {unknown.pop()!r}")
    subject = copy(part)
    vars(subject).update(changes)
    subject.__post_init__()
    return subject
