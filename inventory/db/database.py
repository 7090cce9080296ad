"""Connections and transactions, and database failures put into words."""

import sqlite3
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from functools import lru_cache
from pathlib import Path
from typing import Any

from sqlalchemy import URL, Connection, Engine, create_engine
from sqlalchemy.exc import ArgumentError, DBAPIError

from inventory.db.address import UNCLEAR_URL, parse_address
from inventory.errors import EnvironmentFailure, UsageError
from inventory.language import _

DEFAULT_FILE = "inventory.db"
_BUSY_TIMEOUT_S = 30.0
_WRITE_LOCK_KEY = 0x454D495353  # any constant that other users of the server are unlikely to choose
_UNCHANGED = _("Nothing was changed.")
_MAYBE_STORED = _("The change was stored whole or not at all; run the command again.")
_used_engines: ContextVar[set[Engine] | None] = ContextVar("used_engines", default=None)

__all__ = ["Connection", "Database"]


def error_code(error: BaseException) -> str:
    """SQLite's name for the error, or PostgreSQL's SQLSTATE."""
    error = getattr(error, "orig", error)
    return getattr(error, "sqlite_errorname", None) or getattr(error, "sqlstate", None) or ""


@lru_cache(maxsize=8)
def _engine_for(url: URL, **options: Any) -> Engine:
    """Shared, for the statements that it has compiled. A server may drop an idle connection, hence the ping."""
    return create_engine(url, pool_size=0, pool_pre_ping=True, connect_args=options, hide_parameters=True)


@contextmanager
def keep_connections() -> Iterator[set[Engine]]:
    """Let the transactions inside reuse their connections, since each new one must read the whole schema.

    They are closed when the outermost of these blocks ends, so that files can then be moved and workers forked.
    """
    if (used := _used_engines.get()) is not None:
        yield used
        return
    token = _used_engines.set(used := set())
    try:
        yield used
    finally:
        _used_engines.reset(token)
        for engine in used:
            engine.pool.dispose()


class Database:
    def __init__(self, address: str | None, folder: Path) -> None:
        self.url, self._secrets = parse_address(address or DEFAULT_FILE, folder)
        self.is_sqlite = self.url.get_backend_name() == "sqlite"
        options: dict[str, Any] = {"timeout": _BUSY_TIMEOUT_S, "isolation_level": None}
        if not self.is_sqlite:
            _check_options(set(self.url.query))
            timeout = self.url.query.get("connect_timeout", 15)
            options = {"connect_timeout": timeout, "client_encoding": "utf8", **self._secrets}
            options["prepare_threshold"] = None  # a pooler may give each transaction another session
        try:
            self._engine = _engine_for(self.url, **options)
        except ArgumentError:
            raise UsageError(UNCLEAR_URL) from None

    @property
    def file(self) -> Path | None:
        return Path(self.url.database or "") if self.is_sqlite else None

    def __repr__(self) -> str:
        return str(self.file or self.url.set(drivername="postgresql", query={}))

    @contextmanager
    def writing(self, *, foreign_keys: bool = True) -> Iterator[Connection]:
        """One transaction, with every other writer shut out. Readers see none of it until it ends.

        SQLite can rebuild a table that others refer to only without `foreign_keys`.
        """
        with self._connected() as connection:
            if self.is_sqlite:
                connection.exec_driver_sql("PRAGMA query_only = OFF")
                _use_write_ahead_log(connection)
                connection.exec_driver_sql(f"PRAGMA foreign_keys = {foreign_keys:d}")
                connection.exec_driver_sql("PRAGMA cache_size = -200000")
                connection.exec_driver_sql("BEGIN IMMEDIATE")
            else:
                # Under a stricter default, a writer that had waited would not see its forerunner's rows.
                _begin_on_server(connection, "READ COMMITTED")
                connection.exec_driver_sql(f"SELECT pg_advisory_xact_lock({_WRITE_LOCK_KEY})")
            yield connection
            # A server may have committed although its answer never arrived.
            with self._failures_named(_UNCHANGED if self.is_sqlite else _MAYBE_STORED):
                connection.commit()

    @contextmanager
    def reading(self) -> Iterator[Connection]:
        """One snapshot, which the database itself keeps read-only. It is never committed."""
        with self._connected() as connection:
            if self.is_sqlite:
                connection.exec_driver_sql("PRAGMA query_only = ON")
                connection.exec_driver_sql("BEGIN")
            else:
                _begin_on_server(connection, "REPEATABLE READ READ ONLY")
            yield connection

    def without_secrets(self, text: str) -> str:
        for secret in self._secrets.values():
            text = text.replace(secret, "***")
        return text

    @contextmanager
    def _connected(self) -> Iterator[Connection]:
        """Closing rolls back whatever was not committed."""
        with (
            self._failures_named(_UNCHANGED),
            keep_connections() as used,
            self._engine.connect() as connection,
        ):
            used.add(self._engine)
            connection.info.clear()
            driver: Any = connection.connection.driver_connection
            if not self.is_sqlite and (found := driver.info.parameter_status("server_encoding")) != "UTF8":
                raise UsageError(
                    _(
                        "Database {database} has the encoding {found}, and the forms need UTF8. "
                        "Use one made with CREATE DATABASE name ENCODING 'UTF8' TEMPLATE template0.",
                        database=repr(self),
                        found=found,
                    )
                )
            try:
                yield connection
            except BaseException:
                # SQLAlchemy does not roll back after a failed commit, nor SQLite on closing while a cursor lives.
                with suppress(Exception):
                    driver.rollback()
                connection.invalidate()
                raise

    @contextmanager
    def _failures_named(self, outcome: str) -> Iterator[None]:
        driver: Any = self._engine.dialect.loaded_dbapi
        try:
            yield
        except (DBAPIError, driver.Error) as error:
            first = _first_failure(error, driver.Error)
            reason = self.without_secrets(str(first)).strip().partition("\n")[0].rstrip(".")
            if error_code(first).startswith(("SQLITE_BUSY", "55P03")):
                outcome = _("Another run is writing; try again when it ends.")
            elif error_code(first).startswith(("SQLITE_FULL", "SQLITE_IOERR", "53100")):
                outcome += _(" Check the disk's free space.")
            raise EnvironmentFailure(
                _(
                    "Database {database}: {reason}. {outcome}",
                    database=repr(self),
                    reason=reason,
                    outcome=outcome,
                )
            ) from None


def _first_failure(error: BaseException, kind: type[BaseException]) -> BaseException:
    """After a full disk or a lost connection the rollback fails too, and would hide the reason."""
    first = error
    link: BaseException | None = error
    while link is not None:
        first = link if isinstance(link, kind) else first
        link = link.__cause__ or link.__context__
    return first


def _check_options(names: set[str]) -> None:
    try:
        from psycopg.pq import Conninfo
    except ImportError:
        raise UsageError(
            _('PostgreSQL needs its driver: pip install ".[postgres]" in the source folder.')
        ) from None
    # The driver would name an unknown option, which may be the tail of a password.
    if names - {option.keyword.decode() for option in Conninfo.get_defaults()}:
        raise UsageError(UNCLEAR_URL)


def _begin_on_server(connection: Connection, isolation: str) -> None:
    """A server may be set to round the numbers that it sends; extra_float_digits keeps them exact."""
    connection.exec_driver_sql(
        f"SET TRANSACTION ISOLATION LEVEL {isolation}; SET LOCAL extra_float_digits = 3;"
        f" SET LOCAL lock_timeout = {_BUSY_TIMEOUT_S * 1000:.0f}"
    )


def _use_write_ahead_log(connection: Connection) -> None:
    """SQLite does not wait its turn for this statement, which matters when two users create one file."""
    driver: Any = connection.connection.driver_connection
    deadline = time.monotonic() + _BUSY_TIMEOUT_S
    while True:
        try:
            driver.execute("PRAGMA journal_mode = WAL").fetchall()
            return
        except sqlite3.OperationalError as error:
            if not error_code(error).startswith("SQLITE_BUSY") or time.monotonic() > deadline:
                raise
        time.sleep(0.02)
