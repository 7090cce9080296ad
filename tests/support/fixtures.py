"""The fixtures that every folder of tests shares."""

import gc
import json
import os
import shutil
import sqlite3
from contextlib import nullcontext
from functools import cache

import pytest
import typer.main
from filelock import FileLock
from hypothesis import HealthCheck, settings
from sqlalchemy import Engine, event

from inventory.db.database import keep_connections
from inventory.validators.expectations import checker, suite_runner
from tests.support.projects import Outcome, Town, run

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")
# Typer would build every command anew for each call in this process.
typer.main.get_command = cache(typer.main.get_command)


@event.listens_for(Engine, "connect")
def spare_the_disk(connection, _record):
    if isinstance(connection, sqlite3.Connection):
        connection.execute("PRAGMA synchronous = OFF")


def pytest_collection_finish():
    """Spare the collector from walking the imported libraries again and again."""
    gc.freeze()


def pytest_sessionfinish():
    """pytest collects garbage several times on its way out."""
    gc.freeze()


def remember_verdicts(run_expectation):
    """Great Expectations takes 15 ms over any column, and many tests show it the very same one."""
    verdicts = {}

    def run_once(values, constraint):
        if (key := (constraint, values.dtype, repr(values.tolist()))) not in verdicts:
            verdicts[key] = run_expectation(values, constraint)
        return verdicts[key]

    return run_once


@pytest.fixture(autouse=True)
def no_outside_database(monkeypatch):
    monkeypatch.delenv("INVENTORY_DB", raising=False)


@pytest.fixture(autouse=True, scope="session")
def own_cache(tmp_path_factory):
    os.environ["INVENTORY_CACHE"] = str(tmp_path_factory.mktemp("cache"))
    # One import serves all tests, where a worker for each validation would import the library again.
    checker.count_cores = lambda: 1
    suite_runner.run_expectation = remember_verdicts(suite_runner.run_expectation)


@pytest.fixture(scope="session")
def empty_database(tmp_path_factory):
    """Migrating once and copying the file is quicker than migrating for every test."""
    first = Town(tmp_path_factory.mktemp("empty") / "town")
    first.rows("SELECT 1")
    return first.folder / "inventory.db"


@pytest.fixture(scope="session")
def run_once(tmp_path_factory):
    """Runs a slow command that fills a new folder, once for all workers. Returns the folder and the outcome."""
    own = tmp_path_factory.getbasetemp()
    shared = own.parent if "PYTEST_XDIST_WORKER" in os.environ else own

    def once(command):
        folder, note = shared / command, shared / f"{command}.json"
        with FileLock(shared / f"{command}.lock"):
            if not note.exists():
                note.write_text(json.dumps(run(command, folder)), encoding="utf-8")
        return folder, Outcome(*json.loads(note.read_bytes()))

    return once


@pytest.fixture
def demo(run_once, tmp_path):
    """A copy of what `inventory demo` made, and the outcome."""
    folder, outcome = run_once("demo")
    return shutil.copytree(folder, tmp_path / "demo"), outcome


@pytest.fixture
def new_project(run_once, tmp_path):
    """A copy of what `inventory init` made."""
    folder, outcome = run_once("init")
    assert outcome.status == 0
    return shutil.copytree(folder, tmp_path / "new")


def stay_connected(request):
    """A town's commands share their connections, unless the test is marked `disconnects`."""
    return nullcontext() if request.node.get_closest_marker("disconnects") else keep_connections()


@pytest.fixture
def town(request, tmp_path, tmp_path_factory, empty_database, monkeypatch):
    """Each stands at the same address, and so finds the SQL that was compiled for the last. It ends in tmp_path."""
    home = tmp_path_factory.getbasetemp() / "home of the town"
    monkeypatch.setenv("INVENTORY_CACHE", str(home / "cache"))
    with stay_connected(request):
        yield Town(home / "town", empty_database=empty_database)
    monkeypatch.undo()  # Windows cannot move the working folder
    home.rename(tmp_path / home.name)


@pytest.fixture(scope="session")
def postgres():
    """Started when a test first needs it, once for each worker."""
    from tests.support.postgres import find_programs, running_server

    programs = find_programs() or pytest.skip("PostgreSQL's initdb is not on the PATH")
    with running_server(programs) as server:
        yield server


@pytest.fixture(scope="session")
def postgres_template(postgres, tmp_path_factory):
    name = postgres.create()
    Town(tmp_path_factory.mktemp("template") / "town", postgres.url(name)).rows("SELECT 1")
    return name


@pytest.fixture
def new_postgres_url(postgres):
    """An empty database, without even the tables."""
    with postgres.database() as url:
        yield url


@pytest.fixture
def postgres_town(request, tmp_path, postgres, postgres_template):
    with (
        postgres.database(f"TEMPLATE {postgres_template} STRATEGY FILE_COPY") as url,
        stay_connected(request),
    ):
        yield Town(tmp_path / "postgres_town", url)


@pytest.fixture(params=["sqlite", "postgres"])
def any_town(request):
    """Its `db` is the URL on PostgreSQL and None on SQLite."""
    return request.getfixturevalue("town" if request.param == "sqlite" else "postgres_town")
