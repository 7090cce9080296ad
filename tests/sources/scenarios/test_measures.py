"""The figures are those of the handbook's tables 4.2-2 to 4.2-7."""

import pytest
from pytest import approx

from inventory import UsageError
from tests.support.projects import BASE_HEADER, EAST, WEST, plant
from tests.support.workbooks import xlsx_bytes

STEEL, POWER, MILL, CEMENT = "XXX钢铁有限公司", "YYY电力有限公司", "ZZZ工业有限公司", "SSS水泥有限公司"
WORKS = [
    [
        "企业名称",
        "烟囱编号",
        "设施名称",
        "二氧化硫产生量",
        "二氧化硫排放量",
        "氮氧化物产生量",
        "氮氧化物排放量",
    ],
    [STEEL, 1, "烧结机1", 201_304, 201_304, 98_748, 98_748],
    [STEEL, 2, "烧结机2", 201_304, 10_065, 98_748, 9_875],
    [STEEL, 3, "焦炉", 878_234, 43_912, 123_456, 12_346],
    [POWER, 1, "锅炉1", 567_489, 28_374, 654_728, 65_473],
    [POWER, 2, "锅炉2", 876_679, 43_834, 786_879, 236_064],
    [POWER, 3, "锅炉3", 876_679, 43_834, 786_879, 786_879],
    [MILL, 1, "锅炉", 1_234, 1_234, 3_245, 3_245],
    [CEMENT, 1, "窑", 786_728, 787, 999_999, 300_000],
]
DISTRICTS = ["990101", "990102", "990103", "990104"]


def write_plan(town, *measures, name="plan"):
    def value(one):
        if isinstance(one, dict):
            return "{" + ", ".join(f"{key} = {value(item)}" for key, item in one.items()) + "}"
        return f'"{one}"' if isinstance(one, str) else str(one)

    (town.folder / "scenarios").mkdir(exist_ok=True)
    text = "".join(
        "[[measure]]\n" + "".join(f"{key} = {value(item)}\n" for key, item in one.items()) for one in measures
    )
    (town.folder / "scenarios" / f"{name}.toml").write_text(text, encoding="utf-8")


def planned(town, pollutant, by="source_id"):
    return town.project.emissions(scenario="plan", pollutant=pollutant).groupby(by)["emission_t"].sum()


def control(enterprise, unit, pollutant, efficiency_pct):
    return {
        "action": "control",
        "enterprise": enterprise,
        "unit": unit,
        "pollutant": pollutant,
        "efficiency_pct": efficiency_pct,
    }


def test_table_4_2_3(any_town):
    town = any_town
    town.load(WORKS)
    before = town.tonnes()
    write_plan(
        town,
        control(STEEL, "燒結機 1", "SO2", 95),
        {"action": "close", "enterprise": STEEL, "unit": "烧结机2"},
        control(POWER, "锅炉2", "NOx", 85),
        control(POWER, 3, "NOX", 70),
        {"action": "close", "enterprise": CEMENT},
    )
    rows = town.project.emissions(scenario="plan")
    tonnes = {
        (name, source[-1], pollutant): round(t)
        for name, source, pollutant, t in rows[
            ["source_name", "source_id", "pollutant", "emission_t"]
        ].to_numpy()
    }
    assert [tonnes[name, str(stack), "SO2"] for name, stack, *_ in WORKS[1:]] == [
        10_065,
        0,
        43_912,
        28_374,
        43_834,
        43_834,
        1_234,
        0,
    ]
    assert [tonnes[name, str(stack), "NOX"] for name, stack, *_ in WORKS[1:]] == [
        98_748,
        0,
        12_346,
        65_473,
        118_032,
        236_064,
        3_245,
        0,
    ]
    assert town.tonnes() == before
    saved = town.run("scenario", "compare", "--by", "measure", "--format", "json").json
    assert [round(row["saved_t"]) for row in saved if row["pollutant"] == "NOX"] == [
        9_875,
        118_032,
        550_815,
        300_000,
    ]
    sums = "SELECT (SELECT SUM(saved_t) FROM v_scenario_savings), SUM(base_t - emission_t) FROM v_scenario_emissions"
    assert town.rows(sums) == [approx((1_180_813, 1_180_813), abs=1)]
    town.load(WORKS[:-1])
    assert town.rows("SELECT * FROM v_scenario_emissions") == []


@pytest.mark.parametrize(
    ("form", "sector", "nox_t", "so2_t", "cuts", "expected"),
    [
        # The handbook prints 950 for the third district's SO2, which no measure touches.
        (
            "综108",
            "other_industry",
            [1000, 2500, 900, 1000],
            [3000, 2000, 1000, 1000],
            [(0, "NOX", 10), (1, "SO2", 5)],
            [[900, 2500, 900, 1000], [3000, 1900, 1000, 1000]],
        ),
        (
            "综302",
            "residential",
            [10000, 7000, 8000, 9000],
            [5000, 4000, 6000, 5000],
            [(0, "NOX", 20), (2, "SO2", 10)],
            [[8000, 7000, 8000, 9000], [5000, 4000, 5400, 5000]],
        ),
    ],
)
def test_tables_4_2_5_and_4_2_7(town, form, sector, nox_t, so2_t, cuts, expected):
    town.load(
        {
            form: [
                ["行政区代码", "氮氧化物排放量", "二氧化硫排放量"],
                *map(list, zip(DISTRICTS, nox_t, so2_t, strict=True)),
            ]
        }
    )
    write_plan(
        town,
        *(
            {
                "action": "reduce",
                "sector": sector,
                "district": DISTRICTS[i],
                "pollutant": name,
                "percent": percent,
            }
            for i, name, percent in cuts
        ),
    )
    assert [planned(town, name).tolist() for name in ("NOX", "SO2")] == [approx(one) for one in expected]


@pytest.mark.parametrize(
    ("measures", "expected"),
    [
        (
            [{"action": "close", "enterprise": "XXX钢铁"}],
            "No enterprise matches XXX钢铁. Nearest: XXX钢铁有限公司",
        ),
        ([{"action": "close", "enterprise": STEEL, "unit": "烧结机9"}], "has no unit 烧结机9"),
        ([{"action": "reduce", "sector": "residential", "percent": 5}], "measure 1 .*matches no emissions"),
        (
            [{"action": "close", "enterprise": STEEL}, control(STEEL, "焦炉", "SO2", 99)],
            "measure 2 .*conflicts with measure 1",
        ),
        ([{"action": "reduce", "sector": "key_industry", "percent": 5}] * 2, "conflicts"),
        ([{"action": "shut", "enterprise": STEEL}], "unknown action shut"),
        ([{"action": "close", "enterprise": STEEL, "percent": 5}], "close takes no percent"),
        ([{"action": "reduce", "enterprise": STEEL, "percent": 120}], "from 0 to 100"),
    ],
)
def test_a_wrong_plan_is_refused(town, measures, expected):
    town.load(WORKS)
    write_plan(town, *measures)
    with pytest.raises(UsageError, match=expected):
        town.project.emissions(scenario="plan")


def test_control_needs_the_generated_tonnes(town):
    town.load([BASE_HEADER, plant(1)])
    write_plan(
        town, {"action": "control", "enterprise": plant(1)[0], "pollutant": "SO2", "efficiency_pct": 90}
    )
    assert "generated are not known" in town.run("scenario", "compare", "plan").err
    assert (
        "Did you mean plan?"
        in town.run("export", "calpuff", "--out", town.folder / "x", "--scenario", "plam").err
    )


def test_a_workbook_of_measures(town):
    town.load([BASE_HEADER, plant(1, 100), plant(2, 50, district=EAST)])
    (town.folder / "scenarios").mkdir()
    rows = [
        ["Action", "enterprise", "district", "percent"],
        ["reduce", None, "虚构西区", "20%"],
        ["close", "虚构2号厂"],
    ]
    (town.folder / "scenarios" / "plan.xlsx").write_bytes(xlsx_bytes([["减排方案"], *rows]))
    assert planned(town, "SO2").tolist() == [80, 0]


def test_growth_and_yellow_label_vehicles(town):
    fleet = [["行政区代码", "车辆类型", "使用性质", "燃料种类", "保有量国0", "保有量国2", "保有量国4"]]
    fleet += [
        [WEST, "重型货车", "其他", "柴油", 0, 300, 100],
        [WEST, "小型客车", "其他", "汽油", 100, 100, 0],
    ]
    factors = [["vehicle_class", "fuel", "standard", "pollutant", "factor_g_km"]]
    factors += [["truck_heavy", "diesel", f"china{n}", "NOX", g_km] for n, g_km in ((2, 12), (4, 6), (5, 4))]
    factors += [
        ["passenger_small", "petrol", f"china{n}", "NOX", g_km] for n, g_km in ((0, 2), (2, 0.5), (5, 0.1))
    ]
    totals = [["行政区代码", "类型", "氮氧化物（吨）"], [WEST, "重型货车", 840], [WEST, "小型客车", 100]]
    town.load({"综401": fleet, "factors": factors, "综402": totals})
    write_plan(town, {"action": "replace_yellow_label"}, {"action": "traffic_growth", "percent": 10})
    # Trucks: (300 × 4 + 100 × 6) / (300 × 12 + 100 × 6). Cars: (0.1 + 0.5) / (2 + 0.5).
    assert planned(town, "NOX").tolist() == approx([(840 * 1800 / 4200 + 100 * 0.24) * 1.1])


def test_an_export_changes_only_the_runs_that_the_plan_touches(town):
    town.configure("[calpuff]\nmax_points = 2")
    town.load([BASE_HEADER, *(plant(number) for number in range(1, 7))])
    stack = {
        "longitude_deg": 112.11,
        "latitude_deg": 30.11,
        "height_m": 90,
        "diameter_m": 3,
        "temperature_c": 120,
        "velocity_m_s": 15,
    }
    write_plan(
        town,
        {"action": "close", "enterprise": "虚构1号厂"},
        {"action": "new_source", "name": "新厂", "emission_t": {"SO2": 7}, **stack},
    )
    base, plan = (
        town.project.export_calpuff(town.folder / str(name), scenario=name) for name in (None, "plan")
    )
    assert [
        one.read_bytes() == other.read_bytes() for one, other in zip(base.files, plan.files, strict=False)
    ] == [False, True, True]
    assert len(plan.files) == 4 and plan.ledger["exported_t"].tolist() == approx([507, 250], rel=1e-5)
    for kind, name in (("table", "t.xlsx"), ("grid", "g.csv")):
        assert town.run("export", kind, "--out", town.folder / name, "--scenario", "plan").status == 0
    assert ",7.0," in (town.folder / "g.csv").read_text(encoding="utf-8-sig")
