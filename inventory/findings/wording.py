"""Puts findings into words."""

import math
import re
import string
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from inventory.arrays import map_texts, read_texts, to_column
from inventory.errors import UsageError, did_you_mean
from inventory.findings.catalog import rules
from inventory.forms.catalog import Catalog
from inventory.language import _
from inventory.sectors import SECTORS

# A mobile number, a number with its dialling code, one that is called a telephone's, or an address for e-mail.
_CONTACT = re.compile(
    r"(?<![\dA-Za-z.])(?:[1１][3-9３-９](?:[- ]?\d){9}|[(（]?[0０]\d{2,3}[-－ )）](?:[- ]?\d){7,8})(?![\dA-Za-z.])"
    r"|(?:(?<=电话)|(?<=传真)|(?<=手机)|(?<=[见问打询系]))[:：\s]*\d[\d -]{5,}\d"
    r"|(?<=联系人)[:：]\s*\w+|[\w.+-]+@\w+\.[\w.]+"
)
_MAY_HOLD_CONTACT = re.compile(r"\d[\d -]{5}\d|@|联系人")  # far quicker to rule out


def hide_contacts(text: str) -> str:
    return _CONTACT.sub("…", text) if _MAY_HOLD_CONTACT.search(text) else text


def format_number(value: float) -> str:
    """Write with thousands separators, and no more digits than a person would write."""
    if not math.isfinite(value):
        return "—" if math.isnan(value) else str(value)
    if abs(value) < 1:
        return f"{value:.4g}"
    if abs(value) >= 1e5:
        return f"{value:,.0f}"
    return f"{value:,.{2 if abs(value) >= 10 else 4}f}".rstrip("0").rstrip(".")


class _Formatter(string.Formatter):
    def format_field(self, value: Any, format_spec: str) -> str:
        if value is None or value is pd.NA:
            return "—"
        if isinstance(value, float) and not format_spec:
            return format_number(value)
        return hide_contacts(value) if isinstance(value, str) else format(value, format_spec)


def fill_wording(text: str, values: Mapping[str, Any]) -> str:
    return _Formatter().vformat(text, (), values)


def word_findings(findings: pd.DataFrame, catalog: Catalog, severities: Mapping[str, str]) -> pd.DataFrame:
    """Add severity, message_<language> and suggestion_<language>; drop the rules that are off.

    An error marked in an `is_mild` column becomes a warning.
    """
    for name in severities:
        if name not in rules():
            raise UsageError(
                _(
                    "inventory.toml: checks.severity: unknown rule {name}. {hint}",
                    name=name,
                    hint=did_you_mean(name, rules()),
                )
            )
    records: list[list[str]] = []
    worded: dict[object, list[str]] = {}
    columns = (findings[name].tolist() for name in ("rule", "variant", "table_name", "field", "values"))
    is_mild = findings["is_mild"].eq(True) if "is_mild" in findings else [False] * len(findings)
    for name, variant, table, field, values, mild in zip(*columns, is_mild, strict=True):
        same = name, variant, table, field, repr(values), mild  # every plant may get the same note
        if same in worded:
            records.append(worded[same])
            continue
        rule = rules()[name]
        wording = rule.variants[variant] if variant else rule
        declared = catalog.tables.get(table, {}).get(field)
        is_private = declared is not None and declared.private
        shown = {key: "…" if is_private and key in ("text", "value") else one for key, one in values.items()}
        named = {"label": declared.zh if declared else field, **shown}
        # `reason_zh` stands in for `reason`, where a stored problem is new enough to have one.
        in_chinese = named | {
            key.removesuffix("_zh"): one for key, one in named.items() if key.endswith("_zh")
        }
        if sector := SECTORS.get(named.get("sector", "")):
            in_chinese["sector"] = sector.zh
        texts = [fill_wording(text, named) for text in wording.en]
        texts += [fill_wording(text, in_chinese) for text in wording.zh]
        severity = wording.severity or rule.severity
        severity = "warning" if mild and severity == "error" else severity
        records.append([severities.get(name) or severity, *texts])
        worded[same] = records[-1]
    names = ["severity", "message_en", "suggestion_en", "message_zh", "suggestion_zh"]
    words = dict(zip(names, np.array(records, object).reshape(-1, len(names)).T, strict=True))
    words["source_name"] = map_texts(hide_contacts, read_texts(findings["source_name"]))
    worded_findings = findings.assign(**{name: to_column(texts) for name, texts in words.items()})
    return worded_findings[worded_findings["severity"] != "off"]


def format_finding(finding: Mapping[Any, Any]) -> str:
    """Put a row of v_findings on one line: the place, the source, what is wrong and the fix."""

    def given(*names: str) -> list[str]:
        return [finding[name] for name in names if isinstance(finding[name], str) and finding[name]]

    who = "  ".join(filter(None, [" › ".join(given("file", "sheet", "cell")), *given("source_name")]))
    is_chinese = "".join(given("message")).endswith("。")
    text = " ".join(given("message", "suggestion")).replace("。 ", "。")
    return ("：" if is_chinese else ": ").join(filter(None, [who, text]))
