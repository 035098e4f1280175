"""A claim's record, from `Claim.as_dict`, as a card on a page and as plain text."""

from collections.abc import Mapping
from html import escape
from typing import Any, TypeAlias

Record: TypeAlias = Mapping[str, Any]

VERDICT_COLOURS = {
    "reproduced": "#00694b",
    "depends": "#1f5fa8",
    "not reproduced": "#a83c00",
    "undecided": "#565d66",
}
_OUTCOMES = {"reproduced": "holds", "not reproduced": "fails", "undecided": "open"}


def as_html(record: Record) -> str:
    if missing := {"claim", "criterion", "measured", "verdict"} - record.keys():
        raise ValueError(f"a claim lacks {', '.join(sorted(missing))}: {record}")
    colour = VERDICT_COLOURS.get(record["verdict"])
    if colour is None:
        raise ValueError(f"verdict must be one of {list(VERDICT_COLOURS)}, got {record['verdict']!r}")
    lines = {
        "The paper": source(record),
        "Criterion": record["criterion"],
        "Measured": measurement(record),
        "But": counterexample(record),
        "Depends on": "; ".join(record.get("depends_on", ())),
        "Cause": record.get("cause"),
    }
    evidence = "<br>\n".join(f"<b>{name}:</b> {escape(text)}" for name, text in lines.items() if text)
    return (
        f'<div class="crowdlib-claim" style="border-left: 4px solid {colour}; padding-left: 0.8em">\n'
        f'<p><strong class="crowdlib-verdict" style="background: {colour}; color: white; padding: 0 0.5em">'
        f"{record['verdict']}</strong>\n{escape(record['claim'])}</p>\n"
        f'<p class="crowdlib-evidence">{evidence}</p>{_table_of_checks(record)}</div>'
    )


def as_text(record: Record) -> str:
    lines = ["{verdict}: {claim} ({measured})".format_map(record)]
    if len(checks := record.get("checks", ())) > 1:
        lines += [
            f"  {_OUTCOMES[check['verdict']]}: {', '.join(check['choices'].values())}: {check['measured']}"
            for check in checks
        ]
    return "\n".join(lines)


def source(record: Record) -> str:
    return f"§{record['section']}, “{record['wording']}”" if "section" in record else ""


def measurement(record: Record) -> str:
    """The quoted number. Where another check differs from it, also its own outcome."""
    if not counterexample(record):
        return record["measured"]
    return f"{record['measured']}: this check {_outcome(record['checks'][0])}"


def _outcome(check: Record) -> str:
    return _OUTCOMES[check["verdict"]].replace("open", "is open")


def counterexample(record: Record) -> str:
    """The check that best shows why the first, which is the one quoted, is not the whole story."""
    if not record.get("checks"):
        return ""
    first, *others = record["checks"]
    differing = [check for check in others if check["verdict"] != first["verdict"]]
    if not differing:
        return ""
    telling_first = ["not reproduced", "reproduced", "undecided"]
    check = min(differing, key=lambda each: telling_first.index(each["verdict"]))
    changed = [
        f"{name}: {value}" for name, value in check["choices"].items() if first["choices"].get(name) != value
    ]
    numbers = f"{check['measured']} where it should be {check['pass_mark']}"
    return f"another check ({'; '.join(changed)}) {_outcome(check)}, with {numbers}"


def tally(record: Record) -> str:
    """Such as "6 checks: 4 hold, 2 fail"."""
    verdicts = [check["verdict"] for check in record["checks"]]
    names = {
        "reproduced": ("holds", "hold"),
        "not reproduced": ("fails", "fail"),
        "undecided": ("is open", "are open"),
    }
    parts = [
        f"{count} {singular if count == 1 else plural}"
        for verdict, (singular, plural) in names.items()
        if (count := verdicts.count(verdict))
    ]
    return f"{len(verdicts)} checks: {', '.join(parts)}"


def _table_of_checks(record: Record) -> str:
    checks = record.get("checks", ())
    if len(checks) <= 1:
        return ""
    choices = list(dict.fromkeys(name for check in checks for name in check["choices"]))
    rows = [_row("th", [*choices, "pass mark", "measured", "outcome"])]
    for check in checks:
        chosen = [check["choices"].get(name, "") for name in choices]
        rows.append(_row("td", [*chosen, check["pass_mark"], check["measured"], _OUTCOMES[check["verdict"]]]))
    return (
        f'\n<details class="crowdlib-table"><summary>{tally(record)}</summary>\n'
        '<div style="overflow-x: auto" tabindex="0" role="region" aria-label="The checks">\n'
        f'<table class="dataframe"><thead>{rows[0]}</thead><tbody>\n'
        + "\n".join(rows[1:])
        + "</tbody></table></div></details>"
    )


def _row(tag: str, cells: list[str]) -> str:
    return "<tr>" + "".join(f"<{tag}>{escape(cell)}</{tag}>" for cell in cells) + "</tr>"
