"""Decode any source to one plain `Table`. A platform's adapter only undoes that platform's packaging."""

import re
from dataclasses import replace

from ..request import Request
from ..scores import Scale
from ..table import Table
from ..text import one_line, split_list
from .filters import apply_filters, filtered_columns
from .headers import find_table
from .marketplaces import unpack_marketplace
from .records import unpack_cells
from .sheets import Sheet
from .slots import unstack_slots
from .surveys import unpack_survey, unstack_blocks

_BARE_COMMA = re.compile(",(?! )")


def decode_table(sheet: Sheet, request: Request) -> Table:
    wanted = [part for listing in request.columns for part in (listing, *listing.split(",")[:50])]
    scale = Scale(request.missing, _levels(request.levels, sheet), request.decimal, sheet.delimiter)
    table = replace(find_table(sheet, wanted), scale=scale)
    table = unpack_marketplace(unpack_cells(unpack_survey(table), request))
    return apply_filters(_with_a_row_for_each_answer(table, request), request)


def _levels(listing: str | tuple[str, ...] | None, sheet: Sheet) -> tuple[str, ...]:
    """A comma is part of a grade if a cell has it so, or if only the commas between grades lack a space."""
    if not isinstance(listing, str):
        return listing or ()
    cells = {one_line(text).casefold() for text in set(sheet.cells.ravel())}

    def is_whole(text: str) -> bool:
        parts = text.strip().casefold().split(", ")
        is_prose = _BARE_COMMA.search(listing) and not _BARE_COMMA.search(text) and cells.isdisjoint(parts)
        return bool(is_prose) or ", ".join(parts) in cells

    return tuple(part.strip() for part in split_list(listing, is_whole))


def _with_a_row_for_each_answer(table: Table, request: Request) -> Table:
    """Unstack a row's several answers, unless the request is about the columns as they stand."""

    def suits(view: Table) -> bool:
        return all(map(view.has, request.columns)) and filtered_columns(view, request) is not None

    if request.is_grid:
        return table
    slots = unstack_slots(table, request)
    if slots is not None and (suits(slots) or not suits(table)):
        return slots
    blocks = None if suits(table) else unstack_blocks(table)
    return blocks if blocks is not None and suits(blocks) else table
