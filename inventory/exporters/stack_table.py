"""The stacks as the workbook of the handbook's appendix 3, which `load` reads as a survey."""

from pathlib import Path

import pandas as pd

from inventory.exporters.atomic import replacing_file
from inventory.exporters.tables import write_xlsx
from inventory.geo.datum import from_wgs84
from inventory.periods import HOURS, MONTH_NAMES, MONTHS
from inventory.pollutants import POLLUTANTS
from inventory.settings.base import Datum
from inventory.sources.model import DEFAULT, Inventory
from inventory.sources.stacks.physics import ZERO_CELSIUS_K

_ALWAYS_LISTED = ("SO2", "NOX", "PM")
_PARAMETERS = {
    "height": "烟囱高度",
    "diameter": "烟囱出口内径",
    "temperature": "烟囱出口温度",
    "velocity": "烟囱出口烟气流速",
}


def write_stack_table(inventory: Inventory, skipped: set[str], datum: Datum, out: Path) -> int:
    """A row per facility, with positions in `datum` so that the same project reads them back unmoved."""
    emissions = inventory.emissions
    emissions = emissions[
        emissions["source_id"].isin(inventory.stacks.index) & ~emissions["subject_id"].isin(skipped)
    ]
    facilities = emissions.drop_duplicates("facility_id").set_index("facility_id")
    stacks = inventory.stacks.loc[facilities["source_id"]].set_axis(facilities.index)
    owners = inventory.enterprises.reindex(stacks["enterprise_id"]).set_axis(facilities.index)
    described = inventory.facilities.reindex(facilities.index)
    longitude_deg, latitude_deg = from_wgs84(
        stacks["longitude_deg"].to_numpy(), stacks["latitude_deg"].to_numpy(), datum
    )
    columns = {
        "NO.": stacks["enterprise_id"].factorize()[0] + 1,
        "统计年份": inventory.year,
        "企业名称": stacks["source_name"],
        "组织机构代码": owners["org_code"],
        "统一社会信用代码": owners["credit_code"],
        "行政区划代码": stacks["district_code"],
        "行业代码": stacks["industry_code"],
        "烟囱编号": stacks["stack_number"],
        "设施名称": described["label"],
        "经度_X": longitude_deg,
        "纬度_Y": latitude_deg,
        "海拔高度(m)": stacks["base_elevation_m"],
        "烟囱高度(m)": stacks["height_m"],
        "烟囱出口内径(m)": stacks["diameter_m"],
        "烟囱出口温度(°C)": (stacks["temperature_k"] - ZERO_CELSIUS_K).round(9),
        "烟囱出口烟气流速(m/s)": stacks["velocity_m_s"],
    }
    present = {*_ALWAYS_LISTED, *emissions["pollutant"].unique()}
    for pollutant, label in ((code, one.zh) for code, one in POLLUTANTS.items() if code in present):
        tonnes = (
            emissions[emissions["pollutant"] == pollutant].set_index("facility_id").reindex(facilities.index)
        )
        # A blank would take a share of the enterprise's total when loaded back.
        has_any = tonnes["emission_t"].notna().groupby(stacks["enterprise_id"]).transform("any")
        if pollutant in _ALWAYS_LISTED:
            columns[f"{label}产生量(吨)"] = tonnes["generated_t"]
        columns[f"{label}排放量(吨)"] = tonnes["emission_t"].fillna(0).where(has_any)
    months, hours = (
        shares.reindex(facilities["source_id"]).set_axis(facilities.index)
        for shares in (inventory.month_shares, inventory.hour_shares)
    )
    columns |= {f"{name}_Ptn": months[month] for name, month in zip(MONTH_NAMES, MONTHS, strict=True)}
    columns["年正常生产时间"] = described["operating_h"].fillna(owners["operating_h"])
    if hours.notna().any(axis=None):
        columns |= {f"H{hour}_Ptn": hours[hour] for hour in HOURS}
    table = pd.DataFrame(columns, index=facilities.index)
    with replacing_file(out) as draft:
        write_xlsx({"烟囱": table, "说明": _defaults_used(stacks, datum)}, draft)
    return len(table)


def _defaults_used(stacks: pd.DataFrame, datum: Datum) -> pd.DataFrame:
    """Loaded back, a default looks like a reported value, so the workbook keeps a list of them."""
    used = pd.Series("", index=stacks.index)
    for name, label in _PARAMETERS.items():
        used = used.mask(stacks[f"{name}_origin"] == DEFAULT, used + label + " ")
    listed = pd.DataFrame(
        {
            "企业名称": stacks["source_name"],
            "烟囱编号": stacks["stack_number"],
            "采用默认值的参数 / Parameters that are defaults": used.str.strip(),
        }
    )
    return listed[used != ""].drop_duplicates().assign(**{"坐标系 / Datum": datum})
