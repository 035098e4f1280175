import inspect
import pydoc
import re
from dataclasses import dataclass, field
from pathlib import Path

import pytest

import crowdlib
import crowdlib.claims
import crowdlib.notebook
import crowdlib.plotting
import crowdlib.study
from crowdlib._support.docstrings import inherits_args

PUBLIC = {
    f"{module.__name__}.{name}": getattr(module, name)
    for module in (crowdlib, crowdlib.plotting, crowdlib.claims, crowdlib.notebook, crowdlib.study)
    for name in module.__all__
    if inspect.isfunction(getattr(module, name)) or inspect.isclass(getattr(module, name))
}


def section(subject, title):
    """The indented lines under a heading of the docstring."""
    return "".join(re.findall(rf"(?m)^{title}:\n((?:    .*\n)+)", f"{inspect.getdoc(subject)}\n"))


def parameters(subject):
    if inspect.isclass(subject) and issubclass(subject, Exception) and "__init__" not in vars(subject):
        return []  # it has no signature
    names = inspect.signature(subject).parameters
    return [name for name in names if name not in ("self", "cls") and not name.startswith("_")]


def methods(subject):
    """A class's own public methods. One without a docstring has that of the method that it overrides."""
    names = vars(subject) if inspect.isclass(subject) else []
    members = [getattr(subject, name) for name in names if name == "__call__" or not name.startswith("_")]
    return [member for member in members if inspect.isfunction(member) or inspect.ismethod(member)]


def omissions(subject):
    if not inspect.getdoc(subject):
        yield "a docstring"
    entries = section(subject, "Args") + section(subject, "Attributes")
    described = re.findall(r"\w+", " ".join(re.findall(r"(?m)^    ([\w*][\w*, ]*):\s+\S", entries)))
    yield from (name for name in parameters(subject) if name not in described)
    if not inspect.isclass(subject):
        returns_something = inspect.signature(subject).return_annotation not in (None, "None")
        if returns_something and not section(subject, "Returns"):
            yield "Returns"
        if re.match(r"[^`\n]*:\s", section(subject, "Returns")):  # Sphinx takes what precedes it for a type
            yield "a first line of Returns without a colon"


def test_the_api_page_lists_exactly_the_public_names():
    page = (Path(__file__).parents[1] / "book/api.md").read_text(encoding="utf-8")
    listed = re.findall(r"auto(?:class|function|exception):: (\w+)", page)
    assert sorted(listed) == sorted(crowdlib.__all__)


@pytest.mark.parametrize("name", PUBLIC)
def test_a_public_name_says_what_it_takes_and_gives(name):
    subjects = [PUBLIC[name], *methods(PUBLIC[name])]
    assert [f"{each.__qualname__} lacks {what}" for each in subjects for what in omissions(each)] == []


def test_an_omission_is_found():
    def scale(values, factor) -> float:
        """Mention factor: but not as an argument.

        Args:
            values: Numbers, and then
                factor: in the middle of a description.
        """

    assert list(omissions(scale)) == ["factor", "Returns"]


def test_help_on_gka_has_an_example_and_only_the_parameters_that_it_takes():
    assert ">>> run = cl.select(" in pydoc.render_doc(crowdlib.GKA)
    assert re.findall(r"(?m)^    (\w+):", section(crowdlib.GKA, "Args")) == parameters(crowdlib.GKA)


def test_a_subclass_gets_the_nearest_description_of_each_parameter_that_it_takes():
    @dataclass
    class Base:
        """A base.

        Args:
            size: The base's.
            shape: The base's,
                on two lines.
            colour: The base's.
        """

        size: int = 0
        shape: int = field(default=0, kw_only=True)
        colour: int = 0

    class Middle(Base):
        """In between.

        Args:
            size: The nearer one.
        """

    @inherits_args()
    @dataclass
    class Leaf(Middle):
        """A leaf.

        Args:
            own: Its own.

        Raises:
            ValueError: Never.
        """

        own: int = field(default=0, kw_only=True)
        colour: int = field(default=1, init=False)

    assert Leaf.__doc__.splitlines() == [
        "A leaf.",
        "",
        "Args:",
        "    size: The nearer one.",
        "    own: Its own.",
        "    shape: The base's,",
        "        on two lines.",
        "",
        "Raises:",
        "    ValueError: Never.",
    ]
