"""Each run's changes to the tonnes, from which any earlier state can be told."""

import pandas as pd
from sqlalchemy import Connection, exists, func, insert, select

from inventory.db.bulk import insert_frame, read_frame
from inventory.db.history import run_id
from inventory.db.tables import emission_changes, emissions, load_years, loads, runs

KEY = ["sector", "subject_id", "pollutant"]
NOISE_T = 1e-9


def subject_tonnes(connection: Connection, year: int) -> pd.DataFrame:
    """emission_t and source_name by KEY."""
    query = select(*emissions.c[(*KEY, "source_name", "emission_t")]).filter_by(year=year)
    return _by_subject(read_frame(connection, query))


def _by_subject(rows: pd.DataFrame) -> pd.DataFrame:
    groups = rows.groupby(KEY)
    return pd.DataFrame(
        {"source_name": groups["source_name"].first(), "emission_t": groups["emission_t"].sum()}
    )


def differences(before: pd.DataFrame, after: pd.DataFrame) -> pd.DataFrame:
    """Who differs between two results of `subject_tonnes`. A source that is absent has no figure."""
    both = before.add_suffix("_before").join(after, how="outer")
    before_t, after_t = both["emission_t_before"].astype(float), both["emission_t"].astype(float)
    change_t = after_t.fillna(0) - before_t.fillna(0)
    name = both["source_name"].fillna(both["source_name_before"])
    table = pd.DataFrame(
        {"source_name": name, "before_t": before_t, "after_t": after_t, "change_t": change_t}
    )
    return table[change_t.abs() > NOISE_T].reset_index()


def record_changes(connection: Connection, year: int, new_emissions: pd.DataFrame | None) -> None:
    """Call before a year's emissions are replaced. A year's first tonnes are one mark, not a row each."""
    if not connection.scalar(select(exists().where(emissions.c.year == year))):
        if new_emissions is not None and len(new_emissions):
            connection.execute(insert(emission_changes).values(run_id=run_id(connection), year=year))
        return
    before = subject_tonnes(connection, year)
    changed = differences(before, before.iloc[:0] if new_emissions is None else _by_subject(new_emissions))
    if len(changed):
        insert_frame(connection, emission_changes, changed, run_id=run_id(connection), year=year)


def tonnes_after_run(connection: Connection, year: int, run: int) -> pd.DataFrame:
    """As `subject_tonnes` gave them when that run ended."""
    table = emission_changes
    later = read_frame(
        connection, select(table).where(table.c.year == year, table.c.run_id > run).order_by(table.c.run_id)
    )
    state = subject_tonnes(connection, year)
    if (marks := later["subject_id"].isna()).any():  # the year was empty just before the mark
        later, state = later[later["run_id"] < later["run_id"][marks].min()], state.iloc[:0]
    earlier = (
        later.drop_duplicates(KEY).set_index(KEY).rename(columns={"before_t": "emission_t"})[list(state)]
    )
    return pd.concat([state.drop(earlier.index, errors="ignore"), earlier.dropna(subset="emission_t")])


def changing_runs(connection: Connection) -> pd.DataFrame:
    """run_id and year of each change to the tonnes."""
    columns = emission_changes.c.run_id, emission_changes.c.year
    return read_frame(connection, select(*columns).distinct().order_by(*columns))


def read_runs(connection: Connection) -> pd.DataFrame:
    return read_frame(connection, select(runs).order_by(runs.c.id))


def read_loads(connection: Connection) -> pd.DataFrame:
    """A row per load and year."""
    query = select(loads, load_years.c.year, load_years.c.is_current).join_from(loads, load_years)
    return read_frame(connection, query.order_by(loads.c.id, load_years.c.year)).astype({"is_current": bool})


def year_totals(connection: Connection) -> pd.DataFrame:
    total = func.sum(emissions.c.emission_t).label("emission_t")
    keys = emissions.c.year, emissions.c.pollutant
    return read_frame(connection, select(*keys, total).group_by(*keys))
