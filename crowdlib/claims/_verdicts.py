"""Criteria, checks of a quantity against them, and the verdict that a claim's checks add up to."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field, replace
from itertools import product
from typing import Any

from ._measured import Measured, largest, smallest


@dataclass(frozen=True)
class Criterion:
    """The range in which a quantity must lie for a claim to hold. `low` is excluded, unless it is 0."""

    low: float = 0
    high: float = math.inf

    def verdict(self, measured: Measured) -> str:
        """Whether the whole interval is inside ("reproduced"), outside ("not reproduced"), or "undecided"."""
        if (measured.low > self.low or self.low == 0) and measured.high <= self.high:
            return "reproduced"
        if measured.high <= self.low > 0 or measured.low > self.high:
            return "not reproduced"
        return "undecided"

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
WITHIN_TEN_PERCENT = Criterion(high=1.1)

# The same words on a ratio of costs. The paper calls 10% more cost a limited gap, where we allow 50% more
# error, so each mark lies a fifth as far from 1.
ON_COST = {
    LARGER: LARGER,
    CLEARLY_LARGER: Criterion(low=1.05),
    MUCH_LARGER: Criterion(low=1.2),
    CLOSE: WITHIN_TEN_PERCENT,
    SAME: Criterion(0.96, 1.05),
}


@dataclass(frozen=True)
class Check:
    """One way to test a claim. `choices` names what we had to choose for it, such as ``{"K": "2"}``."""

    quantity: str
    measured: Measured
    criterion: Criterion
    choices: Mapping[str, str] = field(default_factory=dict)

    @property
    def verdict(self) -> str:
        """One of "reproduced", "not reproduced" and "undecided"."""
        return self.criterion.verdict(self.measured)


def worst_of(alike: Iterable[Sequence[Check]]) -> list[Check]:
    """Merge lists of like checks into one list, for a claim that the paper makes of all of them."""
    merged = []
    for checks in zip(*alike, strict=True):
        criterion = checks[0].criterion
        if criterion.low > 0 and criterion.high < math.inf:
            raise ValueError(f"a criterion with two ends has no one worst value: {criterion}")
        worst = smallest if criterion.low > 0 else largest
        merged.append(replace(checks[0], measured=worst(check.measured for check in checks)))
    return merged


@dataclass(frozen=True)
class Claim:
    """A `statement`, which holds if the `quantity`, as `measured`, meets the `criterion`.

    Attributes:
        cause: What a further experiment found. It is shown if some check fails.
        section: Where the paper makes the claim.
        wording: The paper's word or number on which it hangs.
        checks: If given, the verdict rests on all of these: see `from_checks`.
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

    @classmethod
    def from_checks(
        cls, statement: str, checks: Iterable[Check], *, section: str, wording: str, cause: str = ""
    ) -> "Claim":
        """A claim that is tested under each reasonable choice. The first check is the one that is quoted."""
        checks = tuple(checks) or (Check("nothing to compare", largest([]), LARGER),)
        quoted = (checks[0].quantity, checks[0].measured, checks[0].criterion)
        return cls(statement, *quoted, cause, section=section, wording=wording, checks=checks)

    @property
    def verdict(self) -> str:
        """The verdict of all checks; "depends" if some hold and some fail; and otherwise "undecided"."""
        verdicts = {check.verdict for check in self.checks} or {self.criterion.verdict(self.measured)}
        if {"reproduced", "not reproduced"} <= verdicts:
            return "depends"
        return verdicts.pop() if len(verdicts) == 1 else "undecided"

    @property
    def depends_on(self) -> list[str]:
        """The choices that turn the verdict alone or, failing that, the fewest that do so together."""
        holding = [check.choices for check in self.checks if check.verdict == "reproduced"]
        failing = [check.choices for check in self.checks if check.verdict == "not reproduced"]
        differences = [
            [name for name in {**one, **other} if one.get(name) != other.get(name)]
            for one, other in product(holding, failing)
        ]
        fewest = min(map(len, differences), default=0)
        return list(dict.fromkeys(name for names in differences if len(names) == fewest for name in names))

    def as_dict(self) -> dict[str, Any]:
        """The claim in words, as the book shows it."""
        record: dict[str, Any] = {
            "claim": self.statement,
            "criterion": f"{self.quantity}: {self.criterion}",
            "measured": str(self.measured),
            "verdict": self.verdict,
            "cause": self.cause if self.verdict in ("not reproduced", "depends") else "",
        }
        if self.section or self.wording:
            record |= {"section": self.section, "wording": self.wording}
        if self.checks:
            record |= {"depends_on": self.depends_on, "checks": list(map(_in_words, self.checks))}
        return record


def _in_words(check: Check) -> dict[str, Any]:
    return {
        "choices": dict(check.choices),
        "quantity": check.quantity,
        "pass_mark": str(check.criterion),
        "measured": str(check.measured),
        "verdict": check.verdict,
    }
