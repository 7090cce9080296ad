"""Stores the model's runs, and reads their sums back."""

import zlib
from collections.abc import Collection, Iterable, Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from sqlalchemy import Connection, Double, Text, column, delete, func, insert, select, table, update

from inventory.db import tables
from inventory.db.bulk import insert_frame, read_frame, replace_rows
from inventory.db.state import next_id
from inventory.db.tables import (
    model_limits,
    model_means,
    model_receptors,
    model_results,
    model_runs,
    model_sectors,
    model_series,
    model_statistics,
)
from inventory.sectors import SECTORS

_HOURLY = np.dtype("<f4")
_RECEPTOR_COLUMNS = [one for one in model_receptors.c if one.name != "result_id"]


class Result(NamedTuple):
    id: int
    year: int
    scenario: str
    species: str
    missing_sectors: str | None
    cell_km: float | None
    no2_fraction: float
    statistics_key: str | None


class Limit(NamedTuple):
    species: str
    statistic: str
    standard: str
    limit_ug_m3: float


def results_of(connection: Connection, year: int, scenario: str) -> dict[str, Result]:
    """By species."""
    query = select(model_results).where(model_results.c.year == year, model_results.c.scenario == scenario)
    return {row.species: Result(*row) for row in connection.execute(query.order_by(model_results.c.species))}


def _insert(connection: Connection, into: Any, **values: Any) -> int:
    new_id = next_id(connection, into)
    connection.execute(insert(into).values(id=new_id, **values))
    return new_id


def add_result(connection: Connection, **values: Any) -> int:
    return _insert(connection, model_results, **values)


def add_sector(connection: Connection, result_id: int, **values: Any) -> int:
    return _insert(connection, model_sectors, result_id=result_id, **values)


def add_run(
    connection: Connection,
    sector_id: int,
    values: Mapping[str, Any],
    means: "pd.Series[float]",
    hourly: pd.DataFrame | None,
) -> None:
    """`means` are by receptor. `hourly` has a column per receptor and a row per consecutive hour."""
    run_id = _insert(connection, model_runs, sector_id=sector_id, **values)
    rows = pd.DataFrame({"receptor": means.index, "concentration_ug_m3": means.to_numpy()})
    insert_frame(connection, model_means, rows, run_id=run_id)
    if hourly is not None and hourly.size:
        packed = [
            {"receptor": int(number), "hourly_ug_m3": zlib.compress(line.tobytes(), 1)}
            for number, line in zip(hourly.columns, hourly.to_numpy(_HOURLY).T, strict=True)
        ]
        shared = {"run_id": run_id, "first_hour": hourly.index[0].isoformat()}
        connection.execute(insert(model_series), [shared | row for row in packed])


def update_result(connection: Connection, result_id: int, **values: Any) -> None:
    connection.execute(update(model_results).where(model_results.c.id == result_id).values(**values))


def set_first_hour(connection: Connection, sector_id: int, first_hour: pd.Timestamp) -> None:
    chosen = update(model_sectors).where(model_sectors.c.id == sector_id)
    connection.execute(chosen.values(first_hour=first_hour.isoformat()))


def has_other_fraction(connection: Connection, no2_fraction: float) -> bool:
    query = select(model_results.c.id).where(model_results.c.no2_fraction != no2_fraction)
    return connection.scalar(query.limit(1)) is not None


def set_no2_fraction(connection: Connection, no2_fraction: float) -> None:
    connection.execute(update(model_results).values(no2_fraction=no2_fraction))


def replace_receptors(connection: Connection, result_id: int, receptors: pd.DataFrame) -> None:
    replace_rows(connection, model_receptors, receptors, result_id=result_id)


def delete_sectors(connection: Connection, result_id: int, sectors: Collection[str]) -> int:
    """Returns the number of runs that went with them."""
    chosen = (model_sectors.c.result_id == result_id) & model_sectors.c.sector.in_(sectors)
    their_runs = model_runs.c.sector_id.in_(select(model_sectors.c.id).where(chosen))
    for part in (model_means, model_series):
        connection.execute(delete(part).where(part.c.run_id.in_(select(model_runs.c.id).where(their_runs))))
    count = connection.execute(delete(model_runs).where(their_runs)).rowcount
    connection.execute(delete(model_sectors).where(chosen))
    return count


def delete_result(connection: Connection, result_id: int) -> int:
    count = delete_sectors(connection, result_id, SECTORS)
    for part in (model_statistics, model_limits, model_receptors):
        connection.execute(delete(part).filter_by(result_id=result_id))
    connection.execute(delete(model_results).where(model_results.c.id == result_id))
    return count


def read_receptors(connection: Connection, result_id: int) -> pd.DataFrame:
    query = select(*_RECEPTOR_COLUMNS).where(model_receptors.c.result_id == result_id)
    return read_frame(connection, query.order_by(model_receptors.c.receptor))


def read_sectors(connection: Connection, result_id: int) -> pd.DataFrame:
    query = select(model_sectors).where(model_sectors.c.result_id == result_id)
    return read_frame(connection, query.order_by(model_sectors.c.id))


def read_runs(connection: Connection, result_id: int) -> pd.DataFrame:
    query = select(model_runs, model_sectors.c.sector).join(model_sectors).filter_by(result_id=result_id)
    return read_frame(connection, query)


def replace_statistics(
    connection: Connection, result_id: int, key: str | None, parts: Iterable[pd.DataFrame]
) -> None:
    connection.execute(delete(model_statistics).where(model_statistics.c.result_id == result_id))
    for rows in parts:
        insert_frame(connection, model_statistics, rows, result_id=result_id)
    update_result(connection, result_id, statistics_key=key)


def read_limits(connection: Connection, result_id: int) -> set[Limit]:
    query = select(*(model_limits.c[name] for name in Limit._fields))
    return {Limit(*row) for row in connection.execute(query.where(model_limits.c.result_id == result_id))}


def replace_limits(connection: Connection, result_id: int, limits: Collection[Limit]) -> None:
    connection.execute(delete(model_limits).where(model_limits.c.result_id == result_id))
    if limits:
        connection.execute(insert(model_limits), [one._asdict() | {"result_id": result_id} for one in limits])


def list_statistics(connection: Connection, result_id: int) -> set[str]:
    query = select(model_statistics.c.statistic).where(model_statistics.c.result_id == result_id)
    return set(connection.scalars(query.distinct()))


def read_table(connection: Connection, result: Result, species: str, statistic: str) -> pd.DataFrame:
    """Return v_concentration_statistics, by receptor."""
    shown = [column(one.name, one.type) for one in _RECEPTOR_COLUMNS] + [column("occurred_at", Text)]
    shown += [
        column(f"{name}_ug_m3", Double)
        for name in (*SECTORS, "total", "background", "with_background", "limit")
    ]
    wanted = {"year": result.year, "scenario": result.scenario, "species": species, "statistic": statistic}
    query = select(*shown, column("share_of_limit_pct", Double), column("standard", Text)).select_from(
        table("v_concentration_statistics")
    )
    query = query.where(*(column(name) == value for name, value in wanted.items()))
    return read_frame(connection, query).astype({"receptor": "int64"}).set_index("receptor").sort_index()


def read_sector_means(connection: Connection, result_id: int) -> pd.DataFrame:
    """Return sector, receptor and concentration_ug_m3: batches added, and months weighted."""
    keys = model_sectors.c.sector, model_means.c.receptor
    mean = func.sum(model_means.c.concentration_ug_m3 * model_runs.c.weight).label("concentration_ug_m3")
    query = select(*keys, mean).select_from(model_means.join(model_runs).join(model_sectors))
    return read_frame(connection, query.where(model_sectors.c.result_id == result_id).group_by(*keys))


def read_month_means(connection: Connection, result_id: int, receptors: Collection[int]) -> pd.DataFrame:
    """The sums of the monthly runs: month, receptor and concentration_ug_m3."""
    keys = model_runs.c.month, model_means.c.receptor
    query = (
        select(*keys, func.sum(model_means.c.concentration_ug_m3).label("concentration_ug_m3"))
        .select_from(model_means.join(model_runs).join(model_sectors))
        .where(model_sectors.c.result_id == result_id, model_means.c.receptor.in_(receptors))
    )
    return read_frame(connection, query.group_by(*keys))


def read_series(connection: Connection, run_ids: Collection[int]) -> Iterator[pd.DataFrame]:
    """A frame for each run, one at a time; empty if it has no series."""
    for run_id in run_ids:
        rows = connection.execute(select(model_series).where(model_series.c.run_id == run_id)).all()
        hourly = pd.DataFrame(
            {row.receptor: np.frombuffer(zlib.decompress(row.hourly_ug_m3), _HOURLY) for row in rows},
            dtype=float,
        )
        if rows:
            hourly.index = pd.date_range(rows[0].first_hour, periods=len(hourly), freq="h")
        yield hourly


def replace_observations(connection: Connection, year: int, species: str, rows: pd.DataFrame) -> None:
    replace_rows(connection, tables.compared_observations, rows, year=year, species=species)


def read_observations(connection: Connection, year: int, species: str) -> pd.DataFrame:
    stored = tables.compared_observations
    query = select(stored).where(stored.c.year == year, stored.c.species == species)
    return read_frame(connection, query.order_by(stored.c.station, stored.c.month))
