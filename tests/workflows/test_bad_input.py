import pytest

from tests.support.projects import BASE_HEADER, plant, run
from tests.support.workbooks import xlsx_bytes

GOOD = xlsx_bytes([BASE_HEADER, plant(1)])


@pytest.mark.parametrize(
    "content",
    [
        b"",
        GOOD[:700],
        bytes(range(256)) * 9,
        b"a,b\n1,2\n",
        xlsx_bytes([["菜单"], ["米饭", 2]]),
        xlsx_bytes([BASE_HEADER]),
    ],
    ids=["empty", "truncated", "binary", "other csv", "other workbook", "header only"],
)
def test_a_bad_file_is_refused_and_stops_no_other(town, content):
    town.write("bad.xlsx", content)
    town.write("good.xlsx", GOOD)
    outcome = town.run("load", town.inbox)
    assert outcome.status == 1
    assert outcome.err.count("\n") == 1 and "bad.xlsx" in outcome.err
    assert town.rows("SELECT file FROM loads") == [("good.xlsx",)]
    assert town.tonnes() == {"SO2": 100, "NOX": 50}


@pytest.mark.parametrize(
    ("top", "more", "expected"),
    [
        ("speces = 1\n", "", "Did you mean species?"),
        ("", "[sectors.residental]", "Did you mean residential?"),
        ("", "[sectors.residential]\nhourly_weights = [1, 2]", "sectors.residential.hourly_weights"),
        ("", "[sectors.residential]\nsigma_z_m = true", "sigma_z_m"),
        ("", "[positions]\ndatum = 'mars'", "gcj02"),
        ("", "[grid", "not valid TOML"),
    ],
)
@pytest.mark.disconnects
def test_a_bad_setting_is_named(town, top, more, expected):
    town.configure(more, top=top)
    (town.folder / "inventory.db").unlink()
    outcome = town.run("load", town.inbox)
    assert outcome.status == 2 and expected in outcome.err
    assert not (town.folder / "inventory.db").exists()


def test_wrong_usage(town, tmp_path):
    assert run("-p", tmp_path, "validate")[::2] == (
        2,
        f"{tmp_path / 'inventory.toml'} not found. Run `inventory init`, or name the project folder with -p.\n",
    )
    assert town.run("load", "nowhere.xlsx").status == 2
    assert (
        "Did you mean residential?"
        in town.run("export", "calpuff", "--out", tmp_path / "x", "--sector", "resident").err
    )
    assert town.run("--db", "mysql://a:secret@localhost/b", "validate")[::2] == (
        2,
        "The database URL must be sqlite:///FILE or postgresql://USER@HOST/NAME.\n",
    )


@pytest.mark.disconnects
def test_a_broken_database_is_the_environment(town):
    (town.folder / "inventory.db").write_bytes(b"not a database" * 100)
    assert town.run("validate").status == 3
    assert town.run("--db", "sqlite:///no/such/folder/x.db", "validate").status == 3
