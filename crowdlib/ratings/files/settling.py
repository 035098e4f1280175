"""Settle on the one reading that stands, or say which choices the user has."""

from collections.abc import Callable, Iterator
from dataclasses import replace

from . import names
from .apply.marks import Marks, extract
from .check import Case, Doubt, Weight, doubts
from .check.other_models import other_model
from .choices import MOST_OFFERED, Choice, Undecided, in_turns
from .overview import overview
from .propose import Tier, propose
from .reading import Reading
from .request import LAYOUTS, LONG, Request
from .scores import is_number
from .table import Table
from .wording import sentence

_DEPTH = 3
_UNCLEAR = "cannot tell which columns hold the items, the workers and the scores"
_ROLES = frozenset({"item", "worker", "score", "layout", "criterion"})


def settle(tables: Callable[[Request], Table], table: Table, request: Request) -> tuple[Marks, list[Choice]]:
    """`tables` decodes the source for other requests. Each choice in a refusal has been tried, and works."""
    try:
        return _settle(table, request)
    except Undecided as undecided:
        failures: list[ValueError] = []
        choices = _working(tables, request, undecided, failures, _DEPTH)
        stop = failures[0] if failures and not choices else undecided
        if not isinstance(stop, Undecided):
            raise stop from None
        offered = {name for each in choices for name in each.options} - request.options.keys()
        is_about_roles = not choices or _ROLES & offered.union(*(each.options for each in undecided.choices))
        raise Undecided(stop.doubt, choices, overview(table) if is_about_roles else "") from None


def _working(
    tables: Callable[[Request], Table],
    request: Request,
    undecided: Undecided,
    failures: list[ValueError],
    depth: int,
) -> list[Choice]:
    """The choices that lead to a result, with the answers to any further doubts that they raise."""
    found: list[list[Choice]] = []
    for choice in undecided.choices[: 2 * MOST_OFFERED]:
        chosen = request.with_options(choice.options)
        try:
            _settle(tables(chosen), chosen)
            found.append([choice.added_to(request.options)])
        except Undecided as further:
            failures += [] if further.choices else [further]
            follow_ups = _working(tables, chosen, further, failures, depth - 1) if depth > 1 else []
            # An answer that takes back this choice's items or workers would go round in a circle.
            roles = {role: choice.options[role] for role in choice.options.keys() & {"item", "worker"}}
            onward = (each for each in follow_ups if roles.items() <= each.options.items())
            found.append(list(map(choice.followed_by, onward)))
        except ValueError as error:
            failures.append(error)
        if sum(map(bool, found)) == MOST_OFFERED:
            break
    return list({repr(sorted(each.options.items())): each for each in in_turns(found)}.values())


def _settle(table: Table, request: Request) -> tuple[Marks, list[Choice]]:
    ruled_out: list[Doubt] = []
    errors: list[ValueError] = []
    for tier in propose(table, request):
        if tier.guessed and request.item is None and (other := other_model(table)):
            raise Undecided(f"{other}. If each row is one item's score after all, give `item` and `score`.")
        standing = list(_standing(request, tier, ruled_out, errors))
        remedies = [choice for doubt in ruled_out for choice in doubt.choices]
        if len(standing) == 1 and not (tier.last and remedies):
            return _unless_stopped(*standing[0])
        if standing:
            standing.sort(key=lambda each: _unlikeliness(*each))
            readings = [case.reading for case, _ in standing if case.is_plausible]
            choices = [Choice("", each.meaning(tier.table), each.options(tier.table)) for each in readings]
            raise Undecided(f"{_question(tier.table, readings)}.", choices + remedies)
    if remedies := [choice for doubt in ruled_out for choice in doubt.choices]:
        raise Undecided(f"{next(doubt.text for doubt in ruled_out if doubt.choices)}.", remedies)
    raise Undecided(f"{errors[0] if errors else other_model(table) or _what_is_lacking(table, request)}.")


def _unlikeliness(case: Case, found: list[Doubt]) -> tuple[bool, bool]:
    """A likely reading has scores on one scale, and items that differ in them."""
    if case.reading.is_grid:
        return bool(found), False
    is_unasked_sum = case.reading.is_rubric and not case.reading.worker
    return is_unasked_sum, is_unasked_sum or case.p_unrelated(case.reading.item) > 0.01


def _standing(
    request: Request, tier: Tier, ruled_out: list[Doubt], errors: list[ValueError]
) -> Iterator[tuple[Case, list[Doubt]]]:
    for reading in dict.fromkeys(each for each in tier.readings if each.score):
        try:
            case = Case(extract(tier.table, reading), request, tier.guessed)
            found = list(doubts(case))
        except ValueError as error:
            if len(tier.readings) == 1 and (not tier.guessed or isinstance(error, Undecided)):
                raise
            errors.append(error)
            continue
        if found and found[-1].weight is Weight.RULES_OUT:
            ruled_out.append(found[-1] if case.is_plausible else found[-1]._replace(choices=[]))
        else:
            yield case, found


def _unless_stopped(case: Case, found: list[Doubt]) -> tuple[Marks, list[Choice]]:
    stops = bool(found) and found[-1].weight is Weight.STOPS
    are_measurements = case.reading.is_grid and case.marks.value.max(initial=0) > 100
    if (stops or are_measurements) and not case.is_plausible:
        raise Undecided(f"{_UNCLEAR}.")
    if stops:
        raise Undecided(f"{found[-1].text}.", found[-1].choices)
    others = (replace(choice, doubt=sentence(doubt.text)) for doubt in found for choice in doubt.choices)
    return case.marks, [choice.added_to(case.request.options) for choice in others]


def _question(table: Table, readings: list[Reading]) -> str:
    layouts = {each.layout for each in readings}
    for role in ("item", "worker", "score") if layouts == {LONG} else ():
        if len(options := dict.fromkeys(getattr(each, role) for each in readings)) > 1:
            return f"the {role}s may be in {table.listed(dict.fromkeys(sum(options, ())))}"
    return "cannot tell which way round this grid is" if layouts == set(LAYOUTS) - {LONG} else _UNCLEAR


def _what_is_lacking(table: Table, request: Request) -> str:
    if not any(map(table.profile.is_scored, table.content)) and len(table.content) > 1:
        return "no column holds numbers: for scores in words, list them in `levels`, worst first"
    if any(map(is_number, table.header)) and not table.named(names.KNOWN) and not request.is_grid:
        return "the header seems to be missing: add a first row such as item,worker,score"
    return _UNCLEAR + (", as there is only one: try `delimiter`" if len(table.header) == 1 else "")
