"""What each run did. A run is recorded only once it changes something."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Any

from sqlalchemy import Connection, insert, update

from inventory.db.state import next_id
from inventory.db.tables import runs


@dataclass
class Run:
    command: str
    id: int | None = None


_current: ContextVar[Run | None] = ContextVar("run", default=None)


def now() -> str:
    return datetime.now(UTC).isoformat(timespec="seconds")


@contextmanager
def recording(command: str) -> Iterator[Run]:
    """Everything changed inside belongs to one run, over however many transactions."""
    run = _current.get() or Run(command)
    token = _current.set(run)
    try:
        yield run
    finally:
        _current.reset(token)


def run_id(connection: Connection) -> int:
    """Outside `recording`, tonnes change only because the settings have."""
    run = _current.get() or connection.info.setdefault("run", Run("settings"))
    if run.id is None:
        run.id = next_id(connection, runs)
        connection.execute(insert(runs).values(id=run.id, command=run.command, started_at=now()))
    return int(run.id)


def finish_run(connection: Connection, exit_status: int, summary: dict[str, Any]) -> None:
    values = {
        "finished_at": now(),
        "exit_status": exit_status,
        "summary": json.dumps(summary, ensure_ascii=False),
    }
    connection.execute(update(runs).where(runs.c.id == run_id(connection)).values(values))
