"""Runs suites in a Great Expectations context that lives in memory and keeps quiet."""

import warnings
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from inventory.validators.expectations.suites import Column, Constraint, build_suite

if TYPE_CHECKING:
    from great_expectations.core.batch_definition import BatchDefinition

Demand = tuple[Column, Constraint]
Failures = dict[Demand, NDArray[np.uint64]]  # the labels of the rows
_BATCH_CELLS = 1_000_000  # bounds the memory that stacking takes
_EVERY_FAILING_ROW = {
    "result_format": "COMPLETE",
    "partial_unexpected_count": 0,
    "return_unexpected_index_query": False,
}


class SuiteRunner:
    def __init__(self, batches: "BatchDefinition[None]") -> None:
        self._batches = batches

    def find_failures(self, values: pd.Series, constraint: Constraint) -> list[int]:
        """Return the positions in `values` that break the constraint."""
        batch = self._batches.get_batch({"dataframe": pd.DataFrame({"value": values.reset_index(drop=True)})})
        suite = build_suite(constraint.kind, [("value", constraint)])
        (outcome,) = batch.validate(suite, result_format=_EVERY_FAILING_ROW).results
        if outcome.success:
            return []
        positions: list[int] = outcome.result.get("unexpected_index_list", [])
        # The library turns its own exceptions into a failure with no rows, which must not pass as clean.
        if len(positions) != outcome.result.get("unexpected_count"):
            raise RuntimeError(f"Great Expectations could not check {constraint}: {outcome.exception_info}")
        return positions


@contextmanager
def suite_runner() -> Iterator[SuiteRunner]:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # deprecations between the library and its own dependencies
        import great_expectations as gx
        from great_expectations.data_context.types import base

        config = base.DataContextConfig(
            store_backend_defaults=base.InMemoryStoreBackendDefaults(),
            analytics_enabled=False,
            progress_bars=base.ProgressBarsConfig(globally=False),
        )
        context = gx.get_context(project_config=config, mode="ephemeral")
        asset = context.data_sources.add_pandas("forms").add_dataframe_asset("columns")
        yield SuiteRunner(asset.add_batch_definition_whole_dataframe("all"))


def find_failures(tables: Mapping[str, pd.DataFrame], demands: Sequence[Demand]) -> Failures:
    """An expectation costs as much for one row as for 100,000, so the columns that share one are stacked."""
    found, by_constraint = {}, defaultdict(list)
    for column, constraint in demands:
        if column.name in tables.get(column.table, ()):
            by_constraint[constraint].append(column)
    with suite_runner() as runner:
        for constraint, columns in by_constraint.items():
            for batch in _stack_in_batches(tables, constraint, columns):
                stacked = pd.concat(batch.values(), ignore_index=True)
                failed = np.zeros(len(stacked), dtype=bool)
                failed[runner.find_failures(stacked, constraint)] = True
                ends = np.cumsum([len(cells) for cells in batch.values()])
                for (column, cells), mask in zip(batch.items(), np.split(failed, ends[:-1]), strict=True):
                    if mask.any():
                        found[column, constraint] = cells.index[mask].to_numpy()
    return found


def _stack_in_batches(
    tables: Mapping[str, pd.DataFrame], constraint: Constraint, columns: list[Column]
) -> Iterator[dict[Column, pd.Series]]:
    batch: dict[Column, pd.Series] = {}
    size = 0
    for column in columns:
        cells = tables[column.table][column.name]
        if len(cells := cells if constraint.kind == "required" else cells.dropna()):
            batch[column] = cells
            size += len(cells)
        if size >= _BATCH_CELLS:
            yield batch
            batch, size = {}, 0
    if batch:
        yield batch
