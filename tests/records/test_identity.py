"""Each plant, stack and district counts once: never twice, and never not at all."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from inventory.forms.labels import reduce_names
from inventory.records.likeness import are_names_near
from tests.support.decisions import decide
from tests.support.projects import BASE_HEADER, EAST, WEST, org_code, plant
from tests.support.sifted import sift


def works(name, so2_t, code=None, district=WEST, east_km=0):
    place = {"district_code": district, "longitude_deg": 112.01 + east_km / 96, "latitude_deg": 30.1}
    return {"enterprise_name": name, "org_code": code and org_code(code), "so2_emitted_t": so2_t, **place}


DISTINCT = [
    works("红星砖厂", 1),
    works("红星砖厂", 2, district=EAST, east_km=25),
    works("红星砖厂", 4, east_km=3),
    works("红星砖厂", 8, code=7, district=EAST, east_km=35),
    works("青禾热电有限公司一厂区", 16, code=1),
    works("青禾热电有限公司二厂区", 32, code=1),
    works("青禾热电有限公司", 64, code=1, east_km=9),
    works("白沙化工有限公司", 128, code=2),
    works("白沙化工有限公司", 256, code=2, district=EAST, east_km=30),
    works("白沙化工有限公司", 512, code=3, east_km=3),
]


@settings(max_examples=15)
@given(st.permutations(DISTINCT), st.lists(st.integers(0, 3), min_size=10, max_size=10))
def test_distinct_plants_keep_their_tonnes_and_ids_however_they_are_split(plants, homes):
    def tonnes(files):
        rows = sift(base101=files)[0].tables["base101"]
        return dict(zip(rows["subject_id"], rows["so2_emitted_t"], strict=True))

    split = tonnes([[one for one, home in zip(plants, homes, strict=True) if home == n] for n in range(4)])
    assert sum(split.values()) == 1023 and split == tonnes([DISTINCT])


@pytest.mark.parametrize(
    "again",
    [
        works("青禾热电有限公司", 7),
        works("青禾热电有限责任公司", 7, code=1, east_km=2),
        works("新城能源", 7, code=1),
        works("青禾热电有限公司", 7, code=1, east_km=60),
        works("青禾热电有限公司", 7, code=1, district=EAST),
    ],
)
def test_a_later_row_of_the_same_plant_replaces_it(again):
    rows = sift(base101=[[works("青禾热电有限公司", 300, code=1)], [again]])[0].tables["base101"]
    assert rows[["subject_id", "so2_emitted_t"]].to_numpy().tolist() == [[org_code(1), 7]]


@pytest.mark.parametrize(
    ("one", "other", "is_near"),
    [
        ("青禾热电有限公司", "青禾热电有限责任公司", True),
        ("青禾钢铁（集团）股份有限公司", "青禾钢铁公司", True),
        ("湘潭市青禾热电有限公司", "青禾热电有限公司", True),
        ("湖南湘潭青禾热电有限公司", "湘潭市青禾热电公司", True),
        ("青禾第二砖厂", "青禾第2砖厂", True),
        ("青禾热电有限公司（原西岭发电厂）", "青禾热电有限公司", True),
        ("湘潭市红星砖厂", "长沙市红星砖厂", False),
        ("湘潭第一砖厂", "湘潭第二砖厂", False),
        ("青禾热电有限公司", "青禾热电有限公司城南分公司", False),
        ("青禾热电有限公司", "青禾化工有限公司", False),
    ],
)
def test_near_names(one, other, is_near):
    assert are_names_near(*reduce_names([one, other])) == is_near


def stack(number, **more):
    return {"enterprise_name": "青禾热电", "stack_number": number, **more}


def test_one_plants_code_with_anothers_name_is_not_joined():
    base = [works("青禾热电", 1, code=1), works("白沙化工", 2, code=2)]
    survey = [stack("1", org_code=org_code(2)), stack("2", org_code=org_code(1), enterprise_name="云杉纸业")]
    reported, findings = sift(base101=[base], survey=[survey])
    assert reported.tables["survey"]["stack_number"].tolist() == ["2"]
    assert findings[["rule", "row_id"]].to_numpy().tolist() == [["id.ambiguous", 1], ["id.other_name", 2]]


def test_a_stack_joins_the_namesake_beside_it():
    base = [works("青禾热电", 1), works("青禾热电", 2, district=EAST, east_km=25)]
    tables = sift(base101=[base], survey=[[stack("1", longitude_deg=112.27, latitude_deg=30.1)]])[0].tables
    assert tables["survey"]["subject_id"].tolist() == [tables["base101"]["subject_id"][2]]


def test_namesakes_in_two_lists_of_stacks_both_count():
    files = [[stack("1", longitude_deg=east, latitude_deg=30.1, so2_emitted_t=5)] for east in (112.0, 112.4)]
    assert sift(survey=files)[0].tables["survey"]["so2_emitted_t"].sum() == 10


def test_a_later_survey_replaces_only_its_own_pollutants():
    first = [stack("1", so2_emitted_t=10, nox_emitted_t=20, height_m=30)]
    rows = sift(survey=[first, [stack("01", nox_emitted_t=21, height_m=33)]])[0].tables["survey"]
    assert rows[["so2_emitted_t", "nox_emitted_t", "height_m"]].sum().tolist() == [10, 21, 33]


def test_a_repeated_facility_counts_once_and_unnamed_twins_are_asked_about():
    named, unnamed = stack("1", facility_name="1号锅炉", so2_emitted_t=10), stack("2", so2_emitted_t=1)
    reported, findings = sift(
        survey=[[named, named | {"stack_number": "01", "facility_name": "1#锅炉"}, unnamed, unnamed]]
    )
    assert reported.tables["survey"]["so2_emitted_t"].sum() == 12
    assert findings[["rule", "row_id"]].to_numpy().tolist()[:2] == [
        ["id.duplicate", 2],
        ["balance.counted_twice", 4],
    ]


SURVEY = [["企业名称", "烟囱编号", "烟囱高度", "二氧化硫排放量（吨）"], ["青禾热电有限责任公司", 1, 80, 300]]


@pytest.mark.parametrize(("decision", "so2_t"), [("same plant", 300), ("不同企业", 600)])
def test_a_decision_on_near_names_holds_in_later_years(town, decision, so2_t):
    def load(year):
        sheets = {"a": [[f"{year}年"], BASE_HEADER, plant(1, 300, name="虚构市青禾热电有限公司")]}
        town.load(sheets | {"b": [[f"{year}年"], *SURVEY]}, f"{year}.xlsx")

    load(2013)
    assert town.run("export", "calpuff", "--out", town.folder / "out").status == 1
    decide(town, "id.same_plant", decision)
    load(2014)
    assert "id.same_plant" not in town.project.validate()["rule"].tolist()
    assert town.tonnes("year", "pollutant = 'SO2'") == {2013: so2_t, 2014: so2_t}


def test_two_names_on_one_spot_become_one_plant_and_sisters_are_left_alone(town):
    names = ["青禾钢铁集团有限公司", "青禾钢铁集团公司", "虚构第一砖厂", "虚构第二砖厂"]
    town.load(
        [
            BASE_HEADER,
            *(
                [None, *plant(1, so2_t, name=name)[1:]]
                for name, so2_t in zip(names, (300, 300, 20, 7), strict=True)
            ),
        ]
    )
    town.project.validate()
    assert [cell for cell, _ in town.findings("id.same_plant")] == ["B3"]
    decide(town, "id.same_plant", "同一企业")
    assert town.tonnes()["SO2"] == 327


AREA = ["行政区划代码", "二氧化硫排放量（吨）"]


def test_townships_keep_their_totals_and_their_county_counts_for_the_rest(town):
    town.load([AREA, [f"{WEST}101", 100], [f"{WEST}102000", 200], [f"{WEST}000", 350]], "综108.xlsx")
    assert sorted(town.tonnes("source_id").values()) == [50, 100, 200]
    assert town.tonnes("district_code") == {WEST: 350}


def test_a_zone_is_offered_a_host_and_adds_to_it(town):
    town.load(
        {"基101": [BASE_HEADER, plant(1, 7, district="990171")], "综108": [AREA, [WEST, 100], ["990171", 30]]}
    )
    town.project.validate()
    assert town.rows("SELECT suggestion FROM v_findings WHERE severity = 'error'")[0][0].count(
        f'990171 = "{WEST}"'
    )
    town.configure(f'[districts.hosts]\n990171 = "{WEST}"\n')
    ledger = town.project.export_calpuff(town.folder / "out").ledger
    assert ledger["exported_t"][ledger["species"] == "SO2"].sum() == pytest.approx(137, rel=1e-5)
    assert town.tonnes("district_code", "pollutant = 'SO2'") == {WEST: 137}


def test_townships_under_their_countys_code_both_count(town):
    for name, so2_t in (("甲镇", 100), ("乙镇", 200)):
        town.load([["行政区名称", *AREA], [name, WEST, so2_t]], f"综108{name}.xlsx")
    assert town.tonnes("district_code") == {WEST: 300}


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ([BASE_HEADER, plant(1, 500)], [BASE_HEADER, plant(1, None)]),
        (
            [[*BASE_HEADER[:2], "烟尘排放量"], [*plant(1)[:2], 30]],
            [[*BASE_HEADER[:2], "工业粉尘排放量"], [*plant(1)[:2], 20]],
        ),
        (SURVEY, [SURVEY[0], [SURVEY[1][0], 2, 60, 120]]),
    ],
)
def test_tonnes_that_give_way_to_nothing_are_an_error(town, first, second):
    town.load(first, "a.xlsx"), town.load(second, "b.xlsx")
    assert town.rows("SELECT rule, file FROM v_findings WHERE severity = 'error'") == [
        ("id.replaced", "b.xlsx")
    ]


def test_an_unreadable_cell_of_another_form_excuses_no_lost_tonnes(town):
    """The second row of each table has the same id."""
    town.load([BASE_HEADER, plant(1, 300)], "a.xlsx")
    town.load([SURVEY[0], ["虚构甲厂", 1, 80, 5], ["虚构乙厂", 1, 80, "未测"]], "survey.xlsx")
    town.load([BASE_HEADER, plant(1, None)], "b.xlsx")
    assert town.rows("SELECT file FROM v_findings WHERE rule = 'id.replaced' AND severity = 'error'") == [
        ("b.xlsx",)
    ]
