"""CALPUFF's own file of concentrations, CONC.DAT, in the datasets 2.1 (5.8), 2.2 (6) and 7.0.

It is a run of Fortran records, each between two copies of its length. The layout is that of WROUT1 and OUTPUT.
"""

import struct
from collections.abc import Generator, Iterator
from contextlib import closing
from datetime import datetime, timedelta
from itertools import chain, groupby
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from inventory.errors import DataError
from inventory.language import _

GRIDDED, DISCRETE = "grid", "discrete"
HOUR = timedelta(hours=1)
Values = NDArray[np.float32]  # µg/m³, with a row per species and a column per receptor
_UG_PER_G = 1e6
_LABEL_BYTES, _MAP_BYTES = 15, 124
_GRID = "nx ny dx_km dy_km nz x0_km y0_km stations ibcomp iecomp jbcomp jecomp ibsamp jbsamp iesamp jesamp nesting"
# The general record's fields before the map's, read from its end since the texts at its start vary in length.
_GENERAL_FIELDS = f"{_GRID} by_source discrete hills has_grid species is_compressed i2dmet".split()
_GENERAL_LAYOUTS = {"2": "2i2fi2f10i32x7i", "7": "2i2fi2f10i4x2i4x5i"}


class _Period(NamedTuple):
    start: datetime
    end: datetime
    values: Values


class ConcentrationFile:
    """`receptors` has kind, number, x_km and y_km: the grid row by row from the south-west, then the discrete ones."""

    def __init__(self, path: Path) -> None:
        self.path = path
        with closing(self._read_records()) as records:
            self._read_header(records)

    def read_hours(self) -> Iterator[tuple[datetime, Values]]:
        """Yield each hour's start, in the run's time zone, and its values. Shorter steps are averaged."""
        expected = None
        for start, steps in groupby(self._read_periods(), lambda one: one.start.replace(minute=0, second=0)):
            periods = list(steps)
            if (periods[0].start, periods[-1].end) != (expected or start, start + HOUR):
                raise self._refuse(
                    _(
                        "its steps near {start:%Y-%m-%d %H:%M} do not make up whole hours in a row",
                        start=start,
                    )
                )
            expected = start + HOUR
            yield (
                start,
                periods[0].values if len(periods) == 1 else np.mean([one.values for one in periods], axis=0),
            )

    def _refuse(self, why: str) -> DataError:
        return DataError(_("{path}: {why}. Delete its folder and run again.", path=self.path, why=why))

    def _read_records(self) -> Generator[bytes, None, None]:
        left_bytes = self.path.stat().st_size
        with self.path.open("rb", buffering=1 << 18) as file:
            while head := file.read(4):
                left_bytes -= (size := int.from_bytes(head, "little")) + 8
                if left_bytes < 0 or (body := file.read(size + 4))[size:] != head:
                    raise self._refuse(_("is cut short, or is not a file of CALPUFF's concentrations"))
                yield body[:size]

    def _read_header(self, records: Iterator[bytes]) -> bytes:
        """Return the first record that follows it, if any."""
        try:
            first = next(records)
            version = first[16:32].decode("latin-1").strip()
            if not first.startswith(b"CONC.DAT") or version not in ("2.1", "2.2", "7.0"):
                raise self._refuse(_("is not a file of concentrations from CALPUFF 5.8, 6 or 7"))
            for _comment in range(struct.unpack("<i", next(records))[0]):  # a copy of the control file
                next(records)
            layout = _GENERAL_LAYOUTS[version[0]]
            figures = struct.unpack_from(f"<{layout}", next(records), -_MAP_BYTES - struct.calcsize(layout))
            self._run = dict(zip(_GENERAL_FIELDS, figures, strict=True))
            for _record in range(2 if version == "7.0" else 1):  # the numbers of sources, and the title
                next(records)
            labels = next(records).decode("latin-1")
            self.species = [labels[at : at + 12].strip() for at in range(0, len(labels), _LABEL_BYTES)]
            if version != "2.1" and set(next(records).split()) - {b"g/m3"}:
                raise DataError(
                    _(
                        "{path}: is not in g/m³. Set IOUTU = 1 in the template, and export again.",
                        path=self.path,
                    )
                )
            self.receptors = self._list_receptors(next(records) if self._run["discrete"] else b"")
        except (StopIteration, struct.error, ValueError):
            raise self._refuse(_("ends within its header")) from None
        # Names of sources and the like come next, up to the first period's times.
        return next(
            (one for one in records if len(one) == 32 and 1900 < int.from_bytes(one[:4], "little") < 2200),
            b"",
        )

    def _list_receptors(self, discrete: bytes) -> pd.DataFrame:
        run, axes = self._run, []
        for axis, letter in ("xi", "yj"):
            first, last = run[f"{letter}bsamp"], run[f"{letter}esamp"]
            cells = first - 0.5 + np.arange((last - first) * run["nesting"] + 1) / run["nesting"]
            axes.append(run[f"{axis}0_km"] + cells * run[f"d{axis}_km"] if run["has_grid"] else cells[:0])
        grid_km = np.reshape(np.meshgrid(*axes), (2, -1))
        discrete_km = np.frombuffer(discrete, "<f4", 2 * run["discrete"]).reshape(2, -1)
        counts = [grid_km.shape[1], run["discrete"]]
        self._counts = [count for count in (*counts, run["hills"]) if count]
        x_km, y_km = np.hstack([grid_km, discrete_km]).round(3)
        numbers = np.concatenate([np.arange(count) + 1 for count in counts])
        return pd.DataFrame(
            {"kind": np.repeat([GRIDDED, DISCRETE], counts), "number": numbers, "x_km": x_km, "y_km": y_km}
        )

    def _read_periods(self) -> Iterator[_Period]:
        with closing(self._read_records()) as records:
            first = self._read_header(records)
            for times in chain([first], records) if first else ():
                try:
                    stamps = struct.unpack("<8i", times)
                    is_total = next(records)[:4] == bytes(4)  # with MSOURCE = 1, each source's own come too
                    rows = [
                        [self._read_values(records, count) for count in self._counts]
                        for _name in self.species
                    ]
                except (StopIteration, struct.error, ValueError):
                    raise self._refuse(_("ends within an hour, or is damaged")) from None
                if is_total:
                    values = (
                        np.array([np.concatenate(row)[: len(self.receptors)] for row in rows]) * _UG_PER_G
                    )
                    if not np.isfinite(values).all():
                        raise self._refuse(_("holds values that are no numbers"))
                    yield _Period(_read_time(*stamps[:4]), _read_time(*stamps[4:]), values)

    def _read_values(self, records: Iterator[bytes], count: int) -> Values:
        if self._run["is_compressed"]:
            next(records)
        values = np.frombuffer(next(records), "<f4", offset=_LABEL_BYTES)
        if self._run["is_compressed"]:  # -n stands for n zeros
            values = np.maximum(values, 0).repeat(np.where(values < 0, np.rint(-values), 1).astype(np.intp))
        if len(values) != count:
            raise ValueError
        return values


def _read_time(year: int, day: int, hour: int, second: int) -> datetime:
    return datetime(year, 1, 1) + timedelta(days=day - 1, hours=hour, seconds=second)
