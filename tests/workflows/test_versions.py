"""Years, names and freshness, in the cases that the random histories do not reach."""

import shutil
import zipfile

import pytest

from inventory.loaders import records
from inventory.workflows import freshness, workspace
from tests.support.projects import BASE_HEADER, org_code, plant
from tests.support.workbooks import xlsx_bytes

NIGHTLY = '[nightly]\nsettle_s = 0\nreport = ""\n[[nightly.exports]]\nout = "out"\n'
SURVEY = [["组织机构代码", "烟囱编号", "烟囱高度"], [org_code(1), "1", 111]]


def so2_by_year(town):
    return town.tonnes("year", "pollutant = 'SO2'")


def test_an_undated_sheet_takes_its_folders_year_and_follows_a_move(town):
    town.write("2012年/a.xlsx", [BASE_HEADER, plant(1, 12)])
    loose = town.write("b.xlsx", [BASE_HEADER, plant(1, 11)])
    town.project.load(town.inbox)
    assert so2_by_year(town) == {2012: 12, 2013: 11}
    (town.inbox / "2011").mkdir()
    loose.rename(town.inbox / "2011" / "b.xlsx")
    town.project.load(town.inbox)
    assert so2_by_year(town) == {2011: 11, 2012: 12}
    last = town.run("history", "--format", "json").json[-1]
    assert (last["file"], last["status"], last["message"]) == ("2011/b.xlsx", "renamed", "from inbox/b.xlsx")


def test_an_undated_sheet_joins_the_dated_forms_and_stays_there(town):
    town.configure(year=2025)
    town.write("survey.xlsx", SURVEY)
    town.write("base.xlsx", [["2013年基101表"], BASE_HEADER, plant(1)])
    assert "taken to be of 2013" in town.run("load", town.inbox).err
    town.configure(year=2014)
    town.project.validate()
    assert town.rows("SELECT year, height_m FROM v_stacks") == [(2013, 111)]


def test_the_next_years_first_file_does_not_join_last_years(town):
    town.load([["2013年基101表"], BASE_HEADER, plant(1, 13)], "old.xlsx")
    town.configure(year=2014)
    town.load([BASE_HEADER, plant(1, 14)], "new.xlsx")
    assert so2_by_year(town) == {2013: 13, 2014: 14}


def test_a_new_release_reads_the_archive_again_or_says_that_it_cannot(town, monkeypatch):
    def release(version):
        for module in (freshness, workspace):
            monkeypatch.setattr(module, "__version__", version)

    with monkeypatch.context() as worse:
        worse.setattr(records, "_apply_row_units", lambda _, values, *rest: values["so2_emitted_t"].fill(1))
        town.load([BASE_HEADER, plant(1, 100)])
    (town.inbox / "forms.xlsx").unlink()
    assert town.tonnes()["SO2"] == 1
    release("9.0")
    assert "views are older" in town.run("query", "SELECT 1").err
    town.project.validate()
    assert town.tonnes()["SO2"] == 100 and town.run("query", "SELECT 1").err == ""
    (town.folder / "archive").rename(town.folder / "away")
    release("9.1")
    town.project.validate()
    assert town.tonnes()["SO2"] == 100 and len(town.findings("missing.not_read_again")) == 1
    (town.folder / "away").rename(town.folder / "archive")
    town.project.load(town.inbox)
    assert town.findings("missing.not_read_again") == []


def test_nightly_renews_a_damaged_export_and_an_edited_scenario(town):
    plan = '[[measure]]\naction = "reduce"\nsector = "key_industry"\npercent = {}\n'
    town.configure(NIGHTLY)
    town.load([BASE_HEADER, plant(1, 100)])
    (town.folder / "scenarios").mkdir()
    (path := town.folder / "scenarios" / "p.toml").write_text(plan.format(10), encoding="utf-8")
    town.run("scenario", "compare")
    town.run("nightly")
    shutil.rmtree(town.folder / "out" / "key_industry")
    assert "out written" in town.run("nightly").out
    path.write_text(plan.format(75), encoding="utf-8")
    town.run("nightly")
    assert town.rows("SELECT emission_t FROM v_scenario_emissions WHERE pollutant = 'SO2'") == [(25,)]
    path.unlink()
    town.run("nightly")
    assert town.rows("SELECT * FROM v_scenario_emissions") == []


def test_a_datum_pattern_that_fits_nothing_is_reported(town):
    town.configure('[positions.files]\n"forms.xlsx" = "wgs84"\n"高德*" = "gcj02"\n')
    town.load([BASE_HEADER, plant(1)])
    town.project.validate()
    assert ["高德*" in message for _, message in town.findings("coord.unused_pattern")] == [True]


def put_zip(town, members):
    with zipfile.ZipFile(town.inbox / "all.zip", "w") as archive:
        for name, content in members.items():
            archive.writestr(name, content if isinstance(content, bytes) else xlsx_bytes(content))
    town.project.load(town.inbox)


def test_next_years_zip_under_the_same_name_leaves_last_year(town):
    put_zip(town, {"去年/a.xlsx": [["2012年基101表"], BASE_HEADER, plant(1, 12)]})
    put_zip(town, {"今年/b.xlsx": [["2013年基101表"], BASE_HEADER, plant(1, 13)]})
    assert so2_by_year(town) == {2012: 12, 2013: 13}


@pytest.mark.parametrize("damaged", ["六月/乙县/基101.xlsx", "六月/乙县/基101_v2.xlsx"])
def test_a_damaged_file_in_a_zip_keeps_its_own_forerunner_only(town, damaged):
    first = {"甲县": [plant(1, 1), plant(2, 20)], "乙县": [plant(3, 300)]}
    put_zip(town, {f"三月/{county}/基101.xlsx": [BASE_HEADER, *rows] for county, rows in first.items()})
    put_zip(town, {"六月/甲县/基101.xlsx": [BASE_HEADER, plant(1, 2)], damaged: b"PK\x03\x04"})
    assert so2_by_year(town) == {2013: 302}


def test_the_same_undated_file_counts_in_each_years_folder(town):
    data = xlsx_bytes([BASE_HEADER, plant(1, 5)])
    town.write("2012/a.xlsx", data), town.write("2013/a.xlsx", data)
    town.project.load(town.inbox)
    assert so2_by_year(town) == {2012: 5, 2013: 5}
    town.load([BASE_HEADER, plant(2, 7)], "2012/a.xlsx")
    assert so2_by_year(town) == {2012: 7, 2013: 5}


def test_a_rename_stays_one_when_a_refused_file_takes_the_old_name(town):
    town.load([BASE_HEADER, plant(1, 200)], "a.xlsx")
    (town.inbox / "a.xlsx").rename(town.inbox / "b.xlsx")
    town.write("a.xlsx", b"PK\x03\x04")
    town.project.load(town.inbox)
    town.load([BASE_HEADER, plant(2, 7)], "b.xlsx")
    assert so2_by_year(town) == {2013: 7}
