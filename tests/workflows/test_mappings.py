"""From a refusal, through a drafted mapping, to the right tonnes. All names and figures are fictional."""

import tomllib
import zipfile

import pytest
from pytest import approx

from tests.support.projects import BASE_HEADER, plant
from tests.support.workbooks import xlsx_bytes

ODD = [
    ["甲项", "乙项", "丙项", "筒高", "锅炉二氧化硫(kg)"],
    *(
        [f"虚构{n}号厂", *plant(n)[3:5], round(m / 0.3048), 1000 * n]
        for n, m in enumerate([30, 35, 45, 50, 60, 80], 1)
    ),
]
PLAIN = [["企业名称", "经度", "纬度", "烟囱高度(m)", "SO2(t)"], ["虚构甲厂", 112.0513, 30.0517, 100, 2000]]


def write_mapping(town, text, name="own.toml"):
    (town.folder / "forms").mkdir(exist_ok=True)
    (town.folder / "forms" / name).write_text(text, encoding="utf-8")


def test_a_refusal_shows_the_header_the_nearest_form_what_it_lacks_and_the_next_command(town):
    outcome = town.run(
        "load", town.write("我的 表.xlsx", [["标题"], ["经度", "乙项", "丙项"], [112.1, 2, 3]])
    )
    assert outcome.status == 1
    for part in (
        "row 2): 经度 | 乙项 | 丙项",
        "Nearest form: survey",
        "纬度 (latitude); the tonnes",
        'Next: inventory map "inbox/我的 表.xlsx"',
    ):
        assert part in outcome.err


def test_a_forced_form_is_the_nearest(town):
    outcome = town.run("load", town.write("a.xlsx", [["甲项", "乙项"], [1, 2]]), "--form", "综108")
    assert "Nearest form: 综108" in outcome.err and "行政区划代码 or 行政区名称" in outcome.err


def test_guesses_count_only_while_the_draft_is_kept(town):
    path, draft = town.write("odd.xlsx", ODD), town.folder / "forms" / "odd.toml"
    assert town.run("load", path).status == 1
    outcome = town.run("map", "inbox/odd.xlsx")
    assert outcome.status == 0 and "虚构1号厂" in outcome.out and "29.8704" in outcome.out
    assert tomllib.loads(draft.read_text(encoding="utf-8")) == {
        "extends": "survey",
        "files": "odd.xlsx",
        "ignore": [],
        "aliases": {
            "enterprise_name": ["甲项"],
            "longitude_deg": ["乙项"],
            "latitude_deg": ["丙项"],
            "height_m": ["筒高"],
            "so2_emitted_t": ["锅炉二氧化硫(kg)"],
        },
        "units": {"筒高": "ft", "锅炉二氧化硫(kg)": "kg"},
    }
    assert town.tonnes() == {}
    kept = draft.read_bytes()
    draft.unlink()
    assert town.run("load", path).status == 1
    draft.write_bytes(kept)
    assert town.run("load", path).status == 0
    assert town.tonnes() == approx({"SO2": 21})


def test_an_edited_mapping_is_shown_and_never_overwritten(town):
    town.write("a.xlsx", PLAIN)
    write_mapping(town, text := 'extends = "survey"\nfiles = "a.*"\n[units]\nheight_m = "ft"\n')
    outcome = town.run("map", "a.xlsx")
    assert "left as it is" in outcome.out and "30.48" in outcome.out
    assert [path.read_text(encoding="utf-8") for path in (town.folder / "forms").iterdir()] == [text]


def test_rival_columns_of_tonnes_are_left_for_the_user_to_choose(town):
    town.write(
        "a.xlsx", [["name", "lon", "lat", "so2d(kg)", "so2s(kg)", "NOx_t_month"], [*PLAIN[1][:3], 1, 200, 3]]
    )
    town.run("map", "a.xlsx")
    text = (town.folder / "forms" / "a.toml").read_text(encoding="utf-8")
    assert tomllib.loads(text)["aliases"] == {} and '# so2_emitted_t = ["so2s(kg)"]' in text


def test_users_text_stays_text_in_a_draft(town):
    header = 'SO2 of "x"\nfiles = 1\\ (t)'
    with zipfile.ZipFile(town.inbox / "a.zip", "w") as archive:
        archive.writestr(
            "b[1].xlsx", xlsx_bytes([[*PLAIN[0][:4], header, "]\nextends = 1"], [*PLAIN[1], "a\nb = 2"]])
        )
    assert town.run("map", "inbox/a.zip/b[1].xlsx").status == 0
    assert town.run("load", town.inbox).status == 0
    assert town.tonnes() == {"SO2": 2000}


def test_a_mapped_unit_beats_the_header_in_the_files_that_it_names(town):
    write_mapping(town, 'extends = "survey"\nfiles = "us_*"\n[units]\n"烟囱高度" = "ft"\nSO2 = "kg"\n')
    town.load(PLAIN, "sub/us_1.xlsx")
    town.load([PLAIN[0], ["虚构乙厂", *PLAIN[1][1:]]], "other.xlsx")
    assert town.rows("SELECT height_m, so2_t FROM v_stacks ORDER BY 1") == [approx((30.48, 2)), (100, 2000)]


def test_a_mapped_unit_may_make_a_column_a_rate(town):
    write_mapping(town, 'extends = "survey"\n[units]\nSO2 = "g/s"\n')
    town.load([["lon", "lat", "SO2", "Hours"], [112.0513, 30.0517, 1, 1000]])
    assert town.tonnes() == approx({"SO2": 3.6})


def test_an_alias_keeps_the_unit_that_it_is_written_with(town):
    write_mapping(town, 'extends = "基101"\n[aliases]\nso2_emitted_t = ["硫排量(kg)"]\n')
    town.load([[*BASE_HEADER[:5], "硫排量(kg)"], plant(1, 2000)[:6]])
    assert town.tonnes() == {"SO2": 2}


def test_a_row_per_pollutant_can_be_mapped(town):
    write_mapping(
        town,
        'extends = "survey"\nfiles = "*"\n[aliases]\nemitted_t = ["ann_value"]\n[units]\nann_value = "short ton"\n',
    )
    town.load(
        [
            ["lon", "lat", "poll", "ann_value"],
            [112.0513, 30.0517, "SO2", 100],
            [112.0513, 30.0517, "PM25-PRI", 10],
        ]
    )
    assert town.tonnes() == approx({"SO2": 90.718474, "PM25": 9.0718474})


def test_ignore_settles_an_unread_column_and_drops_a_read_one(town):
    write_mapping(town, 'extends = "survey"\nignore = ["锅炉氮氧化物(t)", "CO"]\n')
    town.load([[*PLAIN[0], "锅炉氮氧化物(t)", "CO"], [*PLAIN[1], 5, 7]])
    assert town.tonnes() == {"SO2": 2000}
    assert town.rows("SELECT rule FROM v_findings WHERE rule LIKE 'missing%'") == []


@pytest.mark.parametrize(
    ("mapping", "rule"),
    [
        ('extends = "survey"\nfiles = "*"\n[units]\nS02x = "kg"', "missing.mapped_column"),
        ('extends = "survey"\n[units]\nSO2 = "kg"', "unit.assumed"),
    ],
)
def test_a_unit_that_does_not_apply_is_a_warning(town, mapping, rule):
    write_mapping(town, mapping)
    town.load([["企业名称", "经度", "纬度", "SO2"], [*PLAIN[1][:3], 2000]])
    assert town.rows("SELECT rule FROM v_findings WHERE severity = 'warning'") == [(rule,)]


def test_an_unknown_unit_names_its_line(town):
    write_mapping(town, 'extends = "survey"\n[units]\nSTKHT = "cubits"')
    outcome = town.run("load", town.write("a.xlsx", PLAIN))
    assert outcome.status == 2 and "own.toml: units.STKHT: “cubits”" in outcome.err


def test_a_confined_mapping_leaves_other_files_as_they_were(town):
    town.load([BASE_HEADER, plant(1)], "a.xlsx")
    write_mapping(town, 'extends = "survey"\nfiles = "b.xlsx"')
    assert town.project.load(town.inbox)[0].status == "unchanged"


@pytest.mark.parametrize("pattern", ["inbox/a.xlsx", "A.XLSX"])
def test_a_months_tonnes_can_be_scaled_in_the_file_that_is_meant(town, pattern):
    write_mapping(town, f'extends = "survey"\nfiles = "{pattern}"\n[units]\n"二氧化硫排放量" = "12*t"\n')
    town.load([[*PLAIN[0][:4], "二氧化硫排放量(吨/月)"], [*PLAIN[1][:4], 10]], "a.xlsx")
    assert town.tonnes() == {"SO2": 120}


@pytest.mark.parametrize("header", ["锅炉SO2 (200 t)", "SO2 hundred tonnes", "SO2小时排放量(kg)"])
def test_a_draft_does_not_guess_an_unclear_scale(town, header):
    town.write("a.xlsx", [[*PLAIN[0][:4], header], PLAIN[1]])
    town.run("map", "a.xlsx")
    draft = tomllib.loads((town.folder / "forms" / "a.toml").read_text(encoding="utf-8"))
    assert (draft["aliases"], draft["units"]) == ({}, {})
