"""Between a coordinate system and CALPUFF's PMAP, DATUM and their kin."""

import re
import warnings
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
from pyproj import CRS, Proj
from pyproj.exceptions import ProjError

from inventory.errors import UsageError
from inventory.geo.grid import WGS84, make_transformer
from inventory.language import _, join

# The model takes WGS-84 latitudes onto its spheres unshifted, and so does PROJ.
DATUMS = {
    "WGS-84": "+datum=WGS84",
    "WGS-G": "+ellps=GRS80",
    "NWS-84": "+R=6370000",
    "ESR-S": "+R=6371000",
    "NAS-C": "+ellps=clrk66 +towgs84=-8,160,176",
}
SPHERES = ("NWS-84", "ESR-S")
# The keys that each projection reads; the model ignores the others.
KEYS = {
    "UTM": ("IUTMZN", "UTMHEM"),
    "TTM": ("RLAT0", "RLON0", "FEAST", "FNORTH"),
    "LCC": ("RLAT0", "RLON0", "XLAT1", "XLAT2", "FEAST", "FNORTH"),
    "LAZA": ("RLAT0", "RLON0", "FEAST", "FNORTH"),
    "PS": ("RLAT0", "RLON0", "XLAT1"),
    "EM": ("RLON0",),
}
DEFAULTS = {"PMAP": "UTM", "DATUM": "WGS-84", "UTMHEM": "N", "FEAST": "0", "FNORTH": "0"}
SAME_PLACE_KM = 0.001
_PMAPS = {"utm": "UTM", "tmerc": "TTM", "lcc": "LCC", "laea": "LAZA", "stere": "PS", "merc": "EM"}
_HEMISPHERES = {"RLAT0": ("N", "S"), "XLAT1": ("N", "S"), "XLAT2": ("N", "S"), "RLON0": ("E", "W")}


@dataclass(frozen=True)
class Projection:
    """Fields bear the model's names. Angles are degrees north and east; the false origin is in km."""

    pmap: str
    datum: str = "WGS-84"
    iutmzn: int = 0
    utmhem: str = "N"
    rlat0: float = 0
    rlon0: float = 0
    xlat1: float = 0
    xlat2: float = 0
    feast: float = 0
    fnorth: float = 0

    @classmethod
    def from_assignments(cls, given: Mapping[str, str]) -> Self:
        words = DEFAULTS | {key: value.upper().replace(" ", "") for key, value in given.items()}
        pmap, datum = words["PMAP"], words["DATUM"]
        if pmap not in KEYS:
            raise UsageError(_("PMAP = {pmap} is not one of {keys}.", pmap=pmap, keys=join(", ", KEYS)))
        if datum not in DATUMS:
            raise UsageError(
                _(
                    "DATUM = {datum} is not supported. Use one of {datums}.",
                    datum=datum,
                    datums=join(", ", DATUMS),
                )
            )
        if missing := [key for key in KEYS[pmap] if key not in words]:
            raise UsageError(_("PMAP = {pmap} needs {missing}.", pmap=pmap, missing=join(", ", missing)))
        values: dict[str, Any] = {key.lower(): _parse_value(key, words[key]) for key in KEYS[pmap]}
        projection = cls(pmap, datum, **values)
        projection._check()
        return projection

    @classmethod
    def from_crs(cls, crs: CRS) -> Self:
        """Raises UsageError unless the model can draw the same map."""
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # What PROJ's short form loses, the comparison below finds.
            terms = crs.to_dict()
        pmap, datum = _PMAPS.get(terms.get("proj", "")), _name_datum(crs)
        if pmap is None:
            raise UsageError(_("CALPUFF has no such projection; it has {keys}.", keys=join(", ", KEYS)))
        lat_0, lon_0 = terms.get("lat_0", 0), terms.get("lon_0", 0)
        xlat1 = terms.get("lat_ts", lat_0) if pmap == "PS" else terms.get("lat_1", 0)
        if pmap == "PS" and terms.get("y_0"):
            lat_0 = Proj(crs)(0, 0, inverse=True)[1]
        every = {"RLAT0": lat_0, "RLON0": lon_0, "XLAT1": xlat1, "XLAT2": terms.get("lat_2", xlat1)}
        every |= {"FEAST": terms.get("x_0", 0) / 1000, "FNORTH": terms.get("y_0", 0) / 1000}
        every |= {"IUTMZN": terms.get("zone"), "UTMHEM": "S" if "south" in terms else "N"}
        projection = cls(pmap, datum, **{key.lower(): every[key] for key in KEYS[pmap]})
        projection._check()
        if not projection.offset_km(crs, *projection._probes_km()) <= SAME_PLACE_KM:
            raise UsageError(
                _(
                    "CALPUFF's {pmap} cannot take this scale factor, false origin, standard parallel or "
                    "datum shift.",
                    pmap=pmap,
                )
            )
        return projection

    @property
    def crs(self) -> str:
        """As `grid.crs` takes it."""
        if self.pmap == "UTM" and self.datum == "WGS-84":
            return f"EPSG:{(32600 if self.utmhem == 'N' else 32700) + self.iutmzn}"
        origin = f"+lat_0={self.rlat0:.12g} +lon_0={self.rlon0:.12g}"
        origin += f" +x_0={self.feast * 1000:.12g} +y_0={self.fnorth * 1000:.12g}"
        terms = {
            "UTM": f"utm +zone={self.iutmzn}{' +south' if self.utmhem == 'S' else ''}",
            "TTM": f"tmerc {origin}",
            "LCC": f"lcc +lat_1={self.xlat1:.12g} +lat_2={self.xlat2:.12g} {origin}",
            "LAZA": f"laea {origin}",
            "PS": f"stere +lat_0={self._pole} +lat_ts={self.xlat1:.12g} +lon_0={self.rlon0:.12g}",
            "EM": f"merc +lon_0={self.rlon0:.12g}",
        }
        text = f"+proj={terms[self.pmap]} {DATUMS[self.datum]}"
        if self.pmap == "PS" and self.rlat0 != self._pole:
            # The model counts from RLAT0, and PROJ from the pole.
            from_pole_m = Proj(replace(self, rlat0=self._pole).crs)(self.rlon0, self.rlat0)[1]
            text += f" +y_0={-from_pole_m:.4f}"
        return text

    def assignments(self) -> dict[str, str]:
        words = {key: _format_value(key, getattr(self, key.lower())) for key in KEYS[self.pmap]}
        return {"PMAP": self.pmap, **words, "DATUM": self.datum}

    def offset_km(self, crs: CRS, x_km: list[float], y_km: list[float]) -> float:
        """How far, at most, `crs` draws these points of the model's map from where the model does."""
        own = make_transformer(self.crs, WGS84)
        other = make_transformer(WGS84, crs)
        here_km = np.array([x_km, y_km])
        there = np.array(other.transform(*own.transform(here_km[0] * 1000, here_km[1] * 1000)))
        there_km = there * crs.axis_info[0].unit_conversion_factor / 1000
        return float(np.hypot(*(there_km - here_km)).max())

    @property
    def _pole(self) -> int:
        return 90 if self.xlat1 >= 0 else -90

    def _probes_km(self) -> tuple[list[float], list[float]]:
        x_km, y_km = (500, 5000) if self.pmap == "UTM" else (self.feast, self.fnorth)
        return [x_km - 200, x_km + 200], [y_km - 200, y_km + 200]

    def _check(self) -> None:
        if self.pmap == "LAZA" and self.datum not in SPHERES:
            raise UsageError(_("CALPUFF's LAZA needs a sphere: NWS-84 (+R=6370000) or ESR-S (+R=6371000)."))
        if self.pmap == "UTM" and self.datum in SPHERES:
            raise UsageError(
                _("UTM needs an ellipsoid such as WGS-84, not the sphere {datum}.", datum=self.datum)
            )
        if self.pmap == "UTM" and not (1 <= self.iutmzn <= 60 and self.utmhem in ("N", "S")):
            raise UsageError(_("UTM needs IUTMZN from 1 to 60 and UTMHEM N or S."))
        try:
            Proj(self.crs)
        except ProjError:
            raise UsageError(
                _("{projection} is not a possible map. Check its latitudes.", projection=self)
            ) from None

    def __str__(self) -> str:
        return ", ".join(f"{key} = {value}" for key, value in self.assignments().items())


def _name_datum(crs: CRS) -> str:
    """CGCS2000 and GRS 80 differ from WGS-84 by a tenth of a millimetre in shape, and count as it."""
    shape = crs.ellipsoid
    axes_m = (round(shape.semi_major_metre), round(shape.semi_minor_metre)) if shape else None
    known = {(6378137, 6356752): "WGS-84", (6378206, 6356584): "NAS-C"}
    known |= {(6370000, 6370000): "NWS-84", (6371000, 6371000): "ESR-S"}  # the spheres
    if axes_m not in known:
        raise UsageError(
            _("Its datum is none of WGS-84, CGCS2000 and the spheres +R=6370000 and +R=6371000.")
        )
    return known[axes_m]


def _parse_value(key: str, word: str) -> float | str:
    if key == "UTMHEM":
        return word
    try:
        if key not in _HEMISPHERES:
            return int(word) if key == "IUTMZN" else float(word)
        positive, negative = _HEMISPHERES[key]
        if not re.fullmatch(rf"[\d.]+[{positive}{negative}]|[{positive}{negative}][\d.]+", word):
            raise ValueError(word)
        return float(word.strip(positive + negative)) * (-1 if negative in word else 1)
    except ValueError:
        example = f"28.5{_HEMISPHERES[key][0]}" if key in _HEMISPHERES else "49"
        raise UsageError(
            _("{key} = {word} cannot be read. Write it like {example}.", key=key, word=word, example=example)
        ) from None


def _format_value(key: str, value: Any) -> str:
    if key in ("IUTMZN", "UTMHEM"):
        return str(value)
    digits = np.format_float_positional(abs(value) if key in _HEMISPHERES else value + 0.0, 7, trim="0")
    return digits + (_HEMISPHERES[key][int(value < 0)] if key in _HEMISPHERES else "")
