"""Everything that a check may look at."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import pandas as pd

from inventory.geo.districts import Districts
from inventory.records.reported import Reported
from inventory.settings.project import Settings
from inventory.sources.model import Inventory
from inventory.validators.expectations.checker import ColumnChecker


@dataclass(frozen=True)
class Context:
    reported: Reported
    inventory: Inventory
    settings: Settings
    districts: Districts | None = None
    earlier: Mapping[int, pd.DataFrame] = field(default_factory=dict)  # 基101 rows by year
    columns: ColumnChecker = field(default_factory=ColumnChecker)

    def with_tables(self, tables: dict[str, pd.DataFrame]) -> "Context":
        return replace(self, reported=replace(self.reported, tables=self.reported.tables.with_tables(tables)))
