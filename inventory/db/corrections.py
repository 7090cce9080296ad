"""Decisions on findings. They are added and marked as undone, never deleted."""

from collections.abc import Iterable, Sequence
from functools import cache
from typing import TYPE_CHECKING, Any

from sqlalchemy import ColumnElement, Connection, Select, insert, select, update

from inventory.db.history import now, run_id
from inventory.db.state import next_id
from inventory.db.tables import corrections
from inventory.loaders.station_fields import HOURS

if TYPE_CHECKING:
    import pandas as pd

SAME_PLANT = "id.same_plant"  # a decision on this rule holds in later years too
_STANDING = corrections.c.undone_at.is_(None)


def _of_kind(*, of_stations: bool) -> ColumnElement[bool]:
    """Waivers of the stations' findings are kept apart, since they must not make an inventory out of date."""
    table = corrections.c.table_name
    return table == HOURS if of_stations else table.is_distinct_from(HOURS)


def standing_ids(connection: Connection, years: Iterable[int]) -> dict[int, list[int]]:
    """Return the decisions that bear on each of these years, for those that have any."""
    ids = {year: [row[0] for row in list_standing(connection, year)] for year in years}
    return {year: own for year, own in ids.items() if own}


def station_waiver_ids(connection: Connection) -> list[int]:
    return list(connection.scalars(_select_standing(None, of_stations=True)))


@cache
def _select_standing(year: int | None, *, of_stations: bool) -> Select[Any]:
    query = select(corrections).where(_STANDING, _of_kind(of_stations=of_stations)).order_by(corrections.c.id)
    if year is None:
        return query
    is_lasting = (corrections.c.rule == SAME_PLANT) & (corrections.c.year < year)
    return query.where((corrections.c.year == year) | is_lasting)


def list_standing(connection: Connection, year: int) -> list[list[Any]]:
    """Return the decisions that bear on a year's inventory, as plain values."""
    return [list(row) for row in connection.execute(_select_standing(year, of_stations=False))]


def read_standing(
    connection: Connection, year: int | None = None, *, of_stations: bool = False
) -> "pd.DataFrame":
    from inventory.db.bulk import read_frame

    return read_frame(connection, _select_standing(year, of_stations=of_stations))


def add_decisions(connection: Connection, decisions: Sequence[dict[str, Any]]) -> list[int]:
    first = next_id(connection, corrections)
    rows = [
        one | {"id": first + offset, "made_at": now(), "is_stale": False}
        for offset, one in enumerate(decisions)
    ]
    if rows:
        run_id(connection)
        connection.execute(insert(corrections), rows)
    return list(range(first, first + len(rows)))


def undo_decision(connection: Connection, number: int, who: str) -> bool:
    change = update(corrections).filter_by(id=number, undone_at=None).values(undone_at=now(), undone_by=who)
    return abs(number) < 2**63 and connection.execute(change).rowcount > 0


def mark_stale(
    connection: Connection, year: int, numbers: Sequence[int], *, of_stations: bool = False
) -> None:
    own = corrections.c.year == year, _of_kind(of_stations=of_stations)
    connection.execute(update(corrections).where(*own).values(is_stale=False))
    for number in numbers:
        connection.execute(update(corrections).where(corrections.c.id == number).values(is_stale=True))
