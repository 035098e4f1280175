"""A claim's record, from `Claim.as_dict`, as a card on a page and as plain text."""

from collections import Counter
from collections.abc import Mapping, Sequence
from html import escape
from typing import Any, TypeAlias

from ._measured import UNKNOWN
from ._strips import as_svg

Record: TypeAlias = Mapping[str, Any]

VERDICT_COLOURS = {
    "reproduced": "#00694b",
    "depends": "#1f5fa8",
    "not reproduced": "#a83c00",
    "undecided": "#565d66",
}
# Only the book's settings are meant to reproduce the paper. With others, a claim holds or does not.
VERDICT_HERE = {"reproduced": "holds here", "not reproduced": "does not hold here"}
VERDICT_COLOURS |= {here: VERDICT_COLOURS[verdict] for verdict, here in VERDICT_HERE.items()}
_OUTCOME_OF_VERDICT = {"reproduced": "holds", "not reproduced": "fails", "undecided": "open"}
_UNMEASURED = (
    "A check needs two things to compare, and curves that reach the same cost or error. "
    "A longer list of settings or of thresholds may give it those."
)
_COUNTED = {
    "holds": ("holds", "hold"),
    "fails": ("fails", "fail"),
    "level": ("is level with the mark", "are level with the mark"),
    "open": ("is open", "are open"),
}


def judged_here(record: Record) -> dict[str, Any]:
    """A claim's record, or a check's, in the words for other settings than the book's."""
    parts = {key: list(map(judged_here, record[key])) for key in ("checks", "context") if key in record}
    return {**record, **parts, "verdict": VERDICT_HERE.get(record["verdict"], record["verdict"])}


def as_html(record: Record, folded: bool = False, link: str = "") -> str:
    """The verdict and a picture of the checks, above the evidence. `link` is HTML after the statement."""
    if missing := {"claim", "criterion", "measured", "verdict"} - record.keys():
        raise ValueError(f"a claim lacks {', '.join(sorted(missing))}: {record}")
    colour = VERDICT_COLOURS.get(record["verdict"])
    if colour is None:
        raise ValueError(f"verdict must be one of {list(VERDICT_COLOURS)}, got {record['verdict']!r}")
    checks = record.get("checks", ())
    lines = {
        "The paper": _source(record),
        "To pass": record["criterion"],
        "Measured": record["measured"],
        "Checks": _tally(checks) if len(checks) > 1 else "",
        "Not measured": _UNMEASURED if any(check["measured"] == str(UNKNOWN) for check in checks) else "",
        "Depends on": "; ".join(record.get("depends_on", ())),
        "Cause": record.get("cause"),
    }
    evidence = "<br>\n".join(f"<b>{name}:</b> {escape(text)}" for name, text in lines.items() if text)
    return (
        f'<details class="crowdlib-claim"{"" if folded else " open"} '
        f'style="border-left: 4px solid {colour}">\n'
        f'<summary><span><strong class="crowdlib-verdict" style="background: {colour}; color: white; '
        f'padding: 0 0.5em">{record["verdict"]}</strong>\n{escape(record["claim"])}{link}</span>\n'
        f"{as_svg([check for check in checks if 'interval' in check])}</summary>\n"
        f'<p class="crowdlib-evidence">{evidence}</p>{_table_of_checks(record)}</details>'
    )


def as_text(record: Record) -> str:
    lines = ["{verdict}: {claim} Measured: {measured}".format_map(record)]
    if len(checks := _with_outcomes(record)) > 1:
        lines += [
            f"  {outcome}: {', '.join(check['choices'].values())}: {check['measured']}"
            for check, outcome in checks
        ]
    return "\n".join(lines)


def _source(record: Record) -> str:
    if "section" not in record:
        return ""
    section = record["section"]
    return f"{'§' if section[:1].isdigit() else ''}{section}, “{record['wording']}”"


def _outcome(check: Record) -> str:
    return str(check.get("outcome") or _OUTCOME_OF_VERDICT[check["verdict"]])


def _with_outcomes(record: Record) -> list[tuple[Record, str]]:
    judged = [(check, _outcome(check)) for check in record.get("checks", ())]
    return judged + [(check, "context") for check in record.get("context", ())]


def _tally(checks: Sequence[Record]) -> str:
    """Such as "of 6, 4 hold and 2 fail"."""
    counts = Counter(map(_outcome, checks))
    parts = [
        f"{counts[outcome]} {singular if counts[outcome] == 1 else plural}"
        for outcome, (singular, plural) in _COUNTED.items()
        if counts[outcome]
    ]
    return f"of {len(checks)}, {' and '.join(parts)}"


def _table_of_checks(record: Record) -> str:
    checks = _with_outcomes(record)
    if len(checks) <= 1:
        return ""
    choices = list(dict.fromkeys(name for check, _ in checks for name in check["choices"]))
    rows = [_row("th", [*choices, "pass mark", "measured", "outcome"])]
    for check, outcome in checks:
        chosen = [check["choices"].get(name, "") for name in choices]
        mark = "" if outcome == "context" else check["pass_mark"]
        rows.append(_row("td", [*chosen, mark, check["measured"], outcome]))
    title = "Each check, and the other measures as context" if record.get("context") else "Each check"
    return (
        f'\n<details class="crowdlib-table"><summary>{title}</summary>\n'
        '<div style="overflow-x: auto" tabindex="0" role="region" aria-label="The checks">\n'
        f'<table class="dataframe"><thead>{rows[0]}</thead><tbody>\n'
        + "\n".join(rows[1:])
        + "</tbody></table></div></details>"
    )


def _row(tag: str, cells: list[str]) -> str:
    return "<tr>" + "".join(f"<{tag}>{escape(cell)}</{tag}>" for cell in cells) + "</tr>"
