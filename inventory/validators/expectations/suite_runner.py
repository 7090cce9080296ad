"""Runs suites in a Great Expectations context that lives in memory and keeps quiet."""

import warnings
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import cache
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from inventory.validators.expectations.suites import Column, Constraint, build_suite

Demand = tuple[Column, Constraint]
Failures = dict[Demand, NDArray[np.uint64]]  # the labels of the rows
_BATCH_CELLS = 1_000_000  # bounds the memory that stacking takes
_EVERY_FAILING_ROW = {
    "result_format": "COMPLETE",
    "partial_unexpected_count": 0,
    "return_unexpected_index_query": False,
}


@contextmanager
def keep_quiet() -> Iterator[None]:
    """The library and its own dependencies warn one another of deprecations."""
    with warnings.catch_warnings(action="ignore"):
        yield


def open_context() -> Any:
    import great_expectations as gx
    from great_expectations.data_context.types import base

    config = base.DataContextConfig(
        store_backend_defaults=base.InMemoryStoreBackendDefaults(),
        analytics_enabled=False,
        progress_bars=base.ProgressBarsConfig(globally=False),
    )
    return gx.get_context(project_config=config, mode="ephemeral")


@cache
@keep_quiet()
def open_batches() -> tuple[Any, Any]:
    """Return the context of the column checks, and what makes a batch of a frame in it."""
    context = open_context()
    asset = context.data_sources.add_pandas("forms").add_dataframe_asset("columns")
    return context, asset.add_batch_definition_whole_dataframe("all")


@keep_quiet()
def run_expectation(values: pd.Series, constraint: Constraint) -> list[int]:
    """Return the positions in `values` that break the constraint."""
    from great_expectations.data_context.data_context.context_factory import set_context

    context, batches = open_batches()
    set_context(context)  # the library works in whichever was opened last
    batch = batches.get_batch({"dataframe": values.to_frame("value")})
    suite = build_suite(constraint.kind, [("value", constraint)])
    (outcome,) = batch.validate(suite, result_format=_EVERY_FAILING_ROW).results
    if outcome.success:
        return []
    positions: list[int] = outcome.result.get("unexpected_index_list", [])
    # The library turns its own exceptions into a failure with no rows, which must not pass as clean.
    if len(positions) != outcome.result.get("unexpected_count"):
        raise RuntimeError(f"Great Expectations could not check {constraint}: {outcome.exception_info}")
    return positions


def find_failures(tables: Mapping[str, pd.DataFrame], demands: Sequence[Demand]) -> Failures:
    """An expectation costs as much for one row as for 100,000, so the columns that share one are stacked."""
    found, by_constraint = {}, defaultdict(list)
    for column, constraint in demands:
        if column.name in tables.get(column.table, ()):
            by_constraint[constraint].append(column)
    for constraint, columns in by_constraint.items():
        for batch in _stack_in_batches(tables, constraint, columns):
            stacked = pd.concat(batch.values(), ignore_index=True)
            failed = np.zeros(len(stacked), dtype=bool)
            failed[run_expectation(stacked, constraint)] = True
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
