"""What pages quote from the notebooks at build time: the claims, and the headline results."""

from collections import Counter

from nbformat import NotebookNode

from crowdlib.claims._cards import VERDICT_COLOURS, counterexample, measurement, source, tally

from .notebooks import code_cells

_INTRODUCTION = (
    "These are the ones that we could not simply confirm. Each row quotes the claim's first check, and one "
    "that differs; all of them are [further down](#the-claims)."
)


def _outputs_with(key: str, notebook: NotebookNode) -> list[NotebookNode]:
    outputs = [output for cell in code_cells(notebook) for output in cell.outputs]
    return [output for output in outputs if key in output.get("metadata", {}).get("crowdlib", {})]


def claim_outputs(notebook: NotebookNode) -> list[NotebookNode]:
    return _outputs_with("claims", notebook)


def _title(notebook: NotebookNode) -> str:
    return str(notebook.cells[0].source.splitlines()[0].removeprefix("# "))


def headlines(executed: dict[str, NotebookNode], folder: str = "") -> str:
    """A list item for each headline result, with a link to its notebook in `folder`."""
    return "".join(
        f"- **[{_title(notebook)}]({folder}{name}.ipynb).** "
        f"{' '.join(output.data['text/markdown'].split())}\n"
        for name, notebook in sorted(executed.items())
        for output in _outputs_with("headline", notebook)
    )


def _table_row(page: str, claim: NotebookNode) -> str:
    measured = measurement(claim)
    if other := counterexample(claim):
        measured += f", but {other}"
    quantity, _, pass_mark = claim.criterion.rpartition(": ")
    verdict = f"**{claim.verdict}**"
    if claim.get("depends_on"):
        verdict += f" on {'; '.join(claim.depends_on)}"
    if len(claim.get("checks", ())) > 1:
        verdict += f" ({tally(claim)})"
    return f"| {page}: {claim.claim} {source(claim)} | {quantity} | {pass_mark} | {measured} | {verdict} |"


def markdown(executed: dict[str, NotebookNode]) -> str:
    """A tally, the claims that do not hold or are open, and then every claim under its page's title."""
    verdicts: Counter[str] = Counter()
    exceptions, sections = [], []
    for name in sorted(executed, key=lambda name: (not name.startswith("fig"), name)):
        outputs = claim_outputs(executed[name])
        if not outputs:
            continue
        title = _title(executed[name])
        for claim in (claim for output in outputs for claim in output.metadata.crowdlib.claims):
            verdicts[claim.verdict] += 1
            if claim.verdict != "reproduced":
                page = f"[{title.partition(':')[0]}](notebooks/{name}.ipynb)"
                exceptions.append(_table_row(page, claim))
        cards = "\n".join(output.data["text/html"] for output in outputs)
        sections.append(f"### [{title}](notebooks/{name}.ipynb)\n\n```{{raw}} html\n{cards}\n```")

    counts = ", ".join(f"**{verdicts[verdict]} {verdict}**" for verdict in VERDICT_COLOURS)
    parts = [f"We test {verdicts.total()} claims: {counts.replace('depends', 'that depend on a choice')}."]
    if exceptions:
        header = ["| Claim | Quantity | Pass mark | Measured | Verdict |", "|---|---|---|---|---|"]
        parts += [_INTRODUCTION, "\n".join(["{.crowdlib-report}", *header, *exceptions])]
    return "\n\n".join([*parts, "<!-- details -->", *sections]) + "\n"
