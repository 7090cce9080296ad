"""Notes on what the derived tables were built from. Light enough to read on every start."""

import json
import secrets

from sqlalchemy import Connection, Table, bindparam, delete, insert, select, update

from inventory.db.tables import properties, scenario_savings, year_states

_PROPERTY = select(properties.c.value).where(properties.c.name == bindparam("name"))


def next_id(connection: Connection, table: Table) -> int:
    return int(connection.exec_driver_sql(f'SELECT MAX(id) FROM "{table.name}"').scalar() or 0) + 1


def get_property(connection: Connection, name: str) -> str | None:
    value: str | None = connection.scalar(_PROPERTY, {"name": name})
    return value


def set_property(connection: Connection, name: str, value: str) -> None:
    if not connection.execute(update(properties).filter_by(name=name).values(value=value)).rowcount:
        connection.execute(insert(properties).values(name=name, value=value))


def mark_rows(connection: Connection) -> None:
    """Give the stored rows, as they now are, a name that no other state of any database has."""
    set_property(connection, "rows_mark", secrets.token_hex(16))


def read_rows_mark(connection: Connection) -> str | None:
    return get_property(connection, "rows_mark")


def year_keys(connection: Connection) -> dict[int, tuple[str, str | None]]:
    """Per year, the digests of the inputs that were last resolved and last validated."""
    return {
        year: (resolved, validated) for year, resolved, validated in connection.execute(select(year_states))
    }


def set_year_keys(connection: Connection, year: int, resolved: str | None, validated: str | None) -> None:
    connection.execute(delete(year_states).where(year_states.c.year == year))
    if resolved is not None:
        connection.execute(
            insert(year_states).values(year=year, resolved_key=resolved, validated_key=validated)
        )


def scenario_keys(connection: Connection) -> dict[tuple[int, str], str]:
    """By year and name, the fingerprint under which each stored scenario was computed; empty if it is not known."""
    keys = {
        (year, name): key for year, name, key in json.loads(get_property(connection, "scenarios") or "[]")
    }
    stored = connection.execute(select(scenario_savings.c.year, scenario_savings.c.scenario).distinct())
    return dict.fromkeys(stored, "") | keys


def set_scenario_key(connection: Connection, year: int, name: str, key: str | None) -> None:
    keys = scenario_keys(connection) | {(year, name): key}
    set_property(
        connection, "scenarios", json.dumps([[*one, key] for one, key in keys.items() if key is not None])
    )
