"""Receptors that lie off the computational grid, and what each version of the model does about them."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from inventory.calpuff.control_file import Assignment, ControlFile
from inventory.calpuff.run_settings import COMPUTATIONAL_KEYS, domain_of, version_of
from inventory.geo.datum import Floats
from inventory.language import _

SAMPLING_KEYS = ("IBSAMP", "JBSAMP", "IESAMP", "JESAMP")


@dataclass(frozen=True)
class ReceptorFault:
    line: int
    halts: bool
    message: str


def find_receptor_faults(file: ControlFile) -> list[ReceptorFault]:
    """None in a block of sources, which has no grid."""
    if "DGRIDKM" not in file:
        return []
    return [*_sampling_faults(file), *_discrete_faults(file)]


def _sampling_faults(file: ControlFile) -> Iterator[ReceptorFault]:
    """As subroutine SETCOM judges them, in 5.8.5 and 7.2.1 alike."""
    if file.word("LSAMP", "T").strip(".")[:1] != "T" or not any(key in file for key in SAMPLING_KEYS):
        return
    for first_key, last_key in (SAMPLING_KEYS[0::2], SAMPLING_KEYS[1::2]):
        first, last = (int(file.number(key, 0)) for key in (first_key, last_key))
        lowest, highest = (int(file.number(key[:2] + "COMP")) for key in (first_key, last_key))
        if not lowest <= first < last <= highest:
            given = file.get(first_key if first < lowest else last_key) or file.get("DGRIDKM")
            message = _(
                "The gridded receptors run from {first_key} = {first} to {last_key} = {last}. Give two "
                "or more cells within the computational grid's {lowest} to {highest}.",
                first_key=first_key,
                first=first,
                last_key=last_key,
                last=last,
                lowest=lowest,
                highest=highest,
            )
            yield ReceptorFault(given.line if given else 1, True, message)


def _discrete_faults(file: ControlFile) -> Iterator[ReceptorFault]:
    if not (count := file.get("NREC")):
        return
    following = file.groups[file.groups.index(file.group_of("NREC")) + 1 :]
    stated = int(file.number("NREC"))
    listed = [group.assignments[0] for group in following if group.assignments and "RGRPNAM" not in group]
    if len(listed) < stated:
        message = _(
            "NREC is {stated}, but {count} receptors follow. Set it to {count}.",
            stated=stated,
            count=len(listed),
        )
        yield ReceptorFault(count.line, True, message)
    xy_km = np.array([_position_km(one) for one in listed[:stated]]).reshape(-1, 2)
    if (unread := np.flatnonzero(np.isnan(xy_km[:, 0]))).size:
        message = _("This receptor's position cannot be read. Write x km, y km, ground m.")
        yield ReceptorFault(listed[unread[0]].line, True, message)
    if (off := np.flatnonzero(_is_off_grid(file, xy_km))).size:
        west, south, east, north = domain_of(file).bounds_km
        # Subroutine QAINP has this test in 7.2.1, and not in 5.8.5.
        halts = version_of(file) != "5.8"
        outcome = (
            _("CALPUFF 7 halts on them")
            if halts
            else _("The model drops puffs at the edge, so they read too low")
        )
        x_km, y_km = xy_km[off[0]]
        message = _(
            "{count:,} receptor(s), the first at ({x_km:.10g}, {y_km:.10g}) km, lie off the "
            "computational grid (x {west:.10g} to {east:.10g}, y {south:.10g} to {north:.10g}). "
            "{outcome}. Move them, or remove them and lower NREC.",
            count=len(off),
            x_km=x_km,
            y_km=y_km,
            west=west,
            east=east,
            south=south,
            north=north,
            outcome=outcome,
        )
        yield ReceptorFault(listed[off[0]].line, halts, message)


def _position_km(receptor: Assignment) -> tuple[float, float]:
    try:
        x_km, y_km, *_heights = receptor.numbers()
    except ValueError:
        return np.nan, np.nan
    return x_km, y_km


def _is_off_grid(file: ControlFile, xy_km: Floats) -> NDArray[np.bool_]:
    """In cells and single precision, as the model counts: that decides for a receptor on the edge."""
    origin_km = np.array([file.number("XORIGKM"), file.number("YORIGKM")], np.float32)
    cells = (xy_km.astype(np.float32) - origin_km) / np.float32(file.number("DGRIDKM"))
    first, last = np.reshape([file.number(key) for key in COMPUTATIONAL_KEYS], (2, 2))
    return np.asarray(((cells < first - 1) | (cells > last)).any(axis=1))
