"""The intake for the manifest and for the terminal."""

from typing import Any

import numpy as np
import pandas as pd

from inventory.findings.wording import format_number
from inventory.language import Message, _, join
from inventory.sources.intake import FATES


def list_intake(intake: pd.DataFrame) -> list[dict[Any, Any]]:
    """Return the rows as JSON can hold them."""
    rows = intake.assign(emission_t=intake["emission_t"].round(9).replace([np.inf, -np.inf], np.nan))
    derived_t = rows.pop("derived_t").round(9).replace([np.inf, -np.inf], np.nan)
    if derived_t.notna().any():
        rows["derived_t"] = derived_t
    return rows.astype(object).where(rows.notna(), None).to_dict("records")


def _describe_fate(fate: str, tonnes: str) -> str:
    return {
        "counted": _("{tonnes} t counted", tonnes=tonnes),
        "divides": _("{tonnes} t divides", tonnes=tonnes),
        "subtotal": _("{tonnes} t subtotal", tonnes=tonnes),
        "replaced": _("{tonnes} t replaced", tonnes=tonnes),
        "duplicate": _("{tonnes} t duplicate", tonnes=tonnes),
        "corrected": _("{tonnes} t corrected", tonnes=tonnes),
        "left_out": _("{tonnes} t left out", tonnes=tonnes),
        "unread": _("{tonnes} t unread", tonnes=tonnes),
    }[fate]


def describe_intake(intake: pd.DataFrame) -> list[str]:
    """Return a line for each year and pollutant: the tonnes read, by fate, and then what is not among them."""
    lines: list[str] = []
    for (year, pollutant), own in intake.groupby(["year", "pollutant"]):
        tonnes = own.groupby("fate")["emission_t"].sum(min_count=1).reindex(FATES).dropna()
        read = tonnes.drop("computed", errors="ignore")
        parts = join(", ", [_describe_fate(str(fate), format_number(t)) for fate, t in read.items()])
        sentences = [
            _(
                "{year} {pollutant}: {tonnes} t read; {parts}.",
                tonnes=format_number(read.sum()),
                parts=parts,
                year=year,
                pollutant=pollutant,
            )
            if parts
            else _("{year} {pollutant}: 0 t read.", year=year, pollutant=pollutant)
        ]
        if "computed" in tonnes:
            sentences.append(_describe_computed(tonnes["computed"], own["derived_t"].sum()))
        if cells := own["rows"][own["emission_t"].isna()].sum():
            sentences.append(_("A further {cells:,.0f} cell(s) could not be read.", cells=cells))
        lines.append(join(" ", sentences))
    return lines


def _describe_computed(computed_t: float, derived_t: float) -> Message:
    if not derived_t:
        return _("A further {tonnes} t were computed, and count too.", tonnes=format_number(computed_t))
    return _(
        "A further {tonnes} t were computed ({derived} t of them from size fractions), and count too.",
        tonnes=format_number(computed_t),
        derived=format_number(derived_t),
    )
