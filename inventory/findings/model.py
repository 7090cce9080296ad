"""Findings as rows of a frame, before they are worded and traced to a cell."""

from collections.abc import Callable, Iterable, Mapping
from functools import wraps
from typing import Any, ParamSpec

import numpy as np
import pandas as pd

from inventory.arrays import Array, Columns

_P = ParamSpec("_P")
COLUMNS = [
    "rule",
    "variant",
    "table_name",
    "row_id",
    "field",
    "subject_id",
    "source_name",
    "values",
    "proposed",
]


def make_findings(
    rule: str,
    rows: pd.DataFrame,
    table: Any = None,
    field: Any = None,
    *,
    variant: Any = "",
    proposed: Mapping[str, Any] | None = None,
    **values: Any,
) -> pd.DataFrame:
    """One finding for each of `rows`, which have `subject_id` and `source_name` columns.

    A row's place is its `row_id` column, or else its index, in `table`. `variant` picks one of the
    rule's wordings, `values` fill it, and `proposed` maps fields to the values (in stored units) that
    would mend the row. Each argument is a constant, an array, or a Series aligned on the index.
    """
    if rows.empty:
        return no_findings()

    def column(value: Any) -> list[Any]:
        if isinstance(value, pd.Series):
            return (value if value.index.equals(rows.index) else value.reindex(rows.index)).tolist()
        return list(value) if pd.api.types.is_list_like(value) else [value] * len(rows)

    def records(named: Mapping[str, Any]) -> list[dict[str, Any]]:
        columns = [column(value) for value in named.values()]
        cells = zip(*columns, strict=True) if columns else [()] * len(rows)
        return [dict(zip(named, row, strict=True)) for row in cells]

    row_ids = None if table is None else rows.get("row_id", rows.index)
    return pd.DataFrame(
        {
            "rule": rule,
            "variant": column(variant),
            "table_name": column(table),
            "row_id": pd.array(column(row_ids), dtype="Int64"),
            "field": column(field),
            "subject_id": column(rows["subject_id"]),
            "source_name": column(rows["source_name"]),
            "values": records(values),
            "proposed": records(proposed or {}),
        }
    )


def find_where(
    is_found: Array,
    rule: str,
    rows: Columns | pd.DataFrame,
    table: Any = None,
    field: Any = None,
    **values: Any,
) -> pd.DataFrame:
    """As `make_findings`, for the rows where the mask holds. An array among the arguments has a value for every row.

    Cutting rows out of a wide table is slow even when there are none, as there mostly are.
    """
    if not is_found.any():
        return no_findings()

    def chosen(value: Any) -> Any:
        return value[is_found].tolist() if isinstance(value, np.ndarray) else value

    if isinstance(rows, dict):
        rows = pd.DataFrame({name: rows[name] for name in ("subject_id", "source_name", "row_id")})
    return make_findings(
        rule,
        rows[is_found],
        chosen(table),
        chosen(field),
        **{key: chosen(one) for key, one in values.items()},
    )


_NO_FINDINGS = pd.DataFrame(
    {name: pd.Series(dtype="Int64" if name == "row_id" else object) for name in COLUMNS}
)


def no_findings() -> pd.DataFrame:
    """The frame is shared, so it must not be written to."""
    return _NO_FINDINGS


def combine_findings(parts: Iterable[pd.DataFrame]) -> pd.DataFrame:
    filled = [part for part in parts if len(part)]
    return pd.concat(filled, ignore_index=True) if filled else no_findings()


def collect_findings(check: Callable[_P, Iterable[pd.DataFrame]]) -> Callable[_P, pd.DataFrame]:
    """Make a function that yields frames of findings return them as one frame."""

    @wraps(check)
    def collect(*args: _P.args, **kwargs: _P.kwargs) -> pd.DataFrame:
        return combine_findings(check(*args, **kwargs))

    return collect
