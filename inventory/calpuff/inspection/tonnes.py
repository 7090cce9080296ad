"""The tonnes that a control file emits, and its faults."""

import calendar
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from pathlib import Path

import numpy as np
import pandas as pd

from inventory.calpuff.control_file import ControlFile
from inventory.calpuff.inspection.checks import (
    area_m2,
    check_layout,
    check_receptors,
    check_sources,
    has_outline,
)
from inventory.calpuff.inspection.factors import CONSTANT
from inventory.calpuff.inspection.problems import Problem, Problems
from inventory.calpuff.inspection.sources import Section, Source, read_sections
from inventory.calpuff.run_settings import (
    Period,
    period_of,
    read_control_file,
    species_of,
    version_of,
    year_of,
)
from inventory.errors import UsageError
from inventory.language import _, join, rewrite
from inventory.periods import year_hours

COLUMNS = ["file", "kind", "species", "sources", "uncounted", "year", "year_t", "run_t"]
SHORT_TONS, METRIC_TONNES = 4, 7
# The model's own constants; it spreads a yearly amount over 8,760 hours.
GRAMS_PER_SECOND = {1: 1.0, 2: 0.2777778, 3: 0.1260, SHORT_TONS: 0.0287671, METRIC_TONNES: 0.0317098}
ODOUR_AND_ACTIVITY_UNITS = (5, 6, 8, 9)
ANY_COMMON_YEAR = 2001
LONGEST_RUN_YEARS = 50
# The opening lines of an exported block.
_STATED_YEAR = re.compile(r"^Sector \w+, year (\d{4})\b", re.MULTILINE)
_STATED_SPECIES = re.compile(r"species in this order: ([^\r\n]+)")
_HOURLY_FILE = re.compile(rb"\s*(?:'[A-Z]{2,3}EMARB'|[A-Z]{2,3}EMARB\.DAT +\d+\.\d)")


@dataclass(frozen=True)
class Inspection:
    """`year_t` is for the whole year and `run_t` for the file's own period; neither has the `uncounted`."""

    tonnes: pd.DataFrame
    problems: list[Problem]

    @property
    def has_faults(self) -> bool:
        return any(problem.severity != "note" for problem in self.problems)


def inspect_file(path: Path, *, year: int | None = None, species: Sequence[str] = ()) -> Inspection:
    """`species` is for a block that does not name them."""
    _refuse_hourly_file(path)
    file, problems = read_control_file(path), Problems()
    version, period = version_of(file), period_of(file)
    if period and not 0 < (period[1] - period[0]).total_seconds() < LONGEST_RUN_YEARS * 366 * 86400:
        message = _("The run goes from {start} to {end}. Correct it.", start=period[0], end=period[1])
        problems.halts(_find_line(file, "IBYR"), "period", message)
        period = None
    year, names = year or _choose_year(file, period, problems), _choose_species(file, species)
    sections = read_sections(file, names, version, problems)
    if not sections:
        raise UsageError(_("{path}: no source group (NPT1, NAR1, NLINES, NVL1 or NRD1) is in it.", path=path))
    check_layout(file, version, problems)
    check_sources(file, sections, problems)
    check_receptors(file, problems)
    rows = [row for section in sections for row in _sum_tonnes(section, names, year, period, problems)]
    tonnes = pd.DataFrame([(str(path), *row) for row in rows], columns=COLUMNS)
    tonnes = tonnes.astype({"year_t": float, "run_t": float})
    found = [
        replace(one, message=rewrite(one.message, _restore_names)) for one in sorted(set(problems.found))
    ]
    return Inspection(tonnes, found)


def _refuse_hourly_file(path: Path) -> None:
    """By its first line, since parsing a year of hours takes long and finds nothing."""
    if not path.is_file():
        return
    with path.open("rb") as file:
        if _HOURLY_FILE.match(file.read(80)):
            raise UsageError(
                _(
                    "{path} holds hourly emissions. `inspect` takes the control file (.inp) that names it.",
                    path=path,
                )
            )


def _find_line(file: ControlFile, key: str) -> int:
    return one.line if (one := file.get(key)) else 1


def _restore_names(message: str) -> str:
    """Put a Chinese name back together, since names are held a character per byte."""
    word = r"[!-\xff]*[\x80-\xff]{2}[!-\xff]*"
    return re.sub(word, lambda found: _decode_name(found[0].encode("latin-1")), message)


def _decode_name(data: bytes) -> str:
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError:
        return data.decode("gb18030", "replace")


def _choose_year(file: ControlFile, period: Period | None, problems: Problems) -> int:
    if period:
        return year_of(period)
    if stated := _STATED_YEAR.search(file.text):
        return int(stated[1])
    problems.note(
        1, "year", _("No year is stated, so {year} (365 days) is taken. Give --year.", year=ANY_COMMON_YEAR)
    )
    return ANY_COMMON_YEAR


def _choose_species(file: ControlFile, given: Sequence[str]) -> list[str]:
    asked, own = [name.strip().upper() for name in given], list(species_of(file))
    if own and asked and own != asked:
        raise UsageError(
            _(
                "{place}: the species are {own}. Leave out --species.",
                place=file.place("CSPEC"),
                own=join(", ", own),
            )
        )
    stated = _STATED_SPECIES.search(file.text)
    if names := own or asked or (stated[1].upper().replace(" ", "").split(",") if stated else []):
        return names
    raise UsageError(
        _("{name}: does not name its species. Give their order, as in --species SO2,NOX.", name=file.name)
    )


def _sum_tonnes(
    section: Section, species: list[str], year: int, period: Period | None, problems: Problems
) -> list[tuple[object, ...]]:
    if not section.sources:
        return []
    to_g_s, whole_year = _read_unit(section, year, problems), (datetime(year, 1, 1), datetime(year + 1, 1, 1))
    extents = [_extent(source, section.kind.name) for source in section.sources]
    rows: list[tuple[object, ...]] = []
    for index, name in enumerate(species):
        emitting = uncounted = 0
        flat_t = year_t = run_t = 0.0
        for source, extent in zip(section.sources, extents, strict=True):
            if source.rates is not None and source.rates[index] == 0:
                continue
            emitting += 1
            table = source.tables.get(name, CONSTANT)
            hours = table.full_hours(whole_year) if table else None
            if table and hours is None:
                message = _(
                    "{name} {species} varies with the weather ({type}) and is not counted.",
                    name=source.name,
                    species=name,
                    type=table.type,
                )
                problems.note(source.line, "weather", message)
            if table is None or hours is None or source.rates is None or extent is None or to_g_s is None:
                uncounted += 1
                continue
            rate_t_h = source.rates[index] * to_g_s * extent * 3600 / 1e6
            flat_t += rate_t_h * year_hours(year)
            year_t += rate_t_h * hours
            run_t += rate_t_h * (table.full_hours(period) or 0) if period else 0
        if flat_t and abs(year_t / flat_t - 1) > 0.01:
            message = _(
                "Over the year, the factors make these sources emit {ratio:.4g} times their {name}.",
                ratio=year_t / flat_t,
                name=name,
            )
            problems.note(section.head.assignments[0].line, "mean", message)
        known = uncounted < emitting or not emitting
        totals_t = (year_t if known else None, run_t if known and period else None)
        rows.append((section.kind.name, name, emitting, uncounted, year, *totals_t))
    return rows


def _read_unit(section: Section, year: int, problems: Problems) -> float | None:
    given = section.head.get(section.kind.unit_key)
    if given is None:
        return 1.0
    if not (values := problems.numbers([given])):
        return None
    code, stated = int(values[0]), f"{given.key} = {given.value}"
    if code == SHORT_TONS:
        message = _("{stated} is US short tons of 907 kg. Metric tonnes are 7.", stated=stated)
        problems.silent(given.line, "short_tons", message)
    elif code == METRIC_TONNES and calendar.isleap(year):
        message = _(
            "{stated} divides by 8,760 hours, so {year} emits 0.27% too much. Write g/s, which is 1.",
            stated=stated,
            year=year,
        )
        problems.silent(given.line, "leap_year", message)
    elif code in ODOUR_AND_ACTIVITY_UNITS:
        message = _("{stated} is odour or radioactivity, not mass, and is not counted.", stated=stated)
        problems.note(given.line, "unit", message)
    elif code not in GRAMS_PER_SECOND:
        problems.halts(given.line, "unit", _("{stated} is no unit. Use 1 for g/s.", stated=stated))
    return GRAMS_PER_SECOND.get(code)


def _extent(source: Source, kind: str) -> float | None:
    """An area's rate is per m² and a road's per metre; the others are for the whole source."""
    if kind not in ("area", "road"):
        return 1.0
    if not has_outline(source, kind):
        return None
    if kind == "area":
        return area_m2(source.x_km, source.y_km)
    return 1000 * float(np.hypot(np.diff(source.x_km), np.diff(source.y_km)).sum())
