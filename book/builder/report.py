"""What pages quote from the notebooks at build time: the findings, and the claims."""

import re
from collections import Counter
from html import escape
from typing import NamedTuple

from nbformat import NotebookNode

from crowdlib.claims._cards import as_html

from .notebooks import kept, outputs, tags

# The first four are the main findings that the paper lists in its introduction.
TOPICS = {
    "adapting": "Adapting takes fewer scores",
    "bias": "Workers' biases can be corrected",
    "comparisons": "Scores beat comparisons and tournaments",
    "scales": "A rating scale with enough levels loses little",
    "budget": "A budget has a best threshold",
    "optimum": "The method is near the best possible",
    "other": "Other claims",
}
_MAIN_TOPICS = tuple(TOPICS)[:4]
_FINDINGS_IN_ORDER = ("real_data", "lower_bound", "wrong_model", "lopsided_scales", "few_rounds")
_DISCREPANCIES = ("not reproduced", "depends")


class _Claim(NamedTuple):
    topic: str
    link: str
    record: NotebookNode


def claim_outputs(notebook: NotebookNode) -> list[NotebookNode]:
    return [output for output in outputs(notebook) if "claims" in kept(output)]


def _title(notebook: NotebookNode) -> str:
    return str(notebook.cells[0].source.splitlines()[0].removeprefix("# "))


def _claims(executed: dict[str, NotebookNode]) -> list[_Claim]:
    """The abstract's claim comes first, then those of the figures."""
    found = []
    for name in sorted(executed, key=lambda name: (name != "lower_bound", not name.startswith("fig"), name)):
        label = f"Fig.&nbsp;{int(name[3:5])}" if name.startswith("fig") else "chapter"
        link = f' <a href="notebooks/{name}.html">{label}</a>'
        for output in claim_outputs(executed[name]):
            for record in output.metadata.crowdlib.claims:
                topic = record.get("topic")
                found.append(_Claim(topic if topic in TOPICS else "other", link, record))
    return found


def _reproduced(claims: list[_Claim]) -> int:
    return sum(claim.record.verdict == "reproduced" for claim in claims)


def _of_topic(claims: list[_Claim], topic: str) -> list[_Claim]:
    return [claim for claim in claims if claim.topic == topic]


def _overall(claims: list[_Claim]) -> str:
    """A main finding holds if most of the claims behind it are reproduced."""
    holding = [
        TOPICS[topic].lower()
        for topic in _MAIN_TOPICS
        if 2 * _reproduced(_of_topic(claims, topic)) > len(_of_topic(claims, topic))
    ]
    share = f"We reproduce {_reproduced(claims) / len(claims):.0%} of the claims that we drew from it."
    if len(holding) < len(_MAIN_TOPICS):
        return f"**This run does not confirm all of the paper's main findings.** {share}"
    return f"**The paper's main findings hold:** {', '.join(holding[:-1])}, and {holding[-1]}. {share}"


def headlines(executed: dict[str, NotebookNode], report: str, folder: str) -> str:
    """A list item for each finding, which ends in a link: to the `report`, or to a notebook in `folder`."""
    lines = [f"- {_overall(claims)} ([Every claim]({report}))\n"] if (claims := _claims(executed)) else []
    for name in dict.fromkeys([*_FINDINGS_IN_ORDER, *sorted(executed)]):
        anchor = ""
        for cell in executed[name].cells if name in executed else []:
            if "lead" in tags(cell):  # it comes straight after the page's title
                anchor = ""
            for heading in re.findall(r"(?m)^## (.*)", cell.source):
                anchor = "#" + re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-")
            for output in [each for each in cell.get("outputs", ()) if "headline" in kept(each)]:
                sentence = " ".join(output.data["text/markdown"].split())
                lines.append(f"- {sentence} ([{_title(executed[name])}]({folder}{name}.ipynb{anchor}))\n")
    return "".join(lines)


def _cards(claims: list[_Claim], with_cause: bool = False) -> str:
    cards = []
    for claim in claims:
        cause = f'\n<span class="crowdlib-cause">{_first_sentence(claim.record.get("cause", ""))}</span>'
        cards.append(as_html(claim.record, folded=True, link=claim.link + (cause if with_cause else "")))
    return "```{raw} html\n" + "\n".join(cards) + "\n```"


def _first_sentence(text: str) -> str:
    first, stop, _ = text.partition(". ")
    return escape(first + stop.strip())


def markdown(executed: dict[str, NotebookNode]) -> str:
    """A tally, the claims that we could not confirm, and then all under the paper's findings."""
    claims = _claims(executed)
    count = Counter(claim.record.verdict for claim in claims)
    parts = [
        f"Of {len(claims)} claims, {count['reproduced']} are **reproduced**, {count['not reproduced']} are "
        f"**not reproduced**, and {count['depends']} **depend** on a setting. "
        f"That leaves {count['undecided']} **undecided**.",
        "<!-- details -->",
    ]
    differing = [claim for verdict in _DISCREPANCIES for claim in claims if claim.record.verdict == verdict]
    if differing:
        parts += ["## Where we differ from the paper", _cards(differing, with_cause=True)]
    for topic, title in TOPICS.items():
        if own := _of_topic(claims, topic):
            parts += [f"## {title}", f"We reproduce {_reproduced(own)} of {len(own)} claims.", _cards(own)]
    return "\n\n".join(parts) + "\n"
