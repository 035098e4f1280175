"""Show figures, tables, computed prose and verdicts in a notebook.

Nothing here writes a file. What the book needs besides the visible output (alt text, CSV, verdicts)
is kept in the output's metadata under ``"crowdlib"``, so a page can be built from stored outputs alone.
With ``CROWDLIB_ORIGINALS=1`` in the environment, as under ``make figure``, that also holds each figure
as PDF and SVG, and each table at full precision.
"""

from __future__ import annotations

import base64
import inspect
import io
import math
import os
import re
from collections.abc import Iterable, Mapping, Sequence
from html import escape
from typing import TYPE_CHECKING, Any, Protocol

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from PIL import Image

from ._support.extras import require
from .claims._cards import as_html, as_text

if TYPE_CHECKING:
    from matplotlib.figure import Figure

__all__ = ["figure_effort", "say", "show_claims", "show_figure", "show_steps", "show_table"]

publish_display_data = require("IPython.display", "book", "crowdlib.notebook").publish_display_data

_PAGE_DPI = 120  # CSS pixels per inch of figure; images are drawn finer than this to stay crisp
_FIGURE_DPI = 180
_FRAME_DPI = 130
_UNCOMPRESSED = {"compress_level": 0}  # for a picture that is read back at once
_EFFECTIVE_ERRORS = 110  # a relative standard error just under 10%
_LAXEST_COMPARED = 0.2

# Inline handlers need no element ids, so steppers can share a page and also work in JupyterLab.
_SHOW_FRAME = (
    "this.closest('.crowdlib-steps').querySelectorAll('figure')"
    ".forEach((frame, index) => frame.hidden = index + 1 != this.value)"
)
_MOVE_SLIDER = (
    "const slider = this.parentNode.querySelector('input'); "
    "slider.{}(); slider.dispatchEvent(new Event('input'))"
)


class _Claim(Protocol):
    def as_dict(self) -> Mapping[str, Any]: ...


def figure_effort(
    trials: int,
    seed: int,
    scheduler: str = "",
    rare_boost: int = 1,
    thresholds: Iterable[float] = (),
    compare_at: float = 0.01,
) -> dict[str, Any]:
    """The options with which the book calls `sweep`.

    Args:
        trials: Each point gets this many trials of the conditional estimator.
        seed: For all random numbers.
        scheduler: The address of a Dask scheduler. Empty means this machine.
        rare_boost: Until a point's error has a relative standard error of 10%, its trials double, up to
            this many times `trials`.
        thresholds: Those of the sweep, if the ones near `compare_at` are to get five times the trials.
        compare_at: Claims compare curves from this threshold upwards. The extra trials go to the
            thresholds from a quarter of it up to 0.2.

    Returns:
        Keywords for `sweep`. Without `thresholds` they suit `simulate` and `sweep_budgets` too.

    >>> effort = figure_effort(1000, seed=0, rare_boost=4, thresholds=[0.5, 0.01, 0.0001])
    >>> effort["max_trials"], effort["focus"]
    (4000, {0.01: 5})
    """
    options = {
        "estimator": "conditional",
        "trials": trials,
        "max_trials": rare_boost * trials,
        "min_errors": _EFFECTIVE_ERRORS,
        "seed": seed,
        "scheduler": scheduler,
    }
    compared = [threshold for threshold in thresholds if compare_at / 4 <= threshold <= _LAXEST_COMPARED]
    if compared:
        options["focus"] = dict.fromkeys(compared, 5)
    return options


def say(markdown: str, *, headline: bool = False) -> None:
    """Show computed prose.

    Args:
        markdown: The text. It may hold ``$math$`` and tables, and be indented like code.
        headline: Whether it is one of the sentences with which the book opens.
    """
    publish_display_data(
        {"text/markdown": inspect.cleandoc(markdown)}, {"crowdlib": {"headline": True}} if headline else None
    )


def show_figure(figure: Figure, alt: str, caption: str = "") -> None:
    """Show a figure, and close it.

    Args:
        figure: What to show.
        alt: Describes it for readers who cannot see it. It must not be empty.
        caption: States its point, in Markdown.
    """
    alt = " ".join(alt.split())
    if not alt:
        raise ValueError("alt must describe the figure, but it is empty")
    png, width = _encode(figure, _FIGURE_DPI)
    kept = {"alt": alt} | (_as_vectors(figure) if _wants_originals() else {})
    publish_display_data(
        {"image/png": png, "text/plain": alt}, {"image/png": {"width": width}, "crowdlib": kept}
    )
    if caption:
        publish_display_data({"text/markdown": " ".join(caption.split())}, {"crowdlib": {"caption": True}})


def show_table(
    table: pd.DataFrame, title: str = "The numbers", *, collapsed: bool = True, digits: int = 4
) -> None:
    """Show every row and column of a table. The book offers the same numbers as a CSV file.

    Args:
        table: What to show. Its index is shown too, unless it is mere row numbers.
        title: The line that folds and unfolds it.
        collapsed: Whether it starts folded.
        digits: Floats are rounded to this many significant digits.
    """
    if digits < 1:
        raise ValueError(f"digits must be at least 1, got {digits}")

    def text(value: object) -> str:
        return _format(value, digits)

    index = table.index.name is not None or not pd.api.types.is_integer_dtype(table.index)
    cells = table.astype(object).map(text).rename(index=text, columns=text)
    grid = re.sub(r"\n\s*(?!\s|<tr)", "", cells.to_html(index=index, border=0))  # one line a row
    html = (
        f'<details class="crowdlib-table"{"" if collapsed else " open"}><summary>{escape(title)}</summary>\n'
        f'<div style="overflow-x: auto" tabindex="0" role="region" aria-label="{escape(title)}">\n'
        f"{grid}\n</div></details>"
    )
    kept = {"title": title, "csv": cells.to_csv(index=index, lineterminator="\n")}
    if _wants_originals():
        kept["exact_csv"] = table.to_csv(index=index, lineterminator="\n")
    publish_display_data({"text/html": html, "text/plain": cells.to_string(index=index)}, {"crowdlib": kept})


def show_claims(claims: Iterable[_Claim], *, topic: str = "") -> None:
    """Show claims with their verdicts, and enter them in the book's replication report.

    Args:
        claims: Each is a `crowdlib.claims.Claim`, or anything whose ``as_dict()`` gives ``claim``,
            ``criterion``, ``measured`` and ``verdict``.
        topic: The report lists them under this, unless they have one of their own.
    """
    records = [({"topic": topic} if topic else {}) | dict(claim.as_dict()) for claim in claims]
    html = "\n".join(map(as_html, records))
    plain = "\n".join(map(as_text, records))
    publish_display_data({"text/html": html, "text/plain": plain}, {"crowdlib": {"claims": records}})


def show_steps(figures: Iterable[Figure], captions: Sequence[str]) -> None:
    """Show figures one at a time, with a slider and buttons, and close them.

    Args:
        figures: The frames. Pass a generator to keep only one open at a time.
        captions: One for each frame, which is also its alt text.
    """
    # Frames keep their full size: cropping each to its contents would make the axes jump.
    images = [_encode(figure, _FRAME_DPI, crop=False) for figure in figures]
    if not images or len(images) != len(captions):
        raise ValueError(
            f"need at least one figure and a caption for each, got {len(images)} figures "
            f"and {len(captions)} captions"
        )
    frames = "\n".join(
        f"<figure{' hidden' if step else ''}>\n"
        f'<img src="data:image/png;base64,{png}" width="{width}"\nalt="{escape(caption)}">\n'
        f"<figcaption>{escape(caption)}</figcaption></figure>"
        for step, ((png, width), caption) in enumerate(zip(images, captions, strict=True))
    )
    html = (
        '<div class="crowdlib-steps" role="group" aria-label="Step by step">\n'
        '<div class="crowdlib-controls">\n'
        f'<button type="button" onclick="{_MOVE_SLIDER.format("stepDown")}">Previous</button>\n'
        f'<input type="range" min="1" max="{len(images)}" value="1" autocomplete="off" aria-label="Step"'
        f' oninput="{_SHOW_FRAME}">\n'
        f'<button type="button" onclick="{_MOVE_SLIDER.format("stepUp")}">Next</button>\n'
        f'</div>\n<div aria-live="polite">\n{frames}\n</div></div>'
    )
    publish_display_data({"text/html": html, "text/plain": "\n".join(captions)})


def _wants_originals() -> bool:
    return os.environ.get("CROWDLIB_ORIGINALS") == "1"


def _as_vectors(figure: Figure) -> dict[str, str]:
    """A PDF in base64, and an SVG. With no date and no random ids, a rerun gives the same bytes."""
    pdf, svg = io.BytesIO(), io.StringIO()
    # Publishers refuse Matplotlib's Type 3 fonts; 42 is TrueType.
    with plt.rc_context({"pdf.fonttype": 42, "svg.hashsalt": "crowdlib", "savefig.bbox": "tight"}):
        figure.savefig(pdf, format="pdf", metadata={"CreationDate": None})
        figure.savefig(svg, format="svg", metadata={"Date": None})
    return {"pdf": base64.b64encode(pdf.getvalue()).decode("ascii"), "svg": svg.getvalue()}


def _encode(figure: Figure, dpi: int, *, crop: bool = True) -> tuple[str, int]:
    """Close the figure; return it as a base64 PNG, with its width on the page."""
    drawn, packed = io.BytesIO(), io.BytesIO()
    # An opaque white ground keeps black labels legible in a dark theme.
    with plt.rc_context({"savefig.bbox": "tight" if crop else "standard"}):
        figure.savefig(
            drawn, format="png", dpi=dpi, facecolor="white", transparent=False, pil_kwargs=_UNCOMPRESSED
        )
    plt.close(figure)
    # A palette image is a third of the size, and a plot has few colours to lose.
    image = Image.open(drawn).convert("RGB").quantize(method=Image.Quantize.MAXCOVERAGE)
    image.save(packed, format="png", optimize=True)
    width = round(figure.get_figwidth() * _PAGE_DPI)  # not the cropped width, which depends on the fonts
    return base64.b64encode(packed.getvalue()).decode("ascii"), width


def _format(value: Any, digits: int) -> str:
    if value is None or value is pd.NA:
        return ""
    if not isinstance(value, float | np.floating):
        return str(value)
    if math.isnan(value):
        return ""
    steady = float(f"{value:.12g}")  # or a value such as 2.5 would round by its last bit
    rounded = float(f"{steady:.{digits}g}") + 0.0  # adding zero turns -0 into 0
    return f"{rounded:.15g}"  # 12350 rather than 1.235e+04
