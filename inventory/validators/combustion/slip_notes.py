"""Turns a diagnosis into findings, each with its evidence and its advice in both languages."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from inventory.findings.model import combine_findings, make_findings, no_findings
from inventory.findings.wording import format_number
from inventory.forms.model import Field
from inventory.forms.units import convert
from inventory.validators.combustion.diagnosis import Diagnosis, Ratio, Suspect

# Each follows "but" or 但, and names every figure: the cell that is blamed may be none of them.
_EVIDENCE = {
    "sulphur": (
        "{coal} t of coal at {sulphur}% sulphur {gives} {side} {limit} t of SO2{against}",
        "按燃煤 {coal} 吨、含硫量 {sulphur}% 估算，二氧化硫{bounded}{side} {limit} 吨{against}",
    ),
    "all_sulphur": (
        "{fuel} t of fuel (as raw coal), with the raw materials, {gives} {side} {limit} t of SO2{against}",
        "按燃料（折原煤 {fuel} 吨）和原料的含硫量估算，二氧化硫{bounded}{side} {limit} 吨{against}",
    ),
    "per_fuel": (
        "{fuel} t of fuel (as raw coal) {gives} {side} {limit} t of {what}{against}",
        "按燃料消耗量（折原煤 {fuel} 吨）估算，{what}{bounded}{side} {limit} 吨{against}",
    ),
    "flue_gas": (
        "the figures give {value} m³ of flue gas per tonne of fuel (as raw coal), where {side} {limit} m³ is plausible",
        "按填报数据折算，每吨燃料（折原煤）的烟气量为 {value} 立方米，正常情况下{side} {limit} 立方米",
    ),
    "concentration": (
        "flue gas holds {side} {limit} mg/m³ of {what}{against}",
        "烟气中的{what}浓度{side} {limit} 毫克/立方米{against}",
    ),
    "implied_concentration": (
        "{tonnes} t of {what} {stage} in {gas} m³ of flue gas is {value} mg/m³, "
        "where {side} {limit} mg/m³ is plausible",
        "按{what}{stage}量 {tonnes} 吨、烟气量 {gas} 立方米折算，{stage}浓度为 {value} 毫克/立方米，"
        "正常情况下{side} {limit} 毫克/立方米",
    ),
    "measured": (
        "concentration × flow × hours gives {measured} t of {what} emitted{against}",
        "按浓度×流量×运行时间核算，{what}排放量应为 {measured} 吨{against}",
    ),
    "passed": (
        "{emitted} t of {what} are emitted out of {generated} t generated",
        "{what}排放量（{emitted} 吨）与产生量（{generated} 吨）不相称",
    ),
    "coal_sulphur": ("coal holds {side} {limit}% sulphur{against}", "煤的含硫量{side} {limit}%{against}"),
    "fuel_coal": (
        "{part} t of fuel coal stand beside {whole} t of all coal",
        "燃料煤消耗量（{part} 吨）与煤炭消耗总量（{whole} 吨）不相称",
    ),
    "months": (
        "the months' fuel adds up to {part} and the year's is {whole}",
        "各月燃料消耗量之和（{part}）与全年消耗量（{whole}）不符",
    ),
    "height": ("a stack is {side} {limit} m high{against}", "烟囱高度{side} {limit} 米{against}"),
    "diameter": ("an outlet is {side} {limit} m wide{against}", "出口内径{side} {limit} 米{against}"),
    "slenderness": (
        "a stack {height} m high is hardly {diameter} m wide",
        "烟囱高度（{height} 米）与出口内径（{diameter} 米）不相称",
    ),
    "velocity": (
        "the figures give an exit velocity of {value} m/s, where {side} {limit} m/s is plausible",
        "按填报数据，烟气流速为 {value} 米/秒，正常情况下{side} {limit} 米/秒",
    ),
    "flow": (
        "{flow} Nm³/h through an outlet {diameter} m wide gives a velocity of {implied} m/s{against}",
        "按烟气流量 {flow} 标立方米/时、出口内径 {diameter} 米计算，流速应为 {implied} 米/秒{against}",
    ),
}
# Where the blamed cell is one of those figures, the sentence has begun with it. By kind, fact and field.
_EVIDENCE_BESIDE: dict[tuple[str, str, str | tuple[str, ...]], tuple[str, str]] = {
    ("sulphur", "coal", "coal_t"): (
        "at {sulphur}% sulphur that {gives} {side} {limit} t of SO2{against}",
        "按含硫量 {sulphur}% 估算，二氧化硫{bounded}{side} {limit} 吨{against}",
    ),
    ("sulphur", "sulphur", "_pct"): (
        "{coal} t of such coal {gives} {side} {limit} t of SO2{against}",
        "按燃煤 {coal} 吨估算，二氧化硫{bounded}{side} {limit} 吨{against}",
    ),
    ("implied_concentration", "tonnes", ("_emitted_t", "_generated_t")): (
        "in {gas} m³ of flue gas that is {value} mg/m³, where {side} {limit} mg/m³ is plausible",
        "按烟气量 {gas} 立方米折算，{stage}浓度为 {value} 毫克/立方米，正常情况下{side} {limit} 毫克/立方米",
    ),
    ("implied_concentration", "gas", "flue_gas_m3"): (
        "{tonnes} t of {what} {stage} in it is {value} mg/m³, where {side} {limit} mg/m³ is plausible",
        "按{what}{stage}量 {tonnes} 吨折算，{stage}浓度为 {value} 毫克/立方米，"
        "正常情况下{side} {limit} 毫克/立方米",
    ),
    ("passed", "emitted", "_emitted_t"): (
        "that does not fit the {generated} t generated",
        "与产生量（{generated} 吨）不相称",
    ),
    ("passed", "generated", "_generated_t"): (
        "that does not fit the {emitted} t emitted",
        "与排放量（{emitted} 吨）不相称",
    ),
    ("fuel_coal", "part", "fuel_coal_t"): (
        "that does not fit the {whole} t of all coal",
        "与煤炭消耗总量（{whole} 吨）不相称",
    ),
    ("fuel_coal", "whole", "coal_t"): (
        "that does not fit the {part} t of fuel coal",
        "与燃料煤消耗量（{part} 吨）不相称",
    ),
    ("months", "whole", "fuel_annual"): ("the months' fuel adds up to {part}", "各月燃料消耗量之和为 {part}"),
    ("slenderness", "height", "height_m"): (
        "such a stack is hardly {diameter} m wide",
        "与出口内径（{diameter} 米）不相称",
    ),
    ("slenderness", "diameter", "diameter_m"): (
        "a stack {height} m high is hardly that wide",
        "与烟囱高度（{height} 米）不相称",
    ),
    ("velocity", "value", "velocity_m_s"): (
        "{side} {limit} m/s is plausible",
        "正常情况下{side} {limit} 米/秒",
    ),
    ("flow", "flow", "flow_nm3_h"): (
        "through an outlet {diameter} m wide that gives a velocity of {implied} m/s{against}",
        "按出口内径 {diameter} 米计算，流速应为 {implied} 米/秒{against}",
    ),
    ("flow", "diameter", "diameter_m"): (
        "{flow} Nm³/h through it gives a velocity of {implied} m/s{against}",
        "按烟气流量 {flow} 标立方米/时计算，流速应为 {implied} 米/秒{against}",
    ),
}
_FUEL_KINDS = ("sulphur", "per_fuel", "flue_gas")
_STACK_KINDS = ("height", "diameter", "slenderness", "velocity", "flow")
# The figure that breaks the bound. It is said only where another cell is blamed.
_AGAINST = {
    "concentration": ("{value} mg/m³", "浓度为 {value} 毫克/立方米"),
    "coal_sulphur": ("{value}%", "含硫量为 {value}%"),
    "height": ("{value} m", "高度为 {value} 米"),
    "diameter": ("{value} m", "内径为 {value} 米"),
    "flow": ("{value} m/s", "流速为 {value} 米/秒"),
}
_AGAINST_TONNES = ("{value} t {stage}", "{stage}量为 {value} 吨")
_SIDES = {True: ("at most", "不应超过"), False: ("at least", "不应低于")}
_STAGES = {True: ("generated", "产生"), False: ("emitted", "排放")}
_BOUNDED = {True: ("generates", "产生量"), False: ("emits", "排放量")}
_IN_CHINESE = {"SO2": "二氧化硫", "NOx": "氮氧化物", "PM": "颗粒物"}
_SLIPS = {
    "kg": ("kilograms", "误按千克填报"),
    "fraction": ("a fraction", "按小数填报"),
    "cm": ("centimetres", "误按厘米填报"),
    "mm": ("millimetres", "误按毫米填报"),
    "per_second": ("per second", "误按每秒流量填报"),
    "ug": ("micrograms", "误按微克填报"),
}
_SYMBOLS = {"吨": "t", "万吨": "×10⁴ t", "万立方米": "×10⁴ m³", "吨标准煤": "tce", "万元": "×10⁴ yuan"}


def quantity(value: float, declared: Field) -> tuple[str, str]:
    """A stored value in the unit that the form prints."""
    unit = declared.unit or ""
    number = format_number(float(convert(value, declared.store, unit) if declared.store else value))
    en, zh = (f"{number} {one}".strip().replace(" %", "%") for one in (_SYMBOLS.get(unit, unit), unit))
    return en, zh


def make_slip_findings(
    rows: pd.DataFrame, table: str, fields: Mapping[str, Field], diagnosis: Diagnosis
) -> pd.DataFrame:
    """One finding for each diagnosed row, unless a balance or column rule says it better."""
    if not len(diagnosis.positions):
        return no_findings()
    rows = rows.iloc[diagnosis.positions]
    names = {name for suspect, _ in diagnosis.candidates for name in suspect.fields}
    names |= {ratio.cell for ratio in diagnosis.ratios}
    cells = rows[sorted(names & fields.keys())].to_dict("records")
    notes = {at: note for at, row in enumerate(cells) if (note := _note(diagnosis, at, row, fields))}
    if not notes:
        return no_findings()
    table_of_notes = pd.DataFrame(notes.values(), index=rows.index[list(notes)])
    parts = []
    for rule, group in table_of_notes.groupby("rule"):
        texts = {name: group[name] for name in group.columns.drop(["rule", "field", "variant", "proposed"])}
        subjects = rows.loc[group.index, ["subject_id", "source_name"]]
        findings = make_findings(
            str(rule), subjects, table, group["field"], variant=group["variant"], proposed=None, **texts
        )
        parts.append(propose_values(findings, group["proposed"].tolist()))
    return combine_findings(parts)


def propose_values(findings: pd.DataFrame, proposals: Sequence[Mapping[Any, float]]) -> pd.DataFrame:
    """For proposals whose fields differ from finding to finding."""
    return findings.assign(proposed=pd.Series(proposals, findings.index, dtype=object))


def _at(values: Any, at: int) -> Any:
    return values[at] if isinstance(values, np.ndarray) else values


def _note(
    diagnosis: Diagnosis, at: int, row: Mapping[Any, float], fields: Mapping[str, Field]
) -> dict[str, Any]:
    broken = [ratio for ratio in diagnosis.ratios if ratio.is_broken[at]]
    best, rival = (
        diagnosis.candidates[n] if n >= 0 else None for n in (diagnosis.best[at], diagnosis.rival[at])
    )
    mendings = [(one, _scale_suspect_fields(row, *one)) for one in (best, rival) if one]
    if not mendings or not all(proposed for _, proposed in mendings):
        return _note_implausible(broken, at, row, fields)
    (suspect, factor), proposed = mendings[0]
    name = next(iter(proposed))
    is_impossible = [ratio.value[at] > _at(ratio.impossible_above, at) for ratio in broken]
    # An excess that the mending leaves is another fault, and no evidence of this one.
    evidence = next((ratio for ratio in broken if not ratio.is_balance), broken[0])
    is_error = any(
        impossible and (one is evidence or not one.is_balance or one.cell in proposed)
        for one, impossible in zip(broken, is_impossible, strict=True)
    )
    en, zh = quantity(proposed[name], fields[name])
    times = format_number(max(factor, 1 / factor))
    size = ("large", f"填成了实际值的 {times} 倍") if factor < 1 else ("small", f"填成了实际值的 1/{times}")
    named = _name_slip(suspect.usual.get(factor, ""), fields[name].unit or "")
    slip = named or (f"{times} times too {size[0]}", size[1])
    advice_en, advice_zh = f"Probably {slip[0]}: {en}.", f"可能{slip[1]}，应为 {zh}。"
    if others := [fields[other].zh for other in proposed if other != name]:
        listed = "、".join(others if len(others) <= 5 else [*others[:2], "…", others[-1]])
        advice_en, advice_zh = f"{advice_en} Likewise {listed}.", f"{advice_zh}“{listed}”也应同样更正。"
    if rival:
        other, value = next(iter(mendings[1][1].items()))
        en, zh = quantity(value, fields[other])
        advice_en += f" But {fields[other].zh} = {en} would fit as well, so ask the plant."
        advice_zh += f"也不排除{fields[other].zh}应为 {zh}，请向企业核实。"
    return _describe_broken_ratio(evidence, at, name, row, fields) | {
        "rule": suspect.rule,
        "variant": "impossible" if is_error or _is_out_of_range(row[name], fields[name]) else "",
        "proposed": {} if rival else proposed,
        "advice_en": advice_en,
        "advice_zh": advice_zh,
    }


def _name_slip(slip: str, unit: str) -> tuple[str, str] | None:
    """`unit` is the one that the form asks for."""
    single, is_in_10k = unit.removeprefix("万"), unit.startswith("万")
    symbol = _SYMBOLS.get(single, "m³" if single == "立方米" else single)
    if slip == "10k" and unit:
        count, word = ("100,000,000", "亿") if is_in_10k else ("10,000", "万")
        return f"in units of {count} {symbol}", f"误以“{word}{' ' * single.isascii()}{single}”为单位填报"
    if slip == "ones" and is_in_10k:
        return f"in {symbol}, not in units of 10,000 {symbol}", f"误以“{single}”而非“{unit}”为单位填报"
    return _SLIPS.get(slip)


def _advise_checking(kind: str) -> tuple[str, str]:
    if kind in _FUEL_KINDS:
        return (
            "Check each of these figures, and that every fuel is listed.",
            "请逐项核对相关数值，并确认燃料已填全。",
        )
    if kind in _STACK_KINDS:
        return "Check the stack's size, flow and velocity.", "请核对该烟囱的尺寸、烟气流量和流速。"
    return "Check each of these figures.", "请逐项核对相关数值。"


def _scale_suspect_fields(row: Mapping[Any, float], suspect: Suspect, factor: float) -> dict[str, float]:
    filled = [name for name in suspect.fields if suspect.rule and row.get(name, 0) > 0]
    return {name: scale_values(row[name], factor) for name in filled}


def scale_values(value: float, factor: float) -> float:
    """Without the binary noise that a person would have to read."""
    return float(f"{value * factor:.12g}")


def _is_out_of_range(value: float, declared: Field) -> bool:
    return declared.max is not None and value > declared.max


def _note_implausible(
    broken: list[Ratio], at: int, row: Mapping[Any, float], fields: Mapping[str, Field]
) -> dict[str, Any]:
    if any(_is_out_of_range(value, fields[name]) for name, value in row.items()):
        return {}
    in_excess = {ratio.cell for ratio in broken if ratio.is_balance and ratio.value[at] > _at(ratio.high, at)}
    left = [ratio for ratio in broken if ratio.cell not in in_excess and ratio.kind != "months"]
    if not left:
        return {}
    ratio = max(left, key=lambda one: one.value[at] > _at(one.impossible_above, at))
    name = ratio.cell if row.get(ratio.cell, 0) > 0 else str(ratio.facts.get("other_cell", ratio.cell))
    advice_en, advice_zh = _advise_checking(ratio.kind)
    return _describe_broken_ratio(ratio, at, name, row, fields) | {
        "rule": "unit.implausible",
        "variant": "impossible" if ratio.value[at] > _at(ratio.impossible_above, at) else "",
        "proposed": {},
        "advice_en": advice_en,
        "advice_zh": advice_zh,
    }


def _describe_broken_ratio(
    ratio: Ratio, at: int, name: str, row: Mapping[Any, float], fields: Mapping[str, Field]
) -> dict[str, Any]:
    is_high = bool(ratio.value[at] > _at(ratio.high, at))
    facts = {key: _at(values, at) for key, values in ratio.facts.items()}
    limit = facts.get("most", _at(ratio.high, at)) if is_high else _at(ratio.low, at)
    facts |= {"value": ratio.value[at], "limit": limit}
    texts = {
        key: fact if isinstance(fact, str) else format_number(float(fact)) for key, fact in facts.items()
    }
    kind = "all_sulphur" if ratio.kind == "sulphur" and not facts["is_coal_alone"] else ratio.kind
    is_generated = bool(facts.get("is_generated"))
    gives, bounded = _BOUNDED[is_generated or is_high]  # only the floor of an emission allows for control
    words = {
        "side": _SIDES[is_high],
        "stage": _STAGES[is_generated],
        "what": (what := texts.get("what", ""), _IN_CHINESE.get(what, what)),
    }
    in_en, in_zh = (texts | {key: pair[language] for key, pair in words.items()} for language in (0, 1))
    against_en = against_zh = ""
    if name != (facts["other_cell"] if is_generated else ratio.cell):
        figure_en, figure_zh = _AGAINST.get(kind, _AGAINST_TONNES)
        against_en = f", while the form gives {figure_en.format(**in_en)}"
        against_zh = f"，而填报的{figure_zh.format(**in_zh)}"
    figure = format_number(row.get(name, np.nan))
    evidence = next(
        (
            wording
            for (of_kind, fact, ending), wording in _EVIDENCE_BESIDE.items()
            if of_kind == kind and name.endswith(ending) and texts.get(fact) == figure
        ),
        _EVIDENCE[kind],
    )
    en = evidence[0].format(gives=gives, against=against_en, **in_en)
    zh = evidence[1].format(bounded=bounded, against=against_zh, **in_zh)
    value_en, value_zh = quantity(row.get(name, np.nan), fields[name])
    return {"field": name, "value_en": value_en, "value_zh": value_zh, "evidence_en": en, "evidence_zh": zh}
