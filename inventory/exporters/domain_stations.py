"""CALMET's stations, whose map coordinates must follow a change of projection."""

import re
from dataclasses import dataclass

import numpy as np

from inventory.calpuff.control_file import Assignment, ControlFile
from inventory.calpuff.projection import SAME_PLACE_KM, Projection
from inventory.errors import UsageError
from inventory.exporters.calpuff.template_checks import projection_of
from inventory.geo.datum import Floats
from inventory.geo.grid import WGS84, Grid, make_transformer
from inventory.language import _

# By the start of its key: the key of their count, and the distance from the grid beyond which one is named.
# Soundings are few, so one may well be farther.
KINDS = {"SS": ("NSSTA", 100), "US": ("NUSTA", 250), "PS": ("NPSTA", 100)}
_NUMBER = r"[+-]?(?:\d+\.?\d*|\.\d+)(?:[Ee][+-]?\d+)?"
# A name, a number, and then x and y in km.
_RECORD = re.compile(rf"""(?:'[^']*'|"[^"]*"|[^\s,]+)[\s,]+\d+[\s,]+({_NUMBER})[\s,]+({_NUMBER})(?![^\s,])""")
# Counts of other things that the file places on its map: wind barriers and lake-breeze boxes.
OTHER_PLACES = ("NBAR", "NBOX")


@dataclass(frozen=True)
class Move:
    station: Assignment
    value: str


def move_stations(file: ControlFile, grid: Grid) -> tuple[list[Move], list[str]]:
    """New records for the stations if the map changes, and notes on what is left for the user to mend."""
    stations, notes = _read_stations(file)
    old_km = np.array([(float(one[1]), float(one[2])) for one in stations.values()]).reshape(-1, 2)
    far_km = np.array([KINDS[one.key[:2]][1] for one in stations])
    now_km, moves = old_km, []
    if changes_map(file, grid):
        new_km = _convert(file, grid, old_km)
        # If none comes near, they are a sample file's, or were typed for the new map already.
        if np.isfinite(new_km).all() and (_distance_km(grid, new_km) <= far_km).any():
            now_km = new_km
            moves = [_move(*one, *xy_km) for one, xy_km in zip(stations.items(), new_km, strict=True)]
        elif stations:
            notes.append(
                _(
                    "{place}: the stations were not converted, since the file's old map puts none near the "
                    "grid. Check that their coordinates are on the new map.",
                    place=file.place("PMAP"),
                )
            )
        notes += [
            _(
                "{place}: the coordinates that {key} counts are still on the old map. Enter them again.",
                place=file.place(key),
                key=key,
            )
            for key in OTHER_PLACES
            if file.number(key, 0) > 0
        ]
    distance_km = _distance_km(grid, now_km)
    notes += [
        _(
            "{name}, line {line}: station {key} lies {km:,.0f} km from the grid. Enter a nearer station, "
            "or correct its coordinates.",
            name=file.name,
            line=one.line,
            key=one.key,
            km=km,
        )
        for one, km, is_far in zip(stations, distance_km, distance_km > far_km, strict=True)
        if is_far
    ]
    return moves, notes


def changes_map(file: ControlFile, grid: Grid) -> bool:
    """Also true of a map that cannot be read."""
    try:
        old = projection_of(file)
    except UsageError:
        return True
    corners_km = [grid.x0_km, grid.x1_km], [grid.y0_km, grid.y1_km]
    return old != Projection.from_crs(grid.crs) and not old.offset_km(grid.crs, *corners_km) <= SAME_PLACE_KM


def _read_stations(file: ControlFile) -> tuple[dict[Assignment, re.Match[str]], list[str]]:
    """Those that CALMET reads: a file may list more than it counts, or none and leave them to its data."""
    stations = {}
    notes: list[str] = []
    for kind, (count_key, _far_km) in KINDS.items():
        listed = [
            one for group in file.groups for one in group.assignments if re.fullmatch(rf"{kind}\d+", one.key)
        ]
        for one in listed[: max(int(file.number(count_key, 0)), 0)] if listed else ():
            if record := _RECORD.match(one.value):
                stations[one] = record
            else:
                notes.append(
                    _(
                        "{name}, line {line}: station {key} cannot be read, and was left as it is. Write "
                        "its name, number, x km and y km on the new map.",
                        name=file.name,
                        line=one.line,
                        key=one.key,
                    )
                )
    return stations, notes


def _convert(file: ControlFile, grid: Grid, xy_km: Floats) -> Floats:
    """Not finite where the old map is unknown or the new one does not reach."""
    try:
        to_degrees = make_transformer(projection_of(file).crs, WGS84)
    except UsageError:
        return np.full_like(xy_km, np.nan)
    return np.column_stack(grid.project(*to_degrees.transform(xy_km[:, 0] * 1000, xy_km[:, 1] * 1000)))


def _distance_km(grid: Grid, xy_km: Floats) -> Floats:
    nearest_km = np.clip(xy_km, [grid.x0_km, grid.y0_km], [grid.x1_km, grid.y1_km])
    return np.asarray(np.linalg.norm(xy_km - nearest_km, axis=1))


def _move(station: Assignment, record: re.Match[str], x_km: float, y_km: float) -> Move:
    text = station.value
    between = text[record.end(1) : record.start(2)]
    return Move(station, f"{text[: record.start(1)]}{x_km:.3f}{between}{y_km:.3f}{text[record.end(2) :]}")
