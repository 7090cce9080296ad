"""SIGKILL at seeded points of a nightly run. KILL_POINTS=50 runs the full trial."""

import os
import random
import signal
import sys

import pytest
from sqlalchemy import Engine, event

from tests.support.projects import BASE_HEADER, EAST, WEST, plant
from tests.support.workbooks import xlsx_bytes

KILL_POINTS = int(os.environ.get("KILL_POINTS", "3"))
SETTINGS = '[nightly]\nsettle_s = 0\nreport = ""\n[[nightly.exports]]\nout = "out"\n'
DISK_EVENTS = {"open", "os.rename", "os.remove", "os.mkdir", "os.rmdir", "os.chmod", "fcntl.flock"}
# The inbox alternates between two states, so every night replaces files and an export.
INBOXES = [
    {
        "plants.xlsx": xlsx_bytes(
            [BASE_HEADER, *(plant(number, number + night) for number in range(1, 9 - night))]
        ),
        "综302.xlsx": xlsx_bytes([["行政区代码", "二氧化硫排放量"], [WEST, 40 + night], [EAST, 60]]),
    }
    for night in (0, 1)
]
pytestmark = [
    pytest.mark.disconnects,
    pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork and SIGKILL"),
    pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning"),
]


def nightly_in_child(town, kill_at=None):
    """The exit status, and how many disk operations, SQL statements and commits the run came to."""
    reader, writer = os.pipe()
    if (child := os.fork()) == 0:
        steps = 0

        def step(*_):
            nonlocal steps
            steps += 1
            if steps == kill_at:
                os.kill(os.getpid(), signal.SIGKILL)

        status = 99
        try:
            event.listen(
                Engine, "after_cursor_execute", lambda *given: given[2].startswith("SELECT") or step()
            )
            event.listen(Engine, "commit", step)
            sys.addaudithook(
                lambda name, given: (
                    name in DISK_EVENTS and not str(given[0]).endswith((".py", ".pyc")) and step()
                )
            )
            status = town.run("nightly").status
            os.write(writer, str(steps).encode())
        finally:
            os._exit(status)
    os.close(writer)
    with os.fdopen(reader) as pipe:
        steps = int(pipe.read() or 0)
    return os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]), steps


def deliver(town, night):
    for name, data in INBOXES[night % 2].items():
        town.write(name, data)


def export_of(town):
    return {path.relative_to(town.folder): path.read_bytes() for path in (town.folder / "out").rglob("*.*")}


def state_of(town):
    views = ("v_emissions", "v_findings", "v_base101", "v_summary302")
    return [sorted(map(repr, town.rows(f"SELECT * FROM {view}"))) for view in views], export_of(town)


def test_the_next_run_ends_as_an_undisturbed_one(any_town):
    town = any_town
    town.configure(SETTINGS)
    undisturbed = []
    for night in (0, 1):  # in this process, which also imports the libraries once for all the children
        deliver(town, night)
        assert town.run("nightly").status == 0
        undisturbed.append(state_of(town))
    deliver(town, 0)
    status, steps = nightly_in_child(town)
    assert (status, state_of(town)) == (0, undisturbed[0])
    for night, kill_at in enumerate(random.Random(6).sample(range(1, steps), KILL_POINTS), 1):
        deliver(town, night)
        assert nightly_in_child(town, kill_at)[0] == -signal.SIGKILL
        if (town.folder / "out").exists():
            assert export_of(town) in [export for _, export in undisturbed], kill_at
        assert nightly_in_child(town)[0] == 0, kill_at
        assert state_of(town) == undisturbed[night % 2], kill_at
    assert town.rows("SELECT COUNT(*) FROM loads") == [(2 * (KILL_POINTS + 3),)]


def test_a_full_disk_loses_nothing(town):
    import resource

    town.configure(SETTINGS)
    deliver(town, 0)
    town.run("nightly")
    before = state_of(town)
    deliver(town, 1)
    _, hard = resource.getrlimit(resource.RLIMIT_FSIZE)
    for most_bytes in (1_000, 40_000):  # while archiving, and while storing
        if (child := os.fork()) == 0:
            try:
                resource.setrlimit(resource.RLIMIT_FSIZE, (most_bytes, hard))
                os._exit(town.run("nightly").status)
            finally:
                os._exit(99)
        assert os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]) == 3
        assert state_of(town) == before
    assert town.run("nightly").status == 0 and town.tonnes()["SO2"] == (28 + 7) + 101
