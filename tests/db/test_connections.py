"""A command's transactions share a connection, and nothing of one reaches the next."""

import psutil
import pytest

from inventory.db.database import keep_connections
from inventory.db.history import run_id
from inventory.db.state import get_property, set_property
from inventory.errors import EnvironmentFailure
from inventory.workflows.workspace import Workspace
from tests.support.postgres import execute
from tests.support.projects import BASE_HEADER, plant

pytestmark = pytest.mark.disconnects


def test_no_file_stays_open_after_a_call_or_a_command(town):
    path = town.write("a.xlsx", [BASE_HEADER, plant(1)])
    town.configure('[nightly]\nsettle_s = 0\nreport = ""')
    for step in (
        lambda: town.project.load(path),
        lambda: town.run("nightly"),
        lambda: town.run("query", "SELECT nothing"),
    ):
        step()
        assert not [one for one in psutil.Process().open_files() if str(town.folder) in one.path]
        assert not (town.folder / "inventory.db-wal").exists()


def test_each_transaction_starts_afresh(any_town):
    database = Workspace.open(any_town.folder, any_town.db).database
    with keep_connections():
        with database.reading() as connection:
            first = connection.connection.driver_connection
        for number in (1, 2):  # tonnes that change outside a command make a run of their own
            with database.writing() as connection:
                assert connection.connection.driver_connection is first
                assert run_id(connection) == number
        with pytest.raises(EnvironmentFailure, match=r"read-?only"), database.reading() as connection:
            set_property(connection, "trial", "written")
        with pytest.raises(ZeroDivisionError), database.writing() as connection:
            set_property(connection, "trial", "written")
            raise ZeroDivisionError
        with database.reading() as connection:
            assert get_property(connection, "trial") is None


def test_a_connection_that_the_server_dropped_while_idle_is_replaced(postgres_town):
    with keep_connections():
        postgres_town.load([BASE_HEADER, plant(1)])
        others = "FROM pg_stat_activity WHERE datname = current_database() AND pid <> pg_backend_pid()"
        assert execute(postgres_town.db, f"SELECT pg_terminate_backend(pid, 5000) {others}") == [(True,)]
        assert postgres_town.tonnes() == {"SO2": 100, "NOX": 50}
