"""A claim's checks as a small picture: an interval for each, on one log axis with the range that passes."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

OUTCOME_COLOURS = {"holds": "#009E73", "fails": "#D55E00", "level": "#808080", "open": "#808080"}
_MARGIN = 8  # per cent of the width, on either side
_LABEL_ROOM = 16  # likewise, between two labels
_LABEL_HEIGHT = 13


def as_svg(checks: Sequence[Mapping[str, Any]]) -> str:
    """Positions are in per cent, so the picture fits any width. An end that is None has no limit."""
    marks = sorted({end for check in checks for end in check["mark"] if end})
    ends = [end for check in checks for end in check["interval"] if end]
    if not ends:
        return ""
    lowest, highest = min(1, *marks, *ends), max(1, *marks, *ends)
    span = math.log(highest / lowest) or 1

    def place(number: float | None, missing: int = 0) -> int:
        if not number:
            return missing
        return round(_MARGIN + (100 - 2 * _MARGIN) * math.log(number / lowest) / span)

    step = 8 if len(checks) <= 4 else 5
    height = step * (len(checks) + 1)
    low_mark, high_mark = checks[0]["mark"]
    left, right = place(low_mark), place(high_mark, 100)
    green, grey = OUTCOME_COLOURS["holds"], OUTCOME_COLOURS["open"]
    shapes = [f'<rect x="{left}%" width="{right - left}%" height="{height}" fill="{green}" opacity="0.15"/>']
    shapes += [_line(place(mark), 0, place(mark), height, "currentColor", 1) for mark in marks]
    shapes.append(_line(0, height, 100, height, grey, 0.5))
    for row, check in enumerate(checks, 1):
        value, low, high = check["interval"]
        colour = OUTCOME_COLOURS[check["outcome"]]
        shapes.append(_line(place(low), step * row, place(high, 100), step * row, colour, 2))
        if value:
            shapes.append(f'<circle cx="{place(value)}%" cy="{step * row}" r="2.5" fill="{colour}"/>')

    labelled: list[int] = []
    for number in (*marks, lowest, highest):
        if all(abs(place(number) - other) >= _LABEL_ROOM for other in labelled):
            labelled.append(place(number))
            text = f"{float(f'{number:.3g}'):g}"
            shapes.append(f'<text x="{place(number)}%" y="{height + _LABEL_HEIGHT - 2}">{text}</text>')
    return (
        f'<svg class="crowdlib-strip" width="100%" height="{height + _LABEL_HEIGHT}" role="img" '
        'aria-label="The checks against the pass mark" '
        'font-size="11" text-anchor="middle" fill="currentColor">\n' + "\n".join(shapes) + "</svg>"
    )


def _line(x1: int, y1: int, x2: int, y2: int, colour: str, width: float) -> str:
    return f'<line x1="{x1}%" y1="{y1}" x2="{x2}%" y2="{y2}" stroke="{colour}" stroke-width="{width}"/>'
