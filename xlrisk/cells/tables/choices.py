"""Columns that the user names outright, and the refusal that asks for one."""

from collections.abc import Sequence
from textwrap import shorten

from xlrisk.cells.grid import folded, quoted
from xlrisk.cells.tables.table import Table
from xlrisk.cells.values.conventions import conventions
from xlrisk.cells.values.scalars import listed
from xlrisk.core.errors import BadInput

_HEADINGS_SHOWN = 12


def places_called(table: Table, name: str) -> list[int]:
    """The columns with this heading in any row of the header, or else the one with this number."""
    key = folded(name)
    for labels in (table.headings, *reversed(table.header_rows)):
        if places := [place for place, label in enumerate(labels) if folded(label) == key]:
            return places
    place = int(name) - 1 - table.body.left if name.isascii() and name.isdigit() and len(name) < 9 else -1
    return [place] if 0 <= place < len(table.headings) else []


def place_called(table: Table, name: str, choice: str) -> int:
    """`choice` is the argument or the flag that gave the name."""
    places = places_called(table, name)
    if len(places) != 1:
        raise no_such_column(table, name, choice)
    return places[0]


def no_such_column(table: Table, name: str, choice: str, others: Sequence[str] = ()) -> BadInput:
    headings = shorten(", ".join(filter(None, (others or table.headings)[:_HEADINGS_SHOWN])), 110) or "no header"
    return BadInput(
        table.argument,
        f"no single column is named {quoted(name)}. For {choice}, give a heading or a number. It has {headings}.",
    )


def place_named_like_the_argument(table: Table, places: Sequence[int]) -> int | None:
    """A column headed `returns` is the one that the argument `returns` takes."""
    key = folded(table.argument)
    named = [place for place in places if table.headings[place] and folded(table.headings[place]) == key]
    if len(named) > 1:
        raise BadInput(
            table.argument, f"{len(named)} columns are named {quoted(table.argument)}. Select or rename one."
        )
    return named[0] if named else None


def undecided(table: Table, places: Sequence[int], role: str, choice: str, otherwise: str = "") -> BadInput:
    """Several columns could have one role. `otherwise` is the advice where no argument or flag chooses."""
    candidates = [table.subject(place) for place in places[:3]] + ["another"] * (len(places) > 3)
    way = conventions.get().way_to_choose(choice, "the one to use", otherwise or "Select only the one to use.")
    return BadInput(table.argument, f"{role} may be {listed(candidates)}. {way}")
