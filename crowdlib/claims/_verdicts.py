"""Criteria, checks of a quantity against them, and the verdict that a claim's checks add up to."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field, replace
from itertools import product
from typing import Any

from ._measured import Measured, largest, smallest

WHERE = "where we compare"  # the choice of the baseline's threshold


@dataclass(frozen=True)
class Criterion:
    """The range in which a quantity must lie for a claim to hold.

    The paper's words are ready-made, as criteria on a ratio of errors: `LARGER` (above 1), `CLEARLY_LARGER`
    (above 1.25), `MUCH_LARGER` (above 2), `CLOSE` (at most 1.5) and `SAME` (0.8 to 1.25). For a ratio of
    costs there are `DEARER` (above 1) and `WITHIN_TEN_PERCENT` (at most 1.1).

    Attributes:
        low: The quantity must be above this, unless it is 0.
        high: The quantity must be at most this.
        tie: An interval that straddles an end of the range, and stays within this factor of it, is
            *level* with it.

    >>> Criterion(high=1.5).verdict(Measured(1.2, 1.1, 1.3))
    'reproduced'
    >>> Criterion(high=1.5).verdict(Measured(1.4, 1.1, 1.7))
    'undecided'
    """

    low: float = 0
    high: float = math.inf
    tie: float = field(default=1.25, kw_only=True, compare=False, repr=False)

    def verdict(self, measured: Measured) -> str:
        """Hold a quantity's interval against the range.

        Args:
            measured: The quantity.

        Returns:
            "reproduced" if all of the interval is inside, "not reproduced" if all is outside, and otherwise
            "undecided".
        """
        if (measured.low > self.low or self.low == 0) and measured.high <= self.high:
            return "reproduced"
        if measured.high <= self.low > 0 or measured.low > self.high:
            return "not reproduced"
        return "undecided"

    def _outcome(self, measured: Measured) -> str:
        verdict = self.verdict(measured)
        if verdict != "undecided":
            return "holds" if verdict == "reproduced" else "fails"
        marks = [mark for mark in (self.low, self.high) if 0 < mark < math.inf]
        is_level = any(mark / self.tie <= measured.low and measured.high <= mark * self.tie for mark in marks)
        return "level" if is_level else "open"

    def __str__(self) -> str:
        if self.high == math.inf:
            return f"above {self.low:g}"
        return f"at most {self.high:g}" if self.low == 0 else f"between {self.low:g} and {self.high:g}"


# The paper's words, as criteria on a ratio of errors.
LARGER = Criterion(low=1)
CLEARLY_LARGER = Criterion(low=1.25)
MUCH_LARGER = Criterion(low=2)
CLOSE = Criterion(high=1.5)
SAME = Criterion(0.8, 1.25)
WITHIN_TEN_PERCENT = Criterion(high=1.1, tie=1.05)
DEARER = Criterion(low=1, tie=1.05)

# The same words on a ratio of costs. The paper calls 10% more cost a limited gap, where we allow 50% more
# error, so each mark lies a fifth as far from 1.
ON_COST = {
    LARGER: DEARER,
    CLEARLY_LARGER: Criterion(low=1.05, tie=1.05),
    MUCH_LARGER: Criterion(low=1.2, tie=1.05),
    CLOSE: WITHIN_TEN_PERCENT,
    SAME: Criterion(0.96, 1.05, tie=1.05),
}


@dataclass(frozen=True)
class Check:
    """One way to test a claim.

    Attributes:
        quantity: What was measured, in words.
        measured: Its value and interval.
        criterion: The range in which it must lie.
        choices: What we had to choose for this check, such as ``{"K": "2"}``.
        context: If true, it is shown beside the other checks, and has no say in the verdict.
    """

    quantity: str
    measured: Measured
    criterion: Criterion
    choices: Mapping[str, str] = field(default_factory=dict)
    context: bool = field(default=False, kw_only=True)

    @property
    def verdict(self) -> str:
        """One of "reproduced", "not reproduced" and "undecided"."""
        return self.criterion.verdict(self.measured)

    @property
    def _outcome(self) -> str:
        return self.criterion._outcome(self.measured)


def worst_of(alike: Iterable[Sequence[Check]]) -> list[Check]:
    """Merge lists of like checks into one list, for a claim that the paper makes of all of them.

    Args:
        alike: Lists of equal length, with like checks in the same places. Each criterion has one end.

    Returns:
        For each place, the first list's check, with the least favourable of the measurements.
    """
    merged = []
    for checks in zip(*alike, strict=True):
        criterion = checks[0].criterion
        if criterion.low > 0 and criterion.high < math.inf:
            raise ValueError(f"a criterion with two ends has no one worst value: {criterion}")
        worst = smallest if criterion.low > 0 else largest
        quantity = checks[0].quantity + (f" (the worst of {len(checks)} alike)" if len(checks) > 1 else "")
        merged.append(replace(checks[0], quantity=quantity, measured=worst(each.measured for each in checks)))
    return merged


@dataclass(frozen=True)
class Claim:
    """A `statement`, which holds if the `quantity`, as `measured`, meets the `criterion`.

    Attributes:
        statement: The claim, in a sentence.
        quantity: What was measured to test it, in words.
        measured: Its value and interval.
        criterion: The range in which it must lie.
        cause: What a further experiment found. It is shown if some check fails.
        section: Where the paper makes the claim.
        wording: The paper's word or number on which it hangs.
        checks: If given, the verdict rests on all of these that are not context: see `from_checks`.
        topic: Which of the paper's findings it belongs to, in the book's report.

    >>> Claim("GRA errs more.", "GRA's error over GKA's", Measured(2, 1.6, 2.5), LARGER).verdict
    'reproduced'
    """

    statement: str
    quantity: str
    measured: Measured
    criterion: Criterion
    cause: str = ""
    _: KW_ONLY
    section: str = ""
    wording: str = ""
    checks: tuple[Check, ...] = ()
    topic: str = ""

    @classmethod
    def from_checks(
        cls,
        statement: str,
        checks: Iterable[Check],
        *,
        section: str,
        wording: str,
        cause: str = "",
        topic: str = "",
    ) -> "Claim":
        """A claim that is tested under each reasonable choice.

        Args:
            statement: The claim, in a sentence.
            checks: As from `compare_errors`. The first that is not context gives the claim its quantity.
            section: Where the paper makes the claim.
            wording: The paper's word or number on which it hangs.
            cause: What a further experiment found. It is shown if some check fails.
            topic: Which of the paper's findings it belongs to, in the book's report.

        Returns:
            The claim, whose verdict rests on all checks that are not context.
        """
        checks = tuple(sorted(checks, key=lambda check: check.context))
        if all(check.context for check in checks):
            checks = (
                Check("a ratio, for which this run has nothing to compare", largest([]), LARGER),
                *checks,
            )
        quoted = (checks[0].quantity, checks[0].measured, checks[0].criterion)
        return cls(statement, *quoted, cause, section=section, wording=wording, checks=checks, topic=topic)

    @property
    def _judged(self) -> list[Check]:
        return [check for check in self.checks if not check.context]

    @property
    def verdict(self) -> str:
        """It "depends" if some checks hold and some fail, and otherwise is the verdict that they agree on.

        A check that is level with its mark abstains. One that is too rough to tell makes it "undecided".
        """
        if not self._judged:
            return self.criterion.verdict(self.measured)
        outcomes = {check._outcome for check in self._judged} - {"level"}
        if {"holds", "fails"} <= outcomes:
            return "depends"
        if outcomes == {"holds"}:
            return "reproduced"
        return "not reproduced" if outcomes == {"fails"} else "undecided"

    @property
    def depends_on(self) -> list[str]:
        """The choices that turn the verdict alone or, failing that, the fewest that do so together."""
        holding = [check.choices for check in self._judged if check.verdict == "reproduced"]
        failing = [check.choices for check in self._judged if check.verdict == "not reproduced"]
        differences = [
            [name for name in {**one, **other} if one.get(name) != other.get(name)]
            for one, other in product(holding, failing)
        ]
        fewest = min(map(len, differences), default=0)
        return list(dict.fromkeys(name for names in differences if len(names) == fewest for name in names))

    def _evidence(self) -> str:
        """The first check of each outcome that the verdict rests on. A tie is evidence of nothing."""
        if not self._judged:
            return str(self.measured)
        deciding = {"reproduced": ["holds"], "not reproduced": ["fails"], "depends": ["holds", "fails"]}
        first = {check._outcome: check for check in reversed(self._judged)}
        quoted = [first[outcome] for outcome in deciding.get(self.verdict, ["open"]) if outcome in first]
        if not quoted:
            return "too close to the pass mark to tell, in every check"
        return "; but ".join(f"{check.measured}{self._place_of(check)}" for check in quoted)

    def _place_of(self, check: Check) -> str:
        """The choices that tell this check from the others."""
        varied = [
            value if name == WHERE or " = " in value else f"{name} = {value}"
            for name, value in check.choices.items()
            if any(other.choices.get(name) != value for other in self._judged)
        ]
        return f" with {', '.join(varied)}" if varied else ""

    def as_dict(self) -> dict[str, Any]:
        """The claim in words, as the book shows it.

        Returns:
            Plain data for JSON. It always has ``claim``, ``criterion``, ``measured``, ``verdict`` and
            ``cause``, and has the section, the checks and the topic if there are any.
        """
        record: dict[str, Any] = {
            "claim": self.statement,
            "criterion": f"{self.quantity}: {self.criterion}",
            "measured": self._evidence(),
            "verdict": self.verdict,
            "cause": self.cause if self.verdict in ("not reproduced", "depends") else "",
        }
        if self.section or self.wording:
            record |= {"section": self.section, "wording": self.wording}
        if self.checks:
            record |= {"depends_on": self.depends_on, "checks": list(map(_in_words, self._judged))}
        if context := [_in_words(check) for check in self.checks if check.context]:
            record["context"] = context
        if self.topic:
            record["topic"] = self.topic
        return record


def _in_words(check: Check) -> dict[str, Any]:
    return {
        "choices": dict(check.choices),
        "quantity": check.quantity,
        "pass_mark": str(check.criterion),
        "measured": str(check.measured),
        "verdict": check.verdict,
        "outcome": check._outcome,
        "interval": _for_drawing(check.measured.value, check.measured.low, check.measured.high),
        "mark": _for_drawing(check.criterion.low, check.criterion.high),
    }


def _for_drawing(*numbers: float | None) -> list[float | None]:
    """None for what a log axis cannot show. Few digits, so that a picture is the same on any processor."""
    return [float(f"{each:.4g}") if each and math.isfinite(each) else None for each in numbers]
