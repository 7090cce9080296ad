"""Where and when each sector's tonnes are released, in terms that no one model dictates."""

from collections.abc import Collection, Sequence

import numpy as np
import pandas as pd

from inventory.allocation.grid_checks import refuse_too_fine_grid
from inventory.allocation.maps import Ground, Maps
from inventory.allocation.model import Allocation, Placement
from inventory.allocation.profiles import Profiles, usable_shares
from inventory.allocation.roads import clip_roads, usable_lines
from inventory.allocation.terrain import choose_ground
from inventory.allocation.weights import Spreader
from inventory.arrays import (
    Array,
    Columns,
    Groups,
    choose,
    find,
    first_given,
    is_given,
    is_in,
    mark_texts,
    read_columns,
    read_texts,
    sum_by_key,
    take_rows,
    to_column,
    to_frame,
)
from inventory.errors import DataError
from inventory.geo.grid import Grid
from inventory.language import _, join
from inventory.records.identity import hide_hash
from inventory.settings.project import Settings
from inventory.sources.model import STACK_PARAMETERS, Inventory

# Anything smaller would be written as zero, which a model accepts without a word.
SMALLEST_STACK_PARAMETER = 0.001
MOST_NAMED = 20
_POSITION = ["longitude_deg", "latitude_deg"]


def allocate(
    inventory: Inventory,
    settings: Settings,
    maps: Maps,
    sectors: Sequence[str],
    skipped_subjects: Collection[str],
    *,
    species: Sequence[str] | None = None,
    skip_unplaceable: bool = False,
    weather_ground: Ground | None = None,
) -> Allocation:
    """Put the sectors' tonnes on the grid. A source that has mass but cannot be released raises a DataError.

    `species` orders the columns; any beyond the project's stay zero. `weather_ground` is the model's own,
    for sources that the user gave no ground.
    """
    placer = _Placer(inventory, settings, maps, skipped_subjects, list(species or settings.species))
    unplaceable = placer.skip_unplaceable(sectors, refuse=not skip_unplaceable)
    placements = {sector: placer.place(sector, weather_ground) for sector in sectors}
    return Allocation(placer.grid, placer.species, placements, placer.profiles, unplaceable)


class _Placer:
    def __init__(
        self,
        inventory: Inventory,
        settings: Settings,
        maps: Maps,
        skipped_subjects: Collection[str],
        species: list[str],
    ) -> None:
        self._inventory, self._settings, self._maps = inventory, settings, maps
        self.grid, self.species = Grid(settings.need_grid()), species
        self._species_index = pd.Index(species)
        self.profiles = Profiles(inventory, settings)
        self._spreader = Spreader(maps, settings, self.grid, inventory.roads)
        texts = ["sector", "district_code", "source_id", "source_name", "subject_id", "pollutant"]
        rows = read_columns(inventory.emissions, texts, ["emission_t"])
        is_modelled = mark_texts(settings.species.__contains__, rows["pollutant"])
        self._rows = rows = take_rows(rows, is_modelled & (rows["emission_t"] != 0))
        rows["skipped"] = mark_texts(set(skipped_subjects).__contains__, rows["subject_id"])
        rows["stack"] = find(rows["source_id"], read_texts(inventory.stacks.index))
        rows["road"] = find(rows["source_id"], read_texts(inventory.roads.index))
        rows["is_district"] = (rows["stack"] < 0) & (rows["road"] < 0)
        self._stacks = read_columns(
            inventory.stacks, numbers=[*_POSITION, *STACK_PARAMETERS, "base_elevation_m"]
        )

    def skip_unplaceable(self, sectors: Sequence[str], *, refuse: bool) -> set[str]:
        """Return the subjects that cannot be released, or else name each of their sources in an error."""
        rows = take_rows(
            self._rows, mark_texts(sectors.__contains__, self._rows["sector"]) & ~self._rows["skipped"]
        )
        if refuse and rows["is_district"].any():
            self._settings.need_districts()
        codes = pd.unique(rows["district_code"][rows["is_district"] & is_given(rows["district_code"])])
        districts = self._maps.districts if len(codes) else None
        known = [code for code in codes if districts and districts.shape_of(code) is not None]
        if districts:
            refuse_too_fine_grid(self.grid, districts, known)
        faults = self._find_faults(rows, known)
        subjects = set(rows["subject_id"][np.any(list(faults.values()), axis=0)])
        if subjects and refuse:
            lines = sorted(
                _(
                    "  {source} {name}: {fault}.",
                    source=hide_hash(str(source_id)),
                    name=source_name,
                    fault=fault,
                )
                for fault, has in faults.items()
                for source_id, source_name in _name_sources(take_rows(rows, has)).items()
            )
            more = (
                [_("  … and {count} more.", count=len(lines) - MOST_NAMED)] if len(lines) > MOST_NAMED else []
            )
            advice = _("Correct the data and load it again; `inventory validate` gives the cells.")
            raise DataError(
                join("\n", [_("These sources cannot be exported:"), *lines[:MOST_NAMED], *more, advice])
            )
        self._rows["skipped"] |= mark_texts(subjects.__contains__, self._rows["subject_id"])
        return subjects

    def _find_faults(self, rows: Columns, known_districts: list[str]) -> dict[str, Array]:
        def of_sources(is_faulty: Array, at: Array) -> Array:
            return np.asarray(np.append(is_faulty, False)[at])

        stacks, stack = self._stacks, rows["stack"]
        on_globe = (np.abs(stacks["longitude_deg"]) <= 180) & (np.abs(stacks["latitude_deg"]) <= 90)
        is_drawn = mark_texts(known_districts.__contains__, rows["district_code"])
        faults: dict[str, Array] = {
            _("an emission is negative or not a number"): ~_is_at_least(rows["emission_t"], 0),
            _("its district is not in the boundary file"): rows["is_district"] & ~is_drawn,
            _("it has no usable position"): of_sources(~on_globe, stack),
            _("it has no usable line"): of_sources(~usable_lines(self._inventory.roads), rows["road"]),
        }
        for name in STACK_PARAMETERS:
            is_unusable = ~_is_at_least(stacks[name], SMALLEST_STACK_PARAMETER)
            faults[_("{name} is not a positive number", name=name)] = of_sources(is_unusable, stack)
        patterns = {
            _("its monthly pattern is empty or negative"): self._inventory.month_shares,
            _("its hourly pattern is empty or negative"): self._inventory.hour_shares,
        }
        for fault, shares in patterns.items():
            faults[fault] = is_in(rows["source_id"], read_texts(shares.index)[~usable_shares(shares)])
        return faults

    def place(self, sector: str, weather_ground: Ground | None) -> Placement:
        settings = self._settings.sectors.of(sector)
        # Only skipped rows can lack a number here, and they have no mass to account for.
        rows = take_rows(self._rows, (self._rows["sector"] == sector) & np.isfinite(self._rows["emission_t"]))
        kept = take_rows(rows, ~rows["skipped"])

        stack_t, firsts = self._sum_tonnes(kept, kept["stack"] >= 0)
        stacks = take_rows(self._stacks, firsts["stack"])
        stacks["x_km"], stacks["y_km"] = self.grid.project(*(stacks.pop(name) for name in _POSITION))
        on_grid = self.grid.contains(stacks["x_km"], stacks["y_km"])
        stacks = take_rows(stacks, on_grid)
        ground, ground_origin = choose_ground(self._maps, self.grid, settings, weather_ground)
        is_surveyed = np.isfinite(surveyed_m := stacks["base_elevation_m"])
        stacks["base_elevation_m"] = choose(is_surveyed, surveyed_m, ground(stacks["x_km"], stacks["y_km"]))

        road_t, firsts = self._sum_tonnes(kept, kept["road"] >= 0)
        segments, inside = clip_roads(
            self._inventory.roads.take(firsts["road"]), self.grid, self._settings.calpuff.road_tolerance_m
        )
        cell_t, beyond_t = self._spread(sector, kept)
        source_ids = pd.Index(to_column(pd.unique(kept["source_id"])))
        needs_ground = len(cell_t) or len(segments) or not is_surveyed.all()
        inventory_t = sum_by_key(rows["emission_t"], rows["pollutant"], np.array(self.species, object))
        return Placement(
            sector=sector,
            year=self._inventory.year,
            settings=settings,
            source_names=_name_sources(rows),
            inventory_t=pd.Series(first_given(inventory_t, 0), self._species_index),
            stacks=to_frame(stacks, stack_t.index[on_grid]),
            stack_t=stack_t[on_grid],
            cell_t=cell_t,
            road_segments=segments,
            road_t=_keep_share(road_t, inside),
            profiles=pd.Series(self.profiles.of(source_ids, self.species), source_ids),
            ground_m=ground,
            ground_origin=ground_origin if needs_ground else "sources",
            outside_t=pd.concat([stack_t[~on_grid], beyond_t, _keep_share(road_t, 1 - inside)]),
            skipped_t=self._sum_tonnes(rows, rows["skipped"])[0],
        )

    def _sum_tonnes(self, rows: Columns, is_chosen: Array) -> tuple[pd.DataFrame, Columns]:
        """Return the tonnes by source_id and species, and the first row of each of those sources."""
        rows = take_rows(rows, is_chosen)
        by_source = Groups.by(rows["source_id"], in_order=True)
        firsts = take_rows(rows, by_source.find_first())
        tonnes = np.zeros((by_source.count, len(self.species)))
        column = find(rows["pollutant"], np.array(self.species, object))
        np.add.at(
            tonnes, (by_source.number[column >= 0], column[column >= 0]), rows["emission_t"][column >= 0]
        )
        index = pd.Index(to_column(firsts["source_id"]), name="source_id")
        return pd.DataFrame(tonnes, index, self._species_index), firsts

    def _spread(self, sector: str, rows: Columns) -> tuple[pd.DataFrame, pd.DataFrame]:
        """Spread district totals into tonnes in each cell and tonnes beyond the grid."""
        total_t, firsts = self._sum_tonnes(rows, rows["is_district"])
        spread = [self._spreader.shares(sector, code) for code in firsts["district_code"]]
        cells = np.concatenate([np.empty(0, np.int64), *(one.cells for one in spread)])
        shares = np.concatenate([np.empty(0), *(one.shares for one in spread)])
        owner = np.arange(len(spread)).repeat([len(one.cells) for one in spread])
        order = np.lexsort((owner, cells))
        index = pd.MultiIndex.from_arrays(
            [cells[order], total_t.index[owner[order]]], names=["cell", "source_id"]
        )
        cell_t = pd.DataFrame(
            (total_t.to_numpy()[owner] * shares[:, None])[order], index, self._species_index
        )
        return cell_t, _keep_share(total_t, np.array([one.outside for one in spread]))


def _keep_share(tonnes: pd.DataFrame, share: Array) -> pd.DataFrame:
    """Return each source's share of its tonnes, for those that have one."""
    return pd.DataFrame(
        (tonnes.to_numpy() * share[:, None])[share > 0], tonnes.index[share > 0], tonnes.columns
    )


def _name_sources(rows: Columns) -> "pd.Series[str]":
    by_source = Groups.by(rows["source_id"], in_order=True)
    index = pd.Index(to_column(by_source.first(rows["source_id"])), name="source_id")
    return pd.Series(to_column(by_source.first(rows["source_name"])), index, name="source_name")


def _is_at_least(values: Array, least: float) -> Array:
    return (values >= least) & (values < np.inf)
