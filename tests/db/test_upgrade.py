import shutil
import sqlite3
from contextlib import closing

import pytest

from inventory.db import schema
from tests.support import postgres
from tests.support.projects import BASE_HEADER, plant

pytestmark = pytest.mark.disconnects

HEAD = schema.known_revisions()[-1]
# Each rebuilds a table that views read; other tables also refer to `loads`.
WIDEN = """
    with op.batch_alter_table("emissions") as table:
        table.alter_column("year", type_=sa.BigInteger())
    with op.batch_alter_table("loads") as table:
        table.alter_column("file", type_=sa.String(999))
        table.add_column(sa.Column("remark", sa.Text()))
"""
DROP_SPARE = """
    with op.batch_alter_table("loads") as table:
        table.drop_column("spare")
"""


def execute(town, sql):
    if town.db:
        return postgres.execute(town.db, sql)
    with closing(sqlite3.connect(town.folder / "inventory.db", isolation_level=None)) as connection:
        return connection.execute(sql).fetchall()


@pytest.fixture
def add_migration(tmp_path, monkeypatch):
    def add(body):
        folder = shutil.copytree(schema.MIGRATIONS, tmp_path / "migrations")
        (folder / "versions" / "9000_later.py").write_text(
            "import sqlalchemy as sa\nfrom alembic import op\n"
            f'revision, down_revision = "9000", "{HEAD}"\ndef upgrade():{body}',
            encoding="utf-8",
        )
        monkeypatch.setattr(schema, "MIGRATIONS", folder)

    return add


def test_a_server_waits_to_be_upgraded_and_a_file_upgrades_itself(any_town, add_migration):
    any_town.load([BASE_HEADER, plant(1)])
    execute(any_town, "CREATE VIEW \"My 100%\" AS SELECT * FROM v_emissions WHERE pollutant LIKE 'S%'")
    execute(any_town, 'CREATE VIEW a_total AS SELECT SUM(emission_t) AS t FROM "My 100%"')
    add_migration(WIDEN)
    first = any_town.run("query", "SELECT 1")
    if any_town.db:
        assert first.status == 2 and "inventory db upgrade" in first.err
        done = any_town.run("db", "upgrade")
        assert (done.status, done.err) == (0, "") and f"from format {HEAD} to 9000" in done.out
    else:
        assert first.status == 0 and (any_town.folder / f"inventory.db.{HEAD}-1.bak").exists()
    assert any_town.rows("SELECT t, file, remark FROM a_total, loads") == [(100, "forms.xlsx", None)]
    assert "already" in any_town.run("db", "upgrade").out


def test_the_backup_is_the_old_database_and_overwrites_nothing(town, add_migration):
    town.load([BASE_HEADER, plant(1)])
    add_migration(WIDEN)
    earlier, backup = (town.folder / f"inventory.db.{HEAD}-{number}.bak" for number in (1, 2))
    earlier.write_bytes(b"earlier")
    assert backup.name in town.run("db", "upgrade").out
    assert earlier.read_bytes() == b"earlier"
    with closing(sqlite3.connect(backup)) as old:
        found = old.execute(
            "SELECT version_num, SUM(emission_t) FROM alembic_version, v_emissions"
        ).fetchall()
    assert found == [(HEAD, 150)]


def test_grants_owners_and_options_outlive_the_upgrade(postgres_town, add_migration):
    execute(
        postgres_town,
        "CREATE ROLE keeper; GRANT SELECT ON v_emissions TO keeper; GRANT SELECT (file) ON v_base101 TO keeper;"
        " CREATE SCHEMA own; CREATE VIEW own.mine WITH (security_barrier) AS SELECT year FROM v_emissions;"
        " COMMENT ON VIEW own.mine IS 'note'; ALTER VIEW own.mine OWNER TO keeper;"
        " ALTER DEFAULT PRIVILEGES GRANT SELECT ON TABLES TO keeper",
    )
    add_migration(WIDEN)
    assert postgres_town.run("db", "upgrade").status == 0
    assert execute(
        postgres_town,
        "SELECT has_table_privilege('keeper', 'v_emissions', 'SELECT'),"
        " has_table_privilege('keeper', 'v_base101', 'SELECT'),"
        " has_column_privilege('keeper', 'v_base101', 'file', 'SELECT'),"
        " relowner::regrole::text, reloptions, obj_description(oid) FROM pg_class WHERE relname = 'mine'",
    ) == [(True, False, True, "keeper", ["security_barrier=true"], "note")]


def test_a_view_that_cannot_follow_is_named_and_kept(any_town, add_migration):
    execute(any_town, "ALTER TABLE loads ADD COLUMN spare text")
    execute(any_town, "CREATE VIEW mine AS SELECT spare FROM loads")
    add_migration(DROP_SPARE)
    outcome = any_town.run("db", "upgrade")
    assert "view mine" in outcome.err and outcome.status == (2 if any_town.db else 0)
    kept = (
        "SELECT COUNT(*) + 1 FROM mine" if any_town.db else "SELECT 1 FROM sqlite_master WHERE name = 'mine'"
    )
    assert execute(any_town, kept) == [(1,)]


def test_a_failed_upgrade_changes_nothing(any_town, add_migration):
    any_town.load([BASE_HEADER, plant(1)])
    add_migration(WIDEN + '    op.execute("DELETE FROM emissions")\n    op.execute("SELECT * FROM absent")\n')
    assert any_town.run("db", "upgrade").status == 3
    assert execute(any_town, "SELECT version_num FROM alembic_version") == [(HEAD,)]
    assert execute(any_town, "SELECT SUM(emission_t) FROM v_emissions") == [(150,)]


def test_a_newer_database_is_always_refused(any_town):
    execute(any_town, "UPDATE alembic_version SET version_num = '9999'")
    for command in (["query", "SELECT 1"], ["db", "upgrade"]):
        outcome = any_town.run(*command)
        assert outcome.status == 2 and "Update the program" in outcome.err
    assert not list(any_town.folder.glob("*.bak"))
