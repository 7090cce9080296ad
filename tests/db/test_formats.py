"""A database of every released format, as scripts/write_format_fixture.py filled it."""

import gzip
from pathlib import Path

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext

from inventory.db.schema import known_revisions
from inventory.db.tables import whole_schema
from inventory.forms.catalog import shipped_catalog
from inventory.workflows.workspace import Workspace
from tests.support.projects import BASE_HEADER, plant

pytestmark = pytest.mark.disconnects

FORMATS = Path(__file__).parent / "formats"


@pytest.mark.parametrize("revision", known_revisions())
def test_every_format_upgrades_with_its_data(town, revision):
    stored = FORMATS / f"{revision}.db.gz"
    assert stored.exists(), "Run python -m scripts.write_format_fixture"
    (town.folder / "inventory.db").write_bytes(gzip.decompress(stored.read_bytes()))
    with Workspace.open(town.folder, None).database.reading() as connection:
        assert compare_metadata(MigrationContext.configure(connection), whole_schema(shipped_catalog())) == []
    assert town.tonnes() == {"SO2": 100 + 30 + 40, "NOX": 50 + 3 + 4}
    assert town.rows("SELECT so2_emitted_t FROM base101 ORDER BY id") == [(999,), (30,), (100,), (30,)]
    assert town.rows("SELECT measured_at, no2_ug_m3 FROM v_station_hours") == [("2013-01-01 08:00", 41)]
    assert town.rows("SELECT longitude_deg FROM v_stations") == [(112.1,)]

    night = town.run("nightly")  # the inbox is empty, and the archive is not there
    assert "5 file(s) could not be read again" in night.out or revision != "0001"
    assert town.tonnes() == {"SO2": 170, "NOX": 57}
    town.load([BASE_HEADER, plant(3, 7)])
    assert town.tonnes()["SO2"] == 177
    assert town.rows("SELECT status, made_by FROM v_corrections") == [("active", "虚构审核员")]
    assert town.rows("SELECT height_m FROM stacks WHERE source_name = '虚构1号厂'") == [(80,)]
    assert town.rows("SELECT longitude_deg FROM stacks WHERE source_name = '虚构2号厂'") == [(112.1234,)]
    assert town.run("undo", "plants.csv").status == 0 and town.tonnes()["SO2"] == 177 - 100 + 999


def test_every_stored_format_is_still_known():
    assert sorted(path.name.removesuffix(".db.gz") for path in FORMATS.glob("*.db.gz")) == known_revisions()
