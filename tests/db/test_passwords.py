"""Every address here is the tests' own server."""

import logging
import traceback
from pathlib import Path

import pytest

from inventory import EnvironmentFailure, UsageError
from inventory.cli.options import Target
from inventory.workflows.workspace import Workspace
from tests.support.postgres import execute
from tests.support.projects import BASE_HEADER, plant

pytestmark = pytest.mark.disconnects

ADDRESSES = [
    *(
        f"postgresql://u:Hush{mark}Quiet@SERVER/x"
        for mark in ["", "%40", "%2F", "@", "/", "@a/", "?", "#", ":", " "]
    ),
    *(f"postgresql://u@SERVER/x?password=Hush{tail}" for tail in ["", "%26Quiet", "&Quiet=1", "@Quiet"]),
    "postgresql://SERVER/x?user=u&password=Hush@Quiet",
    "postgresql://u@SERVER/x?sslpassword=Hush",
    "postgresql://u@SERVER/x?Password=Hush",
    "postgresql://u@SERVER/x&password=Hush",
    "postgresql://u:Hush/x",
    "postgresql:/u:Hush@SERVER/x",
    "postgresql:u:Hush",
    "postgers://u:Hush@SERVER/x",
    "sqlite://u:Hush@SERVER/x",
    "user=u PASSWORD=Hush",
]


def is_discreet(text):
    return "hush" not in text.lower() and "quiet" not in text.lower()


def told_by(action):
    with pytest.raises((UsageError, EnvironmentFailure)) as caught:
        action()
    return "".join(traceback.format_exception(caught.value)) + repr(caught.value)


@pytest.mark.parametrize("address", ADDRESSES)
def test_a_failing_address_keeps_its_password(town, postgres, address, monkeypatch, caplog):
    caplog.set_level(logging.DEBUG)
    address = address.replace("SERVER", f"127.0.0.1:{postgres.port}")
    outcomes = [town.run("--db", address, "query", "SELECT 1")]
    town.configure(top=f'database = "{address}"\n')
    outcomes.append(town.run("db", "upgrade"))
    town.configure()
    monkeypatch.setenv("INVENTORY_DB", address)
    outcomes.append(town.run("query", "SELECT 1"))
    assert all(outcome.status in (2, 3) for outcome in outcomes)
    assert is_discreet(f"{outcomes}{caplog.text}{told_by(lambda: town.rows('SELECT 1'))}")


@pytest.mark.parametrize(
    "line",
    [
        "database = URL",
        'database = "URL',
        'database = ["URL"]',
        'database = { url = "URL" }',
        'database.password = "Hush"',
        'databse = "URL"',
        'language = "URL"',
        'database = "URL"\ndatabase = "URL"',
    ],
)
def test_a_mistyped_setting_keeps_its_password(town, line):
    town.configure(top=line.replace("URL", "postgresql://u:Hush@/x") + "\n")
    told = told_by(lambda: town.project)
    assert "inventory.toml" in told and is_discreet(told)


@pytest.mark.parametrize(
    ("role", "form"),
    [("in_front", "in_front:Hush%40Quiet@{place}"), ("behind", "behind@{place}?password=Hush%40Quiet")],
)
def test_a_working_password_is_written_nowhere(postgres_town, caplog, role, form):
    caplog.set_level(logging.DEBUG)
    town = postgres_town
    execute(
        town.db,
        f"CREATE ROLE {role} LOGIN PASSWORD 'Hush@Quiet'; GRANT ALL ON ALL TABLES IN SCHEMA public TO {role}",
    )
    address, town.db = "postgresql://" + form.format(place=town.db.partition("@")[2]), None
    town.configure(top=f'database = "{address}"\n')
    town.load([BASE_HEADER, plant(1)])
    out = town.folder / "out"
    outcomes = [
        town.run("export", "calpuff", "--out", out / "model"),
        town.run("report", "--out", out / "report.html"),
        town.run("db", "upgrade"),
    ]
    assert [outcome.status for outcome in outcomes] == [0, 0, 0], outcomes
    workspace = Workspace.open(town.folder, None)
    shown = [
        workspace,
        workspace.settings,
        workspace.database,
        workspace.database.url,
        Target(Path(), address),
    ]
    assert is_discreet(f"{outcomes}{shown}{town.project!r}{caplog.text}")
    assert (out / "model" / "manifest.json").exists()
    assert not [path for path in out.rglob("*") if path.is_file() and b"Hush" in path.read_bytes()]
