"""Many rows in and out, through the driver: SQLAlchemy's row handling would take most of the time."""

from collections.abc import Mapping, Sequence
from itertools import chain
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from sqlalchemy import Connection, Double, Integer, Select, Table, Text, delete

from inventory.arrays import TEXT, repeat

_CHUNK_ROWS = 2_000  # few enough to stay in the processor's cache
_WHOLE: Any = pd.Int64Dtype()
_MOST_PARAMETERS = 999  # in one statement, for any build of SQLite


def insert_columns(connection: Connection, table: Table, columns: Mapping[str, Any]) -> None:
    """Insert arrays or Series of one length; NaN and None become NULL."""
    is_sqlite = connection.dialect.name == "sqlite"
    quote = connection.dialect.identifier_preparer.quote
    target = f"{quote(table.name)} ({', '.join(map(quote, columns))})"
    count = len(next(iter(columns.values())))
    arrays = [_plain(values, is_sqlite) for values in columns.values()]
    cursor: Any = connection.connection.cursor()
    for start in range(0, count, _CHUNK_ROWS):
        cells = np.empty((min(_CHUNK_ROWS, count - start), len(columns)), dtype=object)
        for position, values in enumerate(arrays):
            cells[:, position] = values[start : start + _CHUNK_ROWS]
        if is_sqlite:
            _insert_many(cursor, target, cells)
        else:
            with cursor.copy(f"COPY {target} FROM STDIN") as copy:
                for row in cells.tolist():
                    copy.write_row(row)
    cursor.close()


def _insert_many(cursor: Any, target: str, cells: NDArray[Any]) -> None:
    """Several rows to a statement, since each statement has a cost of its own."""
    height, width = cells.shape
    together = max(1, _MOST_PARAMETERS // width)
    even = height - height % together
    for part, count in ((cells[:even], together), (cells[even:], 1)):
        if len(part):
            marks = ",".join([f"({','.join('?' * width)})"] * count)
            cursor.executemany(
                f"INSERT INTO {target} VALUES {marks}", part.reshape(-1, count * width).tolist()
            )


def _plain(values: Any, nan_is_null: bool) -> NDArray[Any]:
    # sqlite3 binds NaN far sooner than None, for which it seeks an adapter.
    null = np.nan if nan_is_null else None
    is_padded_with_nan = values.dtype == np.float64 or values.dtype == TEXT
    if values.dtype == np.int64 or (is_padded_with_nan and nan_is_null):
        return np.asarray(values)
    if isinstance(values.dtype, pd.Int64Dtype):
        return np.asarray(
            values.to_numpy(object, na_value=null) if values.isna().any() else values.to_numpy(np.int64)
        )
    return np.where(pd.isna(values), np.array(null, dtype=object), np.asarray(values, dtype=object))


def insert_frame(connection: Connection, table: Table, frame: pd.DataFrame, **constants: Any) -> None:
    """Insert the table's columns, every one of which the frame or the constants must give."""
    if len(frame):
        columns = {}
        for name, column in table.columns.items():
            values: Any = repeat(constants[name], len(frame)) if name in constants else frame[name].values
            is_cast = isinstance(column.type, Integer) and values.dtype != np.int64
            columns[name] = pd.array(values, _WHOLE) if is_cast else values
        insert_columns(connection, table, columns)


def replace_rows(connection: Connection, table: Table, frame: pd.DataFrame | None, **key: Any) -> None:
    """Put the frame's rows, if there is one, in the place of those that have these values."""
    connection.execute(delete(table).filter_by(**key))
    if frame is not None:
        insert_frame(connection, table, frame, **key)


def read_frame(connection: Connection, query: Select[Any]) -> pd.DataFrame:
    return pd.DataFrame(read_typed_columns(connection, query), copy=False)


def read_typed_columns(
    connection: Connection, query: Select[Any], more: Sequence[Mapping[str, Any]] = ()
) -> dict[str, Any]:
    """Columns are typed by the query, not by their values, so an empty one is still a number or a text.

    `more` are further rows, as arrays by name. A column that they lack is NULL.
    """
    selected = list(query.selected_columns)
    chunks: list[list[Any]] = [[] for _ in selected]
    with connection.execute(query) as result:
        while rows := result.cursor.fetchmany(_CHUNK_ROWS):
            cells = np.fromiter(chain.from_iterable(rows), object, len(rows) * len(selected))
            for parts, column, values in zip(chunks, selected, cells.reshape(len(rows), -1).T, strict=True):
                parts.append(values.astype(np.float64 if isinstance(column.type, Double) else object))
    for parts, column in zip(chunks, selected, strict=True):
        null = np.nan if isinstance(column.type, Double) else None
        parts += [one[column.name] if column.name in one else np.full(len(one["id"]), null) for one in more]
    return {
        str(column.key): _typed(np.concatenate(parts) if parts else np.empty(0, object), column)
        for column, parts in zip(selected, chunks, strict=True)
    }


def _typed(values: NDArray[Any], column: Any) -> Any:
    """An array where one will do: a frame takes far longer to build from Series."""
    if isinstance(column.type, Integer):
        return pd.array(values, _WHOLE) if getattr(column, "nullable", True) else values.astype(np.int64)
    if isinstance(column.type, Double):
        return values.astype(np.float64, copy=False)
    return pd.array(values, TEXT) if isinstance(column.type, Text) else pd.Series(values, dtype=object)
