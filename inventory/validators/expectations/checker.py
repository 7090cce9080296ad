"""Has Great Expectations judge each row once, in another process while the other checks run."""

import gc
import sys
from concurrent.futures import BrokenExecutor, Executor, Future
from contextlib import suppress
from importlib import util
from typing import Self

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from inventory.arrays import Columns, is_given, is_in, mark_firsts, read_columns, take_rows, to_frame
from inventory.processes import Processes, count_cores
from inventory.records.reported import Reported
from inventory.validators.expectations.suite_runner import Demand, Failures, find_failures, open_batches
from inventory.validators.expectations.suites import Column, Constraint, columns_by_constraint

Hashes = NDArray[np.uint64]
# The hashes of the rows that were judged, by table, and of those that failed, by what they failed.
Verdicts = tuple[dict[str, Hashes], dict[Demand, Hashes]]
_NONE = np.empty(0, np.uint64)


class ColumnChecker:
    """A row is known by a hash of its checked cells. `verdicts` must be of the same declarations."""

    def __init__(self, verdicts: Verdicts | None = None) -> None:
        self._judged, self._failed = verdicts or ({}, {})
        self._met: dict[str, Hashes] = {}
        self._waiting: list[tuple[dict[str, pd.DataFrame], list[Demand], Future[Failures] | None]] = []
        self._processes: Processes | None = None
        self._worker: Executor | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, failure: object, *_: object) -> None:
        if self._processes:
            if failure:
                self._processes.stop()
            self._processes.close()

    @property
    def verdicts(self) -> Verdicts:
        """Only those on the rows that were met, so that they do not pile up."""
        failed = {
            one: np.intersect1d(own, self._met.get(one[0].table, _NONE)) for one, own in self._failed.items()
        }
        return self._met, failed

    def warm_up(self) -> None:
        """Start the library's import, which takes seconds, unless this process has paid for it already."""
        if self._processes is None and "great_expectations" not in sys.modules and count_cores() > 1:
            self._processes = Processes()
            with suppress(OSError):
                worker = self._processes.start()
                worker.submit(_import_library)
                self._worker = worker

    def begin(self, reported: Reported) -> dict[str, Hashes]:
        """Hand on the rows that have not been judged, and return the hashes of all."""
        demands, new = _list_demands(reported), {}
        hashes: dict[str, Hashes] = {}
        for table in dict.fromkeys(column.table for column, _ in demands):
            cells = _read_checked_cells(reported, table, demands)
            hashes[table] = own = _hash_rows(cells, len(reported.tables[table]))
            self._met[table] = pd.unique(np.append(self._met.get(table, _NONE), own))
            if (is_new := ~is_in(own, self._judged.get(table, _NONE)) & mark_firsts(own)).any():
                new[table] = to_frame(take_rows(cells, is_new), pd.Index(own[is_new]))
                self._judged[table] = np.append(self._judged.get(table, _NONE), own[is_new])
        if new:
            self.warm_up()
            future = None
            with suppress(BrokenExecutor):
                future = self._worker.submit(find_failures, new, demands) if self._worker else None
            self._waiting.append((new, demands, future))
        return hashes

    def find_failures(self, reported: Reported) -> dict[Demand, NDArray[np.bool_]]:
        """Return the rows that break each demand, in the order of the declarations."""
        hashes = self.begin(reported)
        while self._waiting:
            rows, demands, future = self._waiting.pop()
            found = None
            with suppress(BrokenExecutor):
                found = future.result() if future else None
            for demand, failed in (find_failures(rows, demands) if found is None else found).items():
                self._failed[demand] = np.append(self._failed.get(demand, _NONE), failed)
        demands = [one for one in _list_demands(reported) if one in self._failed]
        return {one: np.isin(hashes[one[0].table], self._failed[one]) for one in demands}


def _read_checked_cells(reported: Reported, table: str, demands: list[Demand]) -> Columns:
    """Return the columns that can fail: those that are required, or hold anything."""
    fields = reported.catalog.tables[table]
    names = list(dict.fromkeys(column.name for column, _ in demands if column.table == table))
    texts, numbers = ([name for name in names if fields[name].is_numeric == kind] for kind in (False, True))
    cells = read_columns(reported.tables[table], texts, numbers)
    return {name: values for name, values in cells.items() if fields[name].required or is_given(values).any()}


def _hash_rows(cells: Columns, count: int) -> Hashes:
    """A blank adds nothing, so a row keeps its hash when another file fills a further column."""
    hashes = np.zeros(count, np.uint64)
    for salt, values in zip(pd.util.hash_array(np.array([*cells], object)), cells.values(), strict=True):
        given = is_given(values)
        hashes[given] += pd.util.hash_array(pd.util.hash_array(values[given], categorize=False) ^ salt)
    return hashes


def _list_demands(reported: Reported) -> list[tuple[Column, Constraint]]:
    filled = {name for name, rows in reported.tables.items() if len(rows)}
    by_constraint = columns_by_constraint(reported.catalog).items()
    return [
        (one, constraint) for constraint, columns in by_constraint for one in columns if one.table in filled
    ]


def _import_library() -> None:
    """In the worker. A third of the time would go on scipy.stats, which no expectation of ours uses."""
    gc.set_threshold(200_000)
    if (spec := util.find_spec("scipy.stats")) and spec.loader:
        spec.loader = util.LazyLoader(spec.loader)
        sys.modules[spec.name] = stats = util.module_from_spec(spec)
        spec.loader.exec_module(stats)
        vars(sys.modules["scipy"])["stats"] = stats
    open_batches()
