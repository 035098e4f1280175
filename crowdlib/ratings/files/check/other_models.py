"""Tables that hold no scores at all, but comparisons of pairs or ranked lists."""

import re
from itertools import combinations

from .. import names
from ..propose.roles import possible_ids
from ..table import Table

_SAMPLE = 200
_OUTCOMES = frozenset({"winner", "loser", "preferred", "chosen"})
_SIDES = frozenset({"a", "b", "left", "right", "first", "second", "home", "away"})
_NTH_CHOICE = re.compile(
    r"(?i)\b(1st|2nd|3rd|first|second|third)[ _](choice|place|preference)|\b(choice|rank)[ _#]*\d"
)


def other_model(table: Table) -> str | None:
    """What the table holds in place of scores, if that is evident."""
    if _has_pairs(table):
        kind = (
            "comparisons of pairs, which say only how two items stand to each other. They need a "
            "model such as Bradley-Terry's"
        )
    elif _has_lists(table) and not any(map(table.profile.is_scored, table.named(names.SCORE))):
        kind = "ranked lists, which give only an order. They need a model such as Plackett-Luce's"
    else:
        return None
    return f"the table seems to hold {kind}, and crowdlib's is for scores"


def _has_pairs(table: Table) -> bool:
    """Two columns that draw on one set of ids, never the same in a row. Peers who score each other do too."""
    if sum(names.head(column.bare) in _OUTCOMES for column in table.columns[:_SAMPLE]) > 1:
        return True
    text = [j for j in possible_ids(table, table.content) if not table.profile.holds_scores(j)]
    has_scores = any(
        names.mentions(name, names.LIKELY_SCORE | names.CRITERIA) for name in table.header[:_SAMPLE]
    )
    for pair in combinations(text, 2):
        one, other = table.cells[:_SAMPLE, list(pair)].T
        shared = (set(one) & set(other)) - {""}
        are_sides = 2 * len(shared) >= min(len(set(one)), len(set(other))) and (one == other).mean() < 0.05
        first, second = table.names(pair)
        are_peers = has_scores and not _SIDES.issuperset(set(names.words(first)) ^ set(names.words(second)))
        is_something_else = are_peers or _NTH_CHOICE.search(first) or names.mentions(first, names.WORKER)
        if shared and are_sides and not is_something_else:
            return True
    return False


def _has_lists(table: Table) -> bool:
    choices = [j for j, name in enumerate(table.header) if _NTH_CHOICE.search(name)]
    if len([j for j in choices if not table.profile.is_numeric(j)]) > 1:
        return True
    for j in (j for j in table.content[:_SAMPLE] if not table.columns[j].packed):
        lists = [
            re.split(r"\s*[,;>]\s*", text.strip(",; ")) for text in set(table.cells[:_SAMPLE, j]) if text
        ]
        orders = [parts for parts in lists if len(set(parts)) == len(parts) > 2]
        placed = {pair for parts in orders for pair in enumerate(parts)}
        # The same entries come in different places, as the clauses of prose do not.
        are_shuffled = len({part for _, part in placed}) <= 0.7 * len(placed)
        if orders and len(orders) >= 0.8 * len(lists) and are_shuffled:
            return True
    return False
