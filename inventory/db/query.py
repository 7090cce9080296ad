"""Runs an analyst's SQL. The database refuses any write; the text is never inspected."""

import json
import math
import re
import sqlite3
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import closing, contextmanager
from datetime import date, time
from decimal import Decimal
from time import monotonic
from typing import Any

import pandas as pd

from inventory.db.database import Database, error_code
from inventory.db.views import declared_views
from inventory.errors import UsageError
from inventory.language import _, join, with_chinese

Frames = Generator[pd.DataFrame, None, None]
_Answer = tuple[
    list[str], Callable[[int], list[tuple[Any, ...]]]
]  # the columns' names, and a way to more rows
BATCH_ROWS = 50_000
_STEPS_BETWEEN_LOOKS = 10_000  # of SQLite's machine, at the clock
# Not the statement's fault. The numbers are PostgreSQL's: resources, a lock, a shutdown, I/O.
_ENVIRONMENT = (
    *("SQLITE_IOERR", "SQLITE_CORRUPT", "SQLITE_BUSY", "SQLITE_FULL", "SQLITE_NOTADB"),
    *("53", "55P03", "57", "58"),
)
_READING_ACTIONS = {
    sqlite3.SQLITE_SELECT,
    sqlite3.SQLITE_READ,
    sqlite3.SQLITE_FUNCTION,
    sqlite3.SQLITE_RECURSIVE,
}
_READING_PRAGMAS = {
    "table_info",
    "table_xinfo",
    "table_list",
    "index_list",
    "index_info",
    "foreign_key_list",
    "integrity_check",
    "quick_check",
}
# The usual complaints of SQLite and PostgreSQL.
_IN_CHINESE = {
    r'near "(.+)": syntax error|syntax error at or near "(.+)"': "“{}”附近有语法错误",
    r"incomplete input|syntax error at end of input": "语句不完整",
    r'unrecognized token: "(.+)"': "无法识别“{}”，请检查引号是否成对",
    r'no such column: "?([^"]+).*|column "?([^"]+)"? does not exist': "没有名为 {} 的列",
    r"no such function: (.+)|function (.+) does not exist": "没有 {} 这个函数",
    r'ambiguous column name: (.+)|column reference "(.+)" is ambiguous': "多个表都有 {} 列，请在列名前注明表名",
    r"You can only execute one statement at a time\.?": "一次只能执行一条语句",
    r"not authorized|authorization denied|attempt to write a readonly database": "不允许执行此操作",
    r"cannot modify (.+) because it is a view": "{} 是视图，不能修改",
}


def _authorise(action: int, subject: str | None, *_rest: Any) -> int:
    """query_only alone would let ATTACH and VACUUM INTO create files, and could be switched off."""
    reads = action in _READING_ACTIONS or (action == sqlite3.SQLITE_PRAGMA and subject in _READING_PRAGMAS)
    # Table-valued functions register themselves in the catalogue; query_only still stops a real update.
    return (
        sqlite3.SQLITE_OK
        if reads or (action, subject) == (sqlite3.SQLITE_UPDATE, "sqlite_master")
        else sqlite3.SQLITE_DENY
    )


def query_frames(
    database: Database, sql: str, timeout_s: float = math.inf, batch_rows: int = BATCH_ROWS
) -> Frames:
    """Yield the result in at least one frame. The time that the caller takes between them counts too.

    Each value is a number, a truth value or a text, as in SQLite, so that every format can hold it.
    """
    deadline = monotonic() + timeout_s
    with database.reading() as connection:
        driver: Any = connection.connection.driver_connection
        api: Any = connection.dialect.loaded_dbapi
        try:
            with (_ask_file if database.is_sqlite else _ask_server)(driver, sql, deadline) as (names, fetch):
                while True:
                    rows = fetch(batch_rows)
                    yield _to_frame(names, rows)
                    if len(rows) < batch_rows:
                        return
        except api.Error as error:
            if monotonic() >= deadline:
                raise UsageError(
                    _(
                        "The query was stopped after {timeout_s:g} s. "
                        "Narrow it, or give more time with --timeout SECONDS; 0 lifts the limit.",
                        timeout_s=timeout_s,
                    )
                ) from None
            if getattr(driver, "broken", False) or error_code(error).startswith(_ENVIRONMENT):
                raise
            raise UsageError(_explained(error, database)) from None


@contextmanager
def _ask_file(driver: sqlite3.Connection, sql: str, deadline: float) -> Iterator[_Answer]:
    driver.set_authorizer(_authorise)
    driver.set_progress_handler(lambda: monotonic() >= deadline, _STEPS_BETWEEN_LOOKS)
    try:
        with closing(driver.execute(sql)) as cursor:
            if cursor.description is None:
                raise UsageError(_("The statement gives no rows. `query` only reads; write a SELECT."))
            yield [column[0] for column in cursor.description], cursor.fetchmany
    finally:
        driver.set_progress_handler(None, 0)
        driver.set_authorizer(None)


@contextmanager
def _ask_server(driver: Any, sql: str, deadline: float) -> Iterator[_Answer]:
    """A read-only transaction alone would allow COPY to a file, and DO. A cursor takes one SELECT only."""

    def limit_time() -> None:
        if (left_ms := 1000 * (deadline - monotonic())) < 2**31:
            driver.execute(
                "SELECT set_config('statement_timeout', %s, true)", [str(max(math.ceil(left_ms), 1))]
            )

    def fetch(count: int) -> list[tuple[Any, ...]]:
        if monotonic() >= deadline:
            raise driver.OperationalError
        limit_time()
        rows = list(cursor.fetchmany(count))
        # Up to PostgreSQL 15, a reset of this setting is let through. What was then written is rolled back.
        if driver.execute("SHOW transaction_read_only").fetchone() != ("on",):
            raise driver.ProgrammingError("the transaction must stay read-only")
        return rows

    # This is also the first read, after which the transaction can no longer be set to write.
    driver.execute("SELECT set_config('cursor_tuple_fraction', '1', true)")
    limit_time()
    with driver.cursor(name="query") as cursor:
        cursor.execute(sql)
        yield [column.name for column in cursor.description or ()], fetch


def _explained(error: Any, database: Database) -> str:
    notes = getattr(error, "diag", None)
    reason = database.without_secrets((notes and notes.message_primary) or str(error).strip())
    if unknown := re.match(r'no such table: (.+)|relation "(.+)" does not exist', reason):
        return _(
            "SQL error: {reason}. The views are {views}, and one for each form, such as v_base101.",
            reason=with_chinese(reason, f"没有名为 {unknown[1] or unknown[2]} 的表或视图"),
            views=join(", ", declared_views()),
        )
    refused = any(word in reason for word in ("authoriz", "read-only", "readonly", "syntax error", "CURSOR"))
    reason = _add_chinese(reason)
    if notes and notes.message_hint:
        return _(
            "SQL error: {reason}. {hint}", reason=reason, hint=database.without_secrets(notes.message_hint)
        )
    if refused:
        return _("SQL error: {reason}. `query` only reads, with one SELECT.", reason=reason)
    return _("SQL error: {reason}", reason=reason)


def _add_chinese(reason: str) -> str:
    for pattern, chinese in _IN_CHINESE.items():
        if found := re.fullmatch(pattern, reason, re.DOTALL):
            return with_chinese(reason, chinese.format(*filter(None, found.groups())))
    return reason


def query_frame(database: Database, sql: str) -> pd.DataFrame:
    """Return the whole result, however long it takes."""
    (frame,) = query_frames(database, sql, batch_rows=2**31 - 1)
    return frame


def _to_frame(names: list[str], rows: Sequence[tuple[Any, ...]]) -> pd.DataFrame:
    columns = zip(*rows, strict=True) if rows else [()] * len(names)
    frame = pd.DataFrame(dict(enumerate(map(_column, columns))))
    frame.columns = pd.Index(names)  # they may repeat
    return frame


def _column(values: Sequence[Any]) -> "list[Any] | pd.Series[Any]":
    if not set(map(type, values)) <= {int, float, str, bool, type(None)}:
        values = [_plain(value) for value in values]
    if set(map(type, values)) == {int, type(None)}:  # pandas would make them floats
        fits = all(abs(value or 0) < 2**63 for value in values)
        return pd.Series(list(values), dtype="Int64" if fits else object)
    return list(values) or pd.Series([])


def _plain(value: object) -> object:
    match value:
        case None | int() | float() | str():
            return value
        case Decimal():
            return int(value) if value.as_tuple().exponent == 0 else float(value)
        case bytes():
            return value.hex()
        case date() | time():
            return value.isoformat()
        case list() | tuple() | dict():
            return json.dumps(value, ensure_ascii=False, default=_plain)
    return str(value)
