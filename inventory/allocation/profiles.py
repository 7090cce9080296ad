"""Which monthly, weekday and hourly weights apply to each source."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from inventory.allocation.time import Profile
from inventory.arrays import (
    Columns,
    choose,
    find,
    first_given,
    mark_firsts,
    mark_texts,
    read_columns,
    read_texts,
    repeat,
    stack_rows,
    take,
    take_rows,
)
from inventory.errors import UsageError
from inventory.geo.datum import Floats
from inventory.language import _
from inventory.sectors import KEY_INDUSTRY, SECTORS
from inventory.settings.project import SETTINGS_FILE, Settings
from inventory.settings.time import PATTERN_KEYS, ProfileEntry
from inventory.sources.cems.patterns import sum_months
from inventory.sources.model import OTHER_POLLUTANTS, Inventory

SURVEYED = "surveyed"
Weights = tuple[float, ...]
Mask = NDArray[np.bool_]


class Profiles:
    """Each of the three dimensions comes from the most specific place that gives it.

    From least to most: the sector, an industry, a district, the source's own survey, an entry for the source.
    """

    def __init__(self, inventory: Inventory, settings: Settings) -> None:
        self._settings = settings
        self._surveyed = {"monthly_hours": inventory.month_shares, "hourly_weights": inventory.hour_shares}
        self._sources = _list_sources(inventory)
        self._ids = pd.Index(self._sources["source_id"], dtype=object)
        self._chosen = {key: self._choose(key) for key in PATTERN_KEYS}

        # An entry that names the source itself outranks its monitoring.
        overruled = {id_ for one in settings.profiles if one.source for id_ in self._ids[self._matches(one)]}
        self._year, self._records = inventory.year, inventory.hourly_records
        self.recorded_ids = {source_id for source_id, _pollutant in self._records.index} - overruled

    def of(self, source_ids: pd.Index, species: Sequence[str] = ()) -> NDArray[np.object_]:
        """A Profile for each of `source_ids`."""
        months, weekdays, hours = (self.list_weights(key, source_ids) for key in PATTERN_KEYS)
        kinds = list(zip(months, hours, weekdays, strict=True))
        shared = {one: Profile(*one) for one in set(kinds)}  # exporters tell profiles apart by identity
        profiles = np.fromiter(map(shared.__getitem__, kinds), object, len(kinds))
        for at in np.flatnonzero(source_ids.isin(self.recorded_ids)).tolist():
            own = [
                Profile(record=self._find_record(source_ids[at], one).tobytes())
                for one in (OTHER_POLLUTANTS, *species)
            ]
            profiles[at] = replace(own[0], by_species=tuple(own[1:]))
        return profiles

    def list_month_weights(self, source_ids: pd.Index, pollutants: Sequence[str]) -> list[Weights | None]:
        """Return the months of each pair of source and pollutant, which differ only where they are monitored."""
        weights = self.list_weights("monthly_hours", source_ids)
        for at in np.flatnonzero(source_ids.isin(self.recorded_ids)).tolist():
            weights[at] = tuple(
                sum_months(self._find_record(source_ids[at], pollutants[at]), self._year).tolist()
            )
        return weights

    def _find_record(self, source_id: str, pollutant: str) -> Floats:
        names = pollutant, "PM" if pollutant in ("PM10", "PM25") else pollutant, OTHER_POLLUTANTS
        name = next(one for one in names if (source_id, one) in self._records.index)
        return np.asarray(self._records.iloc[self._records.index.get_loc((source_id, name))], float)

    def weights(self, key: str, source_ids: pd.Index) -> pd.DataFrame:
        """`weights` (None if steady) and their `origin`, for one of the PATTERN_KEYS."""
        return pd.DataFrame(self._look_up(key, source_ids), source_ids, dtype=object)

    def list_weights(self, key: str, source_ids: pd.Index) -> list[Weights | None]:
        return list(self._look_up(key, source_ids)["weights"])

    def _look_up(self, key: str, source_ids: pd.Index) -> Columns:
        at = self._ids.get_indexer(pd.Index(read_texts(source_ids), dtype=object))
        if (at < 0).any():
            raise KeyError(source_ids[at < 0][0])
        return take_rows(self._chosen[key], at)

    def refuse_unmatched(self) -> None:
        """A mistyped code would otherwise leave its sources on another pattern, unnoticed."""
        for number, entry in enumerate(self._settings.profiles, 1):
            if not entry.optional and not self._matches(entry).any():
                raise UsageError(
                    _(
                        "{settings_file}: profiles.{number} ({selection}) matches no source. Correct or "
                        "remove it; the view v_emissions lists the sectors, districts and sources.",
                        settings_file=SETTINGS_FILE,
                        number=number,
                        selection=entry.selection,
                    )
                )

    def _choose(self, key: str) -> Columns:
        weights, origin = np.full((2, len(self._ids)), None, dtype=object)
        for name, applies, given in self._layers(key):
            weights[applies], origin[applies] = given, name
        return {"weights": weights, "origin": origin}

    def _layers(self, key: str) -> Iterator[tuple[str, Mask, NDArray[np.object_]]]:
        """Least specific first, so that each overwrites those before it."""
        for sector in SECTORS:
            if given := getattr(self._settings.sectors.of(sector), key):
                yield (
                    f"sectors.{sector}.{key}",
                    self._sources["sector"] == sector,
                    _box_as_tuples([given]),
                )
        entries = sorted(enumerate(self._settings.profiles, 1), key=lambda pair: self._rank(pair[1]))
        for is_per_source in (False, True):
            if is_per_source and key in self._surveyed:
                shares = self._surveyed[key]
                at = find(self._sources["source_id"], choose(usable_shares(shares), read_texts(shares.index)))
                yield SURVEYED, at >= 0, _box_as_tuples(shares.to_numpy(float)[at[at >= 0]].tolist())
            for number, entry in entries:
                if (given := getattr(entry, key)) and bool(entry.source) == is_per_source:
                    yield f"profiles.{number}.{key}", self._matches(entry), _box_as_tuples([given])

    def _rank(self, entry: ProfileEntry) -> tuple[int, ...]:
        names_one_source = entry.source in self._ids
        return names_one_source, len(entry.district_prefix), len(entry.industry or ""), bool(entry.sector)

    def _matches(self, entry: ProfileEntry) -> Mask:
        sources = self._sources
        fits = mark_texts(lambda code: code.startswith(entry.district_prefix), sources["district_code"])
        fits &= mark_texts(lambda code: code.startswith(entry.industry or ""), sources["industry_code"])
        if entry.sector:
            fits &= sources["sector"] == entry.sector
        if entry.source:
            fits &= (sources["source_id"] == entry.source) | (sources["subject_id"] == entry.source)
        return fits


def _list_sources(inventory: Inventory) -> Columns:
    """Return what an entry can choose a source by, as text. Stacks that emit nothing come last."""
    emitting = read_columns(inventory.emissions, ["source_id", "sector", "district_code", "subject_id"])
    stack_ids = read_texts(inventory.stacks.index)
    district, owner, industry = read_columns(
        inventory.stacks, ["district_code", "enterprise_id", "industry_code"]
    ).values()
    stacks = {
        "source_id": stack_ids,
        "sector": repeat(KEY_INDUSTRY, len(owner)),
        "district_code": district,
        "subject_id": owner,
    }
    sources = stack_rows([emitting, stacks])
    sources = take_rows(sources, mark_firsts(sources["source_id"]))
    sources["industry_code"] = take(industry, find(sources["source_id"], stack_ids))
    return {name: first_given(texts, "") for name, texts in sources.items()}


def usable_shares(shares: pd.DataFrame) -> Mask:
    values = shares.to_numpy(float)
    usable: Mask = (np.isfinite(values) & (values >= 0)).all(axis=1) & (values > 0).any(axis=1)
    return usable


def _box_as_tuples(rows: list[list[float]]) -> NDArray[np.object_]:
    """Put one tuple in each element; numpy would otherwise unpack them into a second axis."""
    return np.fromiter(map(tuple, rows), dtype=object, count=len(rows))
