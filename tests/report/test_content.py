import json
import re
import string
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from pyproj import Transformer

from inventory.exporters.calpuff.plan import plan_export
from inventory.exporters.calpuff.timing import Timing
from inventory.report.sections import defaults, map_view, patterns, totals
from inventory.report.words import catalogue, tonnes_text
from inventory.workflows.checked_year import check_year
from inventory.workflows.reporting import gather_facts
from inventory.workflows.workspace import Workspace
from tests.support.projects import BASE_HEADER, EAST, WEST, plant

RESIDENTIAL = [["行政区划代码", "生活煤炭消费量（万吨）", "二氧化硫排放量（吨）"], [WEST, 5, 400]]


def facts_of(town):
    workspace = Workspace.open(town.folder, None)
    return gather_facts(workspace, check_year(workspace, None, notes_too=True), "en")


def page_of(town, *arguments):
    outcome = town.run("report", *arguments)
    assert outcome.status == 0, outcome.err
    return (town.folder / "report.html").read_text(encoding="utf-8")


def ledger_total(page):
    return re.findall(r'number">([^<]*)', re.search(r'data-ledger="SO2".*', page)[0])


def test_sources_with_errors_are_skipped_as_in_an_export(town):
    town.configure(nx=4)  # ends west of the eastern district's plant
    beyond = plant(2, 30, district=EAST, longitude=112.3517)
    town.load([BASE_HEADER, plant(1, 100), beyond, plant(3, 7, longitude=30.1123, latitude=112.1057)])
    page = page_of(town)
    assert ledger_total(page) == ["137.0", "100.0", "30.0", "7.0"]
    assert 'data-total="SO2">137.0<' in page
    assert "7.0 t with errors" in page
    assert "1 source(s) with errors count as skipped" in page
    exported = town.project.export_calpuff(town.folder / "out", skip_errors=True)
    facts = facts_of(town)
    planned = plan_export(facts.allocation, facts.settings, Timing(2013, "5.8"))
    pd.testing.assert_frame_equal(planned.ledger, exported.ledger)
    assert page_of(town) == page


@pytest.mark.parametrize("most_cells", [300, 5])
def test_the_gridded_layer_holds_the_area_sources_tonnes(town, monkeypatch, most_cells):
    monkeypatch.setattr(map_view, "MOST_CELLS_A_SIDE", most_cells)
    town.load(RESIDENTIAL, "综302.xlsx")
    cells = map_view.section(facts_of(town)).data["cells"]
    density = np.array(cells["density"]["SO2"])
    assert density.sum() * cells["km"] ** 2 == pytest.approx(400, rel=1e-5)
    # The district's centre, 112.1° E 30.1° N, is at about 606 km east and 3330 km north.
    row, column = np.indices(density.shape)
    centre = [
        cells[edge] + cells["km"] * np.average(at, weights=density)
        for edge, at in (("x0", column), ("y0", row))
    ]
    assert centre == pytest.approx([606, 3330.4], abs=cells["km"] / 5)


def test_area_sources_without_boundaries_are_skipped_and_said_to_be(town):
    settings = town.folder / "inventory.toml"
    settings.write_text(settings.read_text(encoding="utf-8").partition("[districts]")[0], encoding="utf-8")
    town.load(RESIDENTIAL, "综302.xlsx")
    page = page_of(town)
    assert ledger_total(page) == ["400.0", "0", "0", "400.0"]
    assert "1 source(s) cannot be placed" in page


def test_a_proposal_is_read_in_its_rows_datum_and_may_mend_one_number(town):
    town.configure('[positions]\ndatum = "gcj02"')
    town.load(
        [
            BASE_HEADER,
            plant(1, longitude=113.1057, latitude=30.1123),
            plant(2, longitude=112.1057, latitude=30.1123),
        ]
    )
    facts = facts_of(town)
    flagged = facts.findings[facts.findings["rule"].str.startswith("coord.")]
    flagged = flagged[flagged["source_name"] == "虚构1号厂"].head(1)
    data = map_view.section(
        replace(facts, findings=flagged.assign(proposed=json.dumps({"longitude_deg": 112.1057})))
    ).data
    flags, stacks = data["flags"], data["stacks"]
    assert (flags["x"], flags["toX"], flags["toY"]) == ([stacks["x"][0]], [stacks["x"][1]], [stacks["y"][1]])
    unshifted_m, _ = Transformer.from_crs(4326, 32649, always_xy=True).transform(112.1057, 30.1123)
    assert 0.3 < unshifted_m / 1000 - flags["toX"][0] < 0.8


def test_totals_add_up_and_defaults_are_weighed_by_tonnes(town, monkeypatch):
    monkeypatch.setattr(totals, "MOST_INDUSTRIES", 2)
    rows = [[*plant(1, 60), "C3011"], [*plant(2, 25), None], [*plant(3, 10), "4411"], [*plant(4, 5), "0610"]]
    town.load([[*BASE_HEADER, "行业代码"], *rows])
    facts = facts_of(town)
    tables = totals.section(facts).context["tables"]["SO2"]
    assert tables["by_district"] == [("虚构西区", 100, 1)]
    assert tables["by_industry"] == [
        ("30 Non-metallic mineral products", 60, 0.6),
        ("Not stated", 25, 0.25),
        ("2 more", 15, 0.15),
    ]

    stacks = facts.inventory.stacks.assign(height_origin=["reported", "default", "default", "reported"])
    section = defaults.section(replace(facts, inventory=replace(facts.inventory, stacks=stacks)))
    shares = {row["what"]: (row["stacks"], row["share"]) for row in section.context["tables"]["SO2"]}
    assert (shares["default_height"], shares["default_any"]) == ((2, 0.35), (4, 1))


def test_a_pattern_weighs_sources_by_tonnes_and_slots_by_hours():
    tonnes, own = pd.Series({"a": 30.0, "b": 10.0}), [(1.0, 0.0), None]
    # 32.5 t in one hour and 7.5 t in three, against a mean of 10 t an hour.
    assert patterns.relative_rate(tonnes, own, np.array([1.0, 3.0])) == pytest.approx([3.25, 0.25])


def test_contact_details_stay_out_of_the_report_and_the_data_docs(town):
    town.load(
        [
            [*BASE_HEADER, "联系人", "电话号码", "邮政编码"],
            [*plant(1, -5), "虚构联系人", "5550100999", "问虚构联系人"],
        ]
    )
    docs = town.folder / "docs"
    page = page_of(town, "--data-docs", docs)
    site = "".join(path.read_text(encoding="utf-8") for path in docs.rglob("*.html"))
    assert "虚构联系人" not in page + site
    assert "5550100999" not in page + site
    assert "postcode" not in site
    assert "1 unexpected values found" in site  # the negative SO2

    (docs / "notes.txt").write_text("mine", encoding="utf-8")
    refused = town.run("report", "--data-docs", docs)
    assert (refused.status, "holds notes.txt, not" in refused.err) == (2, True)


def test_nothing_is_written_without_data_or_over_another_kind_of_file(town):
    assert town.run("report").status == 1
    assert town.run("report", "--out", town.folder / "inventory.db").status == 2
    assert not (town.folder / "report.html").exists()


def test_every_text_has_both_languages_with_the_same_blanks():
    for key, texts in catalogue().items():
        english, chinese = (
            {part[1] for part in string.Formatter().parse(texts[one])} - {None} for one in ("en", "zh")
        )
        assert english == chinese, key


def test_small_masses_do_not_read_as_none():
    assert [tonnes_text(one) for one in (0, 0.00123, 1234.56)] == ["0", "0.0012", "1,234.6"]
