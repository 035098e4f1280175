"""A page of the book, which knows whether it runs with the settings that its text was written for."""

from __future__ import annotations

import inspect
import re
from collections.abc import Iterable, MutableMapping
from typing import TYPE_CHECKING, Any

from .. import notebook
from ..claims._cards import judged_here
from ._settings import as_typed, convert, in_the_book

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from ..claims import Claim

_MARK = "Written for the book's settings"
_WITHOUT_EFFECT = {"scheduler"}  # it says where the trials run, and the numbers are the same anywhere


class Page:
    """Check a notebook's parameters, say which differ from the book's, and keep its sentences true.

    Make it in the cell after the parameters. It shows the command that reruns the notebook and, on a
    rerun, what was changed.

    Args:
        name: The notebook's name, as in "fig03_sixteen_items".
        variables: The notebook's ``globals()``. A parameter that arrived as text or in another type, as
            papermill passes ``2e3`` or ``[8,32]``, is converted there. One that cannot be is refused.

    Attributes:
        settings: Each parameter's value in this run.
        changes: For each that differs from the book's, the book's value and this run's.
    """

    def __init__(self, name: str, variables: MutableMapping[str, Any]) -> None:
        self._figure = "".join(re.findall(r"^fig(\d+)_", name))
        book = in_the_book(name)
        _refuse_unknown(_injected_names(variables), book)
        self.settings = {key: _setting(key, variables, default) for key, default in book.items()}
        self.changes = {
            key: (book[key], value)
            for key, value in self.settings.items()
            if value != book[key] and key not in _WITHOUT_EFFECT
        }
        variables.update(self.settings)
        if self.changes:
            _publish(self._notice(), changes={key: list(pair) for key, pair in self.changes.items()})
        _publish(self._how_to_rerun(name), settings=self.settings)

    def marked(self, text: str) -> str:
        """Mark sentences that tell of the book's results, and that no code checks against this run's.

        Args:
            text: One paragraph, or a part of one.

        Returns:
            The text on one line. On a rerun it stands in brackets, which say what it was written for.
        """
        text = " ".join(text.split())
        return f"[{_MARK}: {text}]" if self.changes and text else text

    def say(self, computed: str = "", *, remark: str = "", headline: bool = False) -> None:
        """Show a paragraph about the results.

        Args:
            computed: Markdown that is true of any run, because its numbers and words come from the run.
            remark: What follows it, and was written for the book's results. It is `marked`.
            headline: Whether it is one of the sentences with which the book opens.
        """
        notebook.say(f"{inspect.cleandoc(computed)} {self.marked(remark)}".strip(), headline=headline)

    def show_figure(
        self, figure: Figure, number: int | str = "", *, alt: str, finding: str = "", key: str = ""
    ) -> None:
        """Show a figure with a numbered caption.

        Args:
            figure: What to show.
            number: Such as "B1". A notebook that is named for one of the paper's figures has its number.
            alt: What is drawn, for readers who cannot see it. On a rerun it also opens the caption.
            finding: The figure's point in the book. It is `marked`.
            key: How to read the figure, and whatever else is true of any run.
        """
        number = number or self._figure.lstrip("0")
        if not number:
            raise ValueError('give the figure a number, such as "B1"')
        parts = [alt, key, self.marked(finding)] if self.changes and finding else [finding, key]
        notebook.show_figure(figure, alt, f"**Figure {number}.** {' '.join(parts)}")

    def show_claims(self, claims: Iterable[Claim], *, topic: str = "") -> None:
        """Show claims with their verdicts. On a rerun a claim "holds here", and is not "reproduced".

        Args:
            claims: The part of a cause that does not come from the run should be `marked`.
            topic: The replication report lists them under this, unless they have one of their own.
        """
        notebook.show_claims(map(_ClaimHere, claims) if self.changes else claims, topic=topic)

    def _notice(self) -> str:
        rows = [f"| `{key}` | `{old!r}` | `{new!r}` |" for key, (old, new) in self.changes.items()]
        return "\n".join([
            "**This is a rerun, with other settings than the book's.**\n",
            "| Changed | From | To |\n|---|---|---|",
            *rows,
            "\nThe figures, tables and verdicts are this run's. The explanations and the exercise's question "
            "were written for the book's settings, and may not be true here. So was each passage that "
            f"starts with “[{_MARK}”.",
        ])  # fmt: skip

    def _how_to_rerun(self, name: str) -> str:
        shown = self.changes or dict.fromkeys([*self.settings][:1])
        values = " ".join(f"{key}={as_typed(self.settings[key])}" for key in shown)
        command = f'make figure FIG={self._figure or name} PARAMS="{values}"'
        purpose = "To repeat this run" if self.changes else "To [rerun](../book/rerunning.md)"
        return f"{purpose}: `{command}`. See [the letters and columns](../book/symbols.md)."


class _ClaimHere:
    def __init__(self, claim: Claim) -> None:
        self._claim = claim

    def as_dict(self) -> dict[str, Any]:
        return judged_here(self._claim.as_dict())


def _setting(name: str, variables: MutableMapping[str, Any], default: Any) -> Any:
    if name not in variables:
        raise ValueError(f"the parameter {name} is not set: run the cell of parameters first")
    if isinstance(default, list) and isinstance(variables[name], list) and not variables[name]:
        return []  # some lists, such as `also_compare_at`, only add to an experiment
    try:
        return convert(name, variables[name], default)
    except ValueError as error:
        raise ValueError(f"{error}. In the book it is {as_typed(default)}") from None


def _injected_names(variables: MutableMapping[str, Any]) -> list[str]:
    """The names that papermill has set. It adds a cell, whose code IPython keeps in ``In``."""
    cells = [code for code in variables.get("In", [])[-2:] if code.startswith("# Parameters\n")]
    return re.findall(r"(?m)^(?!PAPERMILL_)(\w+) = ", "\n".join(cells))


def _refuse_unknown(names: list[str], book: dict[str, Any]) -> None:
    for name in names:
        if name not in book:
            raise ValueError(f"there is no parameter {name!r}. This notebook has: {', '.join(book)}")


def _publish(markdown: str, **kept: Any) -> None:
    notebook.publish_display_data({"text/markdown": markdown}, {"crowdlib": kept})
