"""Warn of what is readable but probably a slip."""

import re
import unicodedata
from collections import Counter
from collections.abc import Callable

import numpy as np

from ...._support.arrays import Floats, Indices
from ..wording import listed, quoted

_MARKS = re.compile(
    r"[\s!-#%-*,-/:;?@\[-\]_{}¡«·»¿\u2010-\u205e\u3001-\u3003\u3008-\u3011・]+"
)  # not + $ = <
# From how many scores on, a gap of how many spreads is wild. A small sample shows less of the scale.
_WILD_GAPS = ((30, 1.4), (12, 4), (7, 8), (0, 11))
_MARKS_IN_A_NUMBER = re.compile(rf"(?<=\d){_MARKS.pattern}(?=\d)")


def wild_scores(scores: Floats, positions: Indices, place: Callable[[int], str]) -> list[str]:
    """Warn of a few scores that lie much further from the rest than the rest are spread."""
    n = len(scores)
    if n < 4:
        return []
    ordered = np.sort(scores)
    few = max(1, min(3, n // 10), n // 200)
    wild = (scores >= _first_wild(ordered, few)) | (-scores >= _first_wild(-ordered[::-1], few))
    if not wild.any() or wild.all():
        return []
    found = np.flatnonzero(wild)
    shown = "; ".join(f"{scores[i]:g} in {place(positions[i])}" for i in found[:3])
    more = f"; and {len(found) - 3:,} more" if len(found) > 3 else ""
    rest = scores[~wild]
    return [
        f"Far outside the other scores ({rest.min():g} to {rest.max():g}), but used as given: {shown}{more}. "
        "Check for a typing error."
    ]


def _first_wild(ordered: Floats, few: int) -> float:
    n = len(ordered)
    factor = next(factor for fewest, factor in _WILD_GAPS if n >= fewest)
    lowest = ordered[few if n >= 30 else 0]  # a slip at the other end must not hide this one
    tops, below = ordered[n - few :], ordered[n - few - 1 : n - 1]
    # No scale is narrower than 1 to 5 in practice, however alike the scores so far; fractions may be.
    narrowest = 4.0 if np.abs(ordered[n // 2]) >= 1 or (ordered == ordered.round()).all() else 0.0
    spread = np.maximum(below - lowest, narrowest)
    wild = tops[tops - below > factor * np.where(spread > 0, spread, 1)]
    return float(wild[0]) if wild.size else np.inf


def odd_ids(ids: list[str], role: str, typed_by_hand: bool) -> list[str]:
    unusual = [text for text in ids if not (text.isascii() and text.isalnum())]
    bare = {text: _bare(text) for text in unusual}
    spelling = {text: bare.get(text) or text.lower() for text in ids}
    times = Counter(spelling.values())
    warnings = []
    if twins := sorted((text for text in ids if times[spelling[text]] > 1), key=spelling.__getitem__):
        warnings.append(
            f"These count as different {role}s, but differ only in case, spacing, punctuation or character "
            f"width: {listed(twins)}."
        )
    broken = [text for text in unusual if "\n" in text or "\r" in text]
    if broken and typed_by_hand:
        warnings.append(f"The {role} {quoted(broken[0])} spans several lines: check for a stray quote.")
    return warnings


def _bare(text: str) -> str:
    """An id without case, width or punctuation. Between digits a mark stays, for 1.10 is not 11.0."""
    folded = unicodedata.normalize("NFKC", text).casefold()
    return _MARKS.sub("", _MARKS_IN_A_NUMBER.sub("\0", folded)) or folded
