"""A reading: the role of each column of a table. It maps one to one to options."""

from dataclasses import dataclass, field
from typing import NamedTuple

from .choices import Options
from .request import GRID_ROLES, ITEMS_IN_COLUMNS, ITEMS_IN_ROWS, LONG
from .table import Table
from .wording import counted, listed

Columns = tuple[int, ...]


class Derived(NamedTuple):
    """A column that follows from the others."""

    kind: str
    sure: bool


@dataclass(frozen=True)
class Reading:
    """In a grid the header names the workers or the items, so one of those two has no column.

    In a long table, several columns of scores are a rubric's criteria.
    """

    layout: str = LONG
    item: Columns = ()
    worker: Columns = ()
    score: Columns = ()
    criterion: Columns = ()
    group: Columns = ()
    task: Columns = ()
    """A batch's task stands for its worker where that is blank."""
    total_rows: tuple[int, ...] = ()
    derived: dict[int, Derived] = field(default_factory=dict, compare=False)
    chosen_scores: bool = field(default=False, compare=False)
    """Whether a grid's columns of scores are other than those that it has by default."""

    @property
    def is_grid(self) -> bool:
        return self.layout != LONG

    @property
    def is_rubric(self) -> bool:
        return not self.is_grid and (len(self.score) > 1 or bool(self.criterion))

    @property
    def used(self) -> set[int]:
        return {*self.item, *self.worker, *self.score, *self.criterion, *self.group, *self.task}

    def options(self, table: Table) -> Options:
        """What selects this reading of the table."""
        options: Options = {}
        if self.is_grid or not self.worker:
            options["layout"] = self.layout
        for role, columns in (("item", self.item), ("worker", self.worker)):
            if columns and all(table.names(columns)):  # a column without a name is found by its place
                options[role] = table.spelled(columns)
        if not self.is_grid or self.chosen_scores:
            options["score"] = table.spelled(self.score)
        return options

    def meaning(self, table: Table) -> str:
        columns = table.listed(self.score, most=4)
        if self.layout == ITEMS_IN_ROWS:
            return f"each row is an item, and the columns {columns} are workers"
        if self.layout == ITEMS_IN_COLUMNS:
            return f"each row is a worker, and the columns {columns} are items"
        workers = f", the workers in {table.listed(self.worker)}," if self.worker else ""
        scores = "the scores in" if len(self.score) == 1 else "the score is the sum of"
        return f"the items are in {table.listed(self.item)}{workers} and {scores} {columns}"

    def summary(self, table: Table) -> str:
        """The layout and the columns, for the description."""
        source = f"a {table.platform} export" if table.platform else "a long table"
        if not self.is_grid:
            return f"{source} ({', '.join(self._long_parts(table))})"
        down, across = GRID_ROLES[self.layout]
        labels = [name or "the first column" for name in table.names(self.item + self.worker)]
        where = f"in {listed(labels)}" if labels else "by row number"
        source = source if table.platform else f"a grid with a row per {down}"
        text = f"{source} ({down}s {where}, {counted(len(self.score), across + ' column')})"
        sure = [f"{table.listed([j])} ({each.kind})" for j, each in self.derived.items() if each.sure]
        return f"{text}, leaving out {', '.join(sure)}" if sure else text

    def _long_parts(self, table: Table) -> list[str]:
        workers = f"workers in {table.listed(self.worker)}" if self.worker else "no worker column"
        if self.task:
            workers += f" or else {table.listed(self.task)}"
        parts = [f"items in {table.listed(self.item)}", workers, f"scores in {table.listed(self.score)}"]
        further = {"criteria": self.criterion, "groups": self.group}
        return parts + [f"{role} in {table.listed(columns)}" for role, columns in further.items() if columns]
