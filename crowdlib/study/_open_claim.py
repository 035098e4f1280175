"""A claim that is still collecting its checks."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, TypeAlias

from ..claims import Check, Claim, Criterion, Measured, worst_of
from ..claims._curves import BY_COST, BY_ERROR, by_both_measures, judged_by
from ._curve import Ratio

Evidence: TypeAlias = Ratio | Measured | Sequence[Ratio] | Sequence[Measured]

_MEASURES = {"error": BY_ERROR, "cost": BY_COST}


@dataclass(frozen=True, eq=False)
class OpenClaim:
    """A claim from `Study.claim`. Its verdict rests on all the checks that it is given."""

    _statement: str
    _words: Mapping[str, str]
    _compare_at: Sequence[float]
    _checks: list[Check] = field(default_factory=list)

    def check(
        self,
        evidence: Evidence,
        criterion: Criterion,
        choices: Mapping[str, Any] | None = None,
        *,
        of: str = "",
        by: Literal["error", "cost"] = "error",
        at: Sequence[float] | None = None,
    ) -> None:
        """Hold some evidence against a criterion.

        Args:
            evidence: A `Ratio`, which is checked at each of the study's ``compare_at``, or a
                `~crowdlib.claims.Measured`. Of a list of them, the worst counts.
            criterion: The range in which the evidence must lie, such as `~crowdlib.claims.LARGER`.
            choices: What tells this check from the claim's others, such as ``{"K": 2}``.
            of: What was measured, in words. A ratio has the names of its curves unless given.
            by: A ratio is judged by its "error" at equal cost, or by its "cost" at equal error. The other
                is shown as context.
            at: The baseline's thresholds at which a ratio is checked, in place of ``compare_at``.
        """
        if by not in _MEASURES:
            raise ValueError(f'by must be "error" or "cost", not {by!r}')
        named = {name: _as_text(value) for name, value in (choices or {}).items()}
        thresholds = self._compare_at if at is None else at

        def checks_of(part: Ratio | Measured) -> list[Check]:
            if isinstance(part, Measured):
                if not of or at is not None or by != "error":
                    raise ValueError("a Measured needs `of`, to say what it is, and takes no `by` or `at`")
                return [Check(of, part, criterion, named)]
            if not isinstance(part, Ratio):
                raise TypeError(f"evidence is a ratio of curves, a Measured or a list of them, not {part!r}")
            if not thresholds:
                raise ValueError("to compare two curves, give the study a `compare_at`")
            both = by_both_measures(
                of or part.name, part.error_at, part.cost_at, criterion, thresholds, named
            )
            return judged_by(_MEASURES[by], both)

        if isinstance(evidence, list | tuple):
            self._checks.extend(worst_of(map(checks_of, evidence)))
        else:
            self._checks.extend(checks_of(evidence))

    def _judged(self, section: str) -> Claim:
        return Claim.from_checks(self._statement, self._checks, section=section, **self._words)


def _as_text(value: Any) -> str:
    return f"{value:g}" if isinstance(value, float) else str(value)
