"""The versions of files that are stored, and what each name was given."""

import json
from collections.abc import Collection, Sequence
from typing import Any, NamedTuple

from sqlalchemy import Connection, delete, insert, select, update

from inventory.db.history import now, run_id
from inventory.db.state import next_id
from inventory.db.tables import cell_problems, load_years, loads, name_changes
from inventory.language import translate

NOT_READ_AGAIN = "missing.not_read_again"


class Version(NamedTuple):
    """A file's content. Its id is its rank: of two that overlap, the higher counts."""

    file: str  # as users know it
    path: str
    sha256: str
    size_bytes: int
    project_year: int  # when it was first seen
    modified_at: str | None = None
    forced_form: str | None = None
    forced_year: int | None = None
    undated_year: int | None = None
    forms_key: str = ""  # the fingerprint of the way in which its rows were read
    id: int = 0


class NameChange(NamedTuple):
    path: str
    file: str
    action: str  # sent, dropped (it only lost versions), copied or renamed
    members: dict[str, str]  # the hash of each member; a file that is no zip has one, named ""
    moved_from: dict[str, list[str]]  # the hashes that left each name which is gone
    undone_at: str | None = None
    run_id: int | None = None


# Every command asks these several times, and building one takes longer than running it.
_VERSIONS = select(loads.c.undone_at, *loads.c[Version._fields]).order_by(loads.c.id)
_NAME_CHANGES = select(*name_changes.c[NameChange._fields]).order_by(name_changes.c.id)
_CURRENT = (
    select(load_years.c.year, load_years.c.is_inventory, *loads.c[Version._fields])
    .join_from(load_years, loads)
    .where(load_years.c.is_current)
    .order_by(load_years.c.year, loads.c.id)
)


def read_versions(connection: Connection) -> tuple[dict[str, Version], set[str]]:
    """Return each content's version by its hash, and the hashes of the undone ones."""
    rows = [(undone_at, Version(*values)) for undone_at, *values in connection.execute(_VERSIONS)]
    versions = {one.sha256: one for undone_at, one in rows if undone_at is None}
    return versions, {one.sha256 for _, one in rows} - versions.keys()


def read_name_changes(connection: Connection) -> list[NameChange]:
    return [
        NameChange(
            row.path, row.file, row.action, json.loads(row.members), json.loads(row.moved_from), *row[5:]
        )
        for row in connection.execute(_NAME_CHANGES)
    ]


def add_name_changes(connection: Connection, changes: Sequence[NameChange]) -> None:
    first = next_id(connection, name_changes)
    rows = [
        one._asdict()
        | {name: json.dumps(getattr(one, name), ensure_ascii=False) for name in ("members", "moved_from")}
        | {"id": number, "run_id": run_id(connection)}
        for number, one in enumerate(changes, first)
    ]
    if rows:
        connection.execute(insert(name_changes), rows)


def add_load(connection: Connection, version: Version) -> None:
    connection.execute(insert(loads).values(loaded_at=now(), run_id=run_id(connection), **version._asdict()))


def update_load(connection: Connection, load_id: int, **values: object) -> None:
    connection.execute(update(loads).where(loads.c.id == load_id).values(**values))


def read_load_years(connection: Connection) -> list[Any]:
    """Return the rows of load_years."""
    return list(connection.execute(select(load_years)))


def mark_current(connection: Connection, standing: Collection[tuple[int, int]]) -> None:
    """`standing` are the load_id and year of all that counts."""
    for row in read_load_years(connection):
        if row.is_current != ((row.load_id, row.year) in standing):
            own = load_years.c.load_id == row.load_id, load_years.c.year == row.year
            connection.execute(update(load_years).where(*own).values(is_current=not row.is_current))


def current_loads(connection: Connection, *, stations_too: bool = False) -> dict[int, list[Version]]:
    """Return, by year and in the order of rank, what counts for the inventory, or else all that counts."""
    found: dict[int, list[Version]] = {}
    for year, is_inventory, *values in connection.execute(_CURRENT):
        if is_inventory or stations_too:
            found.setdefault(year, []).append(Version(*values))
    return found


def set_reading_problem(connection: Connection, load_id: int, variant: str, reason: str) -> None:
    """Note, in each of a load's years, why it could not be read again."""
    own = {"load_id": load_id, "rule": NOT_READ_AGAIN}
    connection.execute(delete(cell_problems).filter_by(**own))
    details = json.dumps({"reason": reason, "reason_zh": translate(reason, "zh")}, ensure_ascii=False)
    for year in connection.scalars(select(load_years.c.year).filter_by(load_id=load_id)).all():
        connection.execute(insert(cell_problems).values(**own, year=year, variant=variant, details=details))


def undo_load(connection: Connection, load_id: int) -> None:
    """Take back a version wherever it was sent. An earlier reading with another --form or --year stays."""
    load = connection.execute(select(loads).where(loads.c.id == load_id)).one()
    same = [
        loads.c[name].is_not_distinct_from(getattr(load, name))
        for name in ("sha256", "forced_form", "forced_year")
    ]
    why = f"undo in run {run_id(connection)}"
    connection.execute(
        update(loads).where(*same, loads.c.undone_at.is_(None)).values(undone_at=now(), undone_why=why)
    )


def undo_drops(connection: Connection, of_run: int) -> None:
    """Give back to their names the versions that a run dropped without sending any other."""
    run_id(connection)
    own = name_changes.c.run_id == of_run, name_changes.c.action == "dropped"
    connection.execute(update(name_changes).where(*own).values(undone_at=now()))


def years_with_rows(connection: Connection, name: str) -> set[int]:
    has_rows = f'SELECT 1 FROM "{name}" own WHERE own.load_id = years.load_id AND own.year = years.year'
    query = f"SELECT year FROM load_years years WHERE is_current AND EXISTS ({has_rows})"
    return set(connection.exec_driver_sql(query).scalars())
