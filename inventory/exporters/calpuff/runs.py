"""A sector's sources divided among model runs, whose results add up."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, fields
from itertools import count, zip_longest

import numpy as np

from inventory.allocation.time import Profile
from inventory.exporters.calpuff import ptemarb
from inventory.exporters.calpuff.sources import Kind, Sources
from inventory.exporters.calpuff.timing import Factors, Timing
from inventory.geo.datum import Floats
from inventory.periods import MONTHS
from inventory.settings.calpuff import CalpuffSettings

PTEMARB_ENDING = "_ptemarb.dat"


@dataclass(frozen=True)
class Run:
    """One control file, for the whole year or for one `month`. `hourly_points` are in its PTEMARB.DAT."""

    sector: str
    number: int
    timing: Timing
    sources: dict[Kind, Sources]
    month: int | None = None
    hourly_points: Sources | None = None

    @property
    def name(self) -> str:
        """Distinct even when the runs of all sectors are gathered in one folder."""
        return f"{self.sector}_{self.number:04d}" + (f"_m{self.month:02d}" if self.month else "")

    @property
    def file(self) -> str:
        """The path within the export."""
        return f"{self.sector}/{self.name}.inp"

    @property
    def way(self) -> str:
        return "hour" if self.hourly_points else "month" if self.month else "year"

    @property
    def source_names(self) -> list[str]:
        """In the control file or in its PTEMARB.DAT."""
        return [name for one in (*self.sources.values(), self.hourly_points) if one for name in one.names]

    def max_puffs_per_step(self, settings: CalpuffSettings) -> int | None:
        """None leaves the template's MXNEW, as a run with stacks must: their narrow plumes need many puffs."""
        return None if self.count("point") or self.hourly_points else settings.max_area_puffs_per_step

    def count(self, kind: Kind) -> int:
        """Sources in the control file itself."""
        return len(self.sources.get(kind, ()))

    def factors(self, sources: Sources) -> list[list[Factors]]:
        """Return a table for each source and species."""
        # By identity: sources share a few profiles, and hashing one is slow.
        distinct, species = {id(one): one for one in sources.profiles}, range(sources.rates.shape[1])
        tables = {
            key: [self.timing.schedule(one.of_species(number)).tables[self.month] for number in species]
            for key, one in distinct.items()
        }
        return [tables[id(profile)] for profile in sources.profiles]

    def tonnes(self) -> Floats:
        """What the model emits over the run's period, by species."""
        parts = [
            sources.tonnes(np.array([[one.full_rate_h for one in own] for own in self.factors(sources)]))
            for sources in self.sources.values()
        ]
        if self.hourly_points:
            parts.append(ptemarb.tonnes(self.hourly_points, self.timing))
        total_t: Floats = np.sum(parts, axis=0)
        return total_t


def split_into_runs(
    sector: str, sets: Sequence[Sources], timing: Timing, limits: CalpuffSettings, usual: Sequence[Run] = ()
) -> list[Run]:
    """As few runs as the limits allow, keeping the sources in order; none if there are no sources.

    Runs of the whole year come first, then those with a PTEMARB.DAT, then the monthly ones.
    A source that is in one of the `usual` runs stays in the run of that number.
    """
    by_way: dict[str, list[Sources]] = {"year": [], "hour": [], "month": []}
    for sources in _by_kind(sets):
        ways = {one: _way(sources.kind, one, timing) for one in set(sources.profiles)}
        way = np.array([ways[profile] for profile in sources.profiles])
        for name, alike in by_way.items():
            alike.append(sources[way == name])

    runs: list[Run] = []
    free_numbers = count(max((run.number for run in usual), default=0) + 1)
    for name, alike in by_way.items():
        kept, others = _in_usual_runs(alike, [run for run in usual if run.way == name])
        for number, batch in [
            *kept.items(),
            *((next(free_numbers), one) for one in _batches(others, limits)),
        ]:
            runs += _runs_of(sector, number, timing, name, batch)
    return runs


def _in_usual_runs(
    sets: Sequence[Sources], usual: Sequence[Run]
) -> tuple[dict[int, dict[Kind, Sources]], Sequence[Sources]]:
    """The batches by their usual number, and the sources that have none."""
    if not usual:
        return {}, sets
    number_of = {name: run.number for run in usual for name in run.source_names}
    kept: dict[int, dict[Kind, Sources]] = {}
    others = []
    for sources in sets:
        numbers = np.array([number_of.get(name, 0) for name in sources.names], dtype=int)
        for number in np.unique(numbers[numbers > 0]).tolist():
            kept.setdefault(number, {})[sources.kind] = sources[numbers == number]
        others.append(sources[numbers == 0])
    return dict(sorted(kept.items())), others


def _runs_of(sector: str, number: int, timing: Timing, way: str, batch: dict[Kind, Sources]) -> Iterator[Run]:
    if way == "year":
        yield Run(sector, number, timing, batch)
    elif way == "hour":
        yield Run(sector, number, timing, {}, hourly_points=batch["point"])
    else:
        for month in MONTHS:
            active = {kind: _keep_emitting_sources(sources, month, timing) for kind, sources in batch.items()}
            if active := {kind: sources for kind, sources in active.items() if sources}:
                yield Run(sector, number, timing, active, month)


def _way(kind: Kind, profile: Profile, timing: Timing) -> str:
    if kind == "point" and timing.needs_hourly_file(profile):
        return "hour"
    return "year" if None in timing.schedule(profile).tables else "month"


def _keep_emitting_sources(sources: Sources, month: int, timing: Timing) -> Sources:
    return sources[np.array([month in timing.schedule(profile).tables for profile in sources.profiles])]


def _by_kind(sets: Sequence[Sources]) -> Iterator[Sources]:
    for kind in dict.fromkeys(sources.kind for sources in sets if sources):
        alike = [sources for sources in sets if sources.kind == kind]
        arrays = {
            one.name: np.concatenate([getattr(part, one.name) for part in alike])
            for one in fields(Sources)[1:]
        }
        yield Sources(kind, **arrays)


def _batches(sets: Sequence[Sources], limits: CalpuffSettings) -> Iterator[dict[Kind, Sources]]:
    def cut(sources: Sources) -> list[Sources]:
        most: int = getattr(limits, f"max_{sources.kind}s")
        return [sources[at : at + most] for at in range(0, len(sources), most)]

    for together in zip_longest(*map(cut, sets)):
        yield {sources.kind: sources for sources in together if sources}
