"""Loads that meet a reader, a rival, a lost connection or a full disk."""

import sqlite3
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from threading import Barrier

import psycopg
import pytest
from sqlalchemy import Connection

from inventory.db import database
from inventory.db.rows import RowWriter
from inventory.workflows.workspace import Workspace
from tests.support.postgres import execute
from tests.support.projects import BASE_HEADER, Town, plant

pytestmark = pytest.mark.disconnects

STATE = (
    "SELECT (SELECT COUNT(*) FROM loads), (SELECT SUM(emission_t) FROM v_emissions WHERE pollutant = 'SO2')"
)
OLD, NEW = (1, 100), (2, 100 + 300 * 2)


def next_file(town):
    town.load([BASE_HEADER, plant(1, 100)])
    return town.write("more.xlsx", [BASE_HEADER, *(plant(number, 2) for number in range(2, 302))])


def before_calls(patch, owner, name, action):
    original = getattr(owner, name)

    def wrapped(*arguments, **options):
        action(*arguments)
        return original(*arguments, **options)

    patch.setattr(owner, name, wrapped)


def assert_nothing_lost(town, path, outcome, words, caplog):
    assert outcome.status == 3 and len(outcome.err.splitlines()) == 1 and words in outcome.err, outcome.err
    assert [record for record in caplog.records if record.levelname in ("WARNING", "ERROR")] == []
    assert town.rows(STATE) == [OLD]
    assert town.run("load", path).status == 0
    assert town.rows(STATE) == [NEW]


def test_a_reader_sees_the_old_state_or_the_new(any_town, monkeypatch):
    path, seen = next_file(any_town), []
    with Workspace.open(any_town.folder, any_town.db).database.reading() as long_reader:
        long_reader.exec_driver_sql("SELECT COUNT(*) FROM loads").all()
        before_calls(monkeypatch, Connection, "commit", lambda _: seen.extend(any_town.rows(STATE)))
        any_town.project.load(path)
        assert long_reader.exec_driver_sql(STATE).all() == [OLD]
    assert set(seen) == {OLD}
    assert any_town.rows(STATE) == [NEW]


@pytest.mark.parametrize("engine", ["sqlite", "postgres"])
def test_first_users_at_once(engine, request, tmp_path):
    town = Town(
        tmp_path / "town", request.getfixturevalue("new_postgres_url") if engine == "postgres" else None
    )
    start = Barrier(3)

    def first_use(project):
        start.wait()
        return project.query("SELECT COUNT(*) FROM alembic_version").iloc[0, 0]

    with ThreadPoolExecutor(3) as threads:
        assert list(threads.map(first_use, [town.project for _ in range(3)])) == [1, 1, 1]


def test_a_lock_held_by_another_writer(any_town, monkeypatch, caplog):
    path = next_file(any_town)
    with monkeypatch.context() as patch, Workspace.open(any_town.folder, any_town.db).database.writing():
        patch.setattr(database, "_BUSY_TIMEOUT_S", 0.1)
        outcome = any_town.run("load", path)
    assert_nothing_lost(any_town, path, outcome, "Another run is writing", caplog)


@pytest.mark.parametrize(
    ("owner", "step", "words"),
    [
        (RowWriter, "store", "Nothing was changed"),
        (psycopg.Copy, "finish", "Nothing was changed"),
        (Connection, "commit", "whole or not at all"),
    ],
)
def test_a_dropped_connection(postgres_town, monkeypatch, caplog, owner, step, words):
    path = next_file(postgres_town)
    drop = (
        "SELECT pg_terminate_backend(pid, 5000) FROM pg_stat_activity"
        " WHERE datname = current_database() AND pid <> pg_backend_pid()"
    )
    with monkeypatch.context() as patch:
        before_calls(patch, owner, step, lambda *_: execute(postgres_town.db, drop))
        outcome = postgres_town.run("load", path)
    assert_nothing_lost(postgres_town, path, outcome, words, caplog)


def test_a_full_disk(town, monkeypatch, caplog):
    path, connect = next_file(town), sqlite3.connect

    def cramped(*arguments, **options):
        connection = connect(*arguments, **options)
        connection.execute("PRAGMA max_page_count = 1")  # stops at the present size
        return connection

    with monkeypatch.context() as patch:
        patch.setattr(sqlite3.dbapi2, "connect", cramped)
        outcome = town.run("load", path)
    assert_nothing_lost(town, path, outcome, "disk is full", caplog)
    with closing(connect(town.folder / "inventory.db")) as connection:
        assert connection.execute("PRAGMA integrity_check").fetchall() == [("ok",)]


def test_a_server_that_reports_a_full_disk(postgres_town, caplog):
    path = next_file(postgres_town)
    execute(
        postgres_town.db,
        "CREATE SEQUENCE once; CREATE FUNCTION fail() RETURNS trigger LANGUAGE plpgsql AS"
        " $$ BEGIN IF nextval('once') = 1 THEN RAISE disk_full; END IF; RETURN NULL; END $$;"
        " CREATE TRIGGER fail AFTER INSERT ON base101 EXECUTE FUNCTION fail()",
    )
    assert_nothing_lost(postgres_town, path, postgres_town.run("load", path), "free space", caplog)
