"""One year's reported rows."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from inventory.arrays import Columns, read_columns, repeat
from inventory.db.form_rows import FormRows
from inventory.forms.catalog import Catalog
from inventory.loaders.model import Layout
from inventory.records.likeness import Verdicts


@dataclass(frozen=True)
class Reported:
    """The current rows of the form tables, indexed by row id.

    Columns are the form's fields in stored units (float64 with NaN, or `str`), then load_id, file,
    sheet and row_number, and the subject_id and source_name that findings name. Positions are as
    reported; wgs84_longitude_deg and wgs84_latitude_deg stand beside them, and `datum` names theirs.
    """

    year: int
    catalog: Catalog
    tables: FormRows
    layouts: Mapping[int, Layout] = field(default_factory=dict)  # by the rows' layout_id
    verdicts: Verdicts = field(default_factory=dict)

    def pick(self, table: str, texts: Sequence[str], numbers: Sequence[str] = ()) -> Columns:
        """Return the named columns, blank where the table has none, with each row's table_name and row_id."""
        rows = self.tables[table]
        place = {"table_name": repeat(table, len(rows)), "row_id": rows.index.to_numpy(np.int64)}
        return read_columns(rows, texts, numbers) | place
