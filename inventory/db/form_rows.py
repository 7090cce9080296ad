"""A year's rows of every form, as frames."""

from collections.abc import Mapping
from functools import lru_cache

import numpy as np
import pandas as pd

from inventory.arrays import to_frame
from inventory.forms.catalog import Catalog


class FormRows(dict[str, pd.DataFrame]):
    """By name, the tables that files have filled. A loop meets only those, and any other reads as empty.

    Most projects fill few of the tables, and pandas takes as long over an empty one as over a small one.
    """

    def __init__(self, catalog: Catalog, filled: Mapping[str, pd.DataFrame]) -> None:
        super().__init__(filled)
        self._catalog = catalog

    def __missing__(self, name: str) -> pd.DataFrame:
        return _no_rows(self._catalog, name)

    def with_tables(self, tables: Mapping[str, pd.DataFrame]) -> "FormRows":
        return FormRows(self._catalog, {**self, **tables})


@lru_cache(maxsize=256)
def _no_rows(catalog: Catalog, name: str) -> pd.DataFrame:
    """It has the columns that a table gains on its way to `Reported`, too."""
    kinds: dict[str, type] = {
        key: float if f.is_numeric else object for key, f in catalog.tables[name].items()
    }
    kinds |= dict.fromkeys(("load_id", "row_number", "layout_id"), np.int64)
    kinds |= dict.fromkeys(("file", "sheet", "subject_id", "source_name"), object)
    if "longitude_deg" in kinds:
        kinds |= {"datum": object, "wgs84_longitude_deg": float, "wgs84_latitude_deg": float}
    return to_frame({key: np.empty(0, kind) for key, kind in kinds.items()}, pd.Index([], dtype="int64"))
