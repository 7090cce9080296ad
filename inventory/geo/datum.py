"""Between WGS-84 and the shifted coordinates of Chinese maps: GCJ-02 (Amap, Tencent) and BD-09 (Baidu)."""

from collections.abc import Callable

import numpy as np
from numpy import pi
from numpy.typing import ArrayLike, NDArray

from inventory.errors import UsageError, did_you_mean
from inventory.language import _

Floats = NDArray[np.float64]
Pair = tuple[Floats, Floats]
Shift = Callable[[Floats, Floats], Pair]

KRASOVSKY_AXIS_M = 6378245.0
KRASOVSKY_ECCENTRICITY_SQUARED = 0.00669342162296594323
# Each round shrinks the error at least thirtyfold, so five leave under a millimetre.
INVERSION_ROUNDS = 5


def to_wgs84(longitude_deg: ArrayLike, latitude_deg: ArrayLike, datum: ArrayLike) -> Pair:
    """True positions of points given in `datum`. NaN and points far from China come back unchanged."""
    return _apply(longitude_deg, latitude_deg, datum, inverse=True)


def from_wgs84(longitude_deg: ArrayLike, latitude_deg: ArrayLike, datum: ArrayLike) -> Pair:
    """Where a map in `datum` shows these points. NaN and points far from China come back unchanged."""
    return _apply(longitude_deg, latitude_deg, datum, inverse=False)


def _apply(longitude_deg: ArrayLike, latitude_deg: ArrayLike, datum: ArrayLike, *, inverse: bool) -> Pair:
    """`datum` is one for all the points, or one for each."""
    lon, lat = np.array(longitude_deg, dtype=float), np.array(latitude_deg, dtype=float)
    datums = np.asarray(datum, object)
    for name in set(datums.flat):
        if name not in _SHIFTS:
            raise UsageError(_("Unknown datum {datum}. {hint}", datum=name, hint=did_you_mean(name, _SHIFTS)))
        if shift := _SHIFTS[name]:
            own = (datums == name) & (lon >= 72.004) & (lon <= 137.8347) & (lat >= 0.8293) & (lat <= 55.8271)
            given = lon[own], lat[own]
            lon[own], lat[own] = _invert(shift, *given) if inverse else shift(*given)
    return lon, lat


def _invert(shift: Shift, shown_lon: Floats, shown_lat: Floats) -> Pair:
    lon, lat = shown_lon, shown_lat
    for _round in range(INVERSION_ROUNDS):
        trial_lon, trial_lat = shift(lon, lat)
        lon, lat = lon - (trial_lon - shown_lon), lat - (trial_lat - shown_lat)
    return lon, lat


def _gcj02(lon: Floats, lat: Floats) -> Pair:
    x, y = lon - 105, lat - 35
    ripple = 2 * np.sin(6 * pi * x) + 2 * np.sin(2 * pi * x)
    north_waves = 2 * np.sin(pi * y) + 4 * np.sin(pi * y / 3) + 16 * np.sin(pi * y / 12)
    east_waves = 2 * np.sin(pi * x) + 4 * np.sin(pi * x / 3) + 15 * np.sin(pi * x / 12)
    north_m = -100 + 2 * x + 3 * y + 0.2 * y**2 + 0.1 * x * y + 0.2 * np.sqrt(np.abs(x))
    north_m += (ripple + north_waves + 32 * np.sin(pi * y / 30)) * 20 / 3
    east_m = 300 + x + 2 * y + 0.1 * x**2 + 0.1 * x * y + 0.1 * np.sqrt(np.abs(x))
    east_m += (ripple + east_waves + 30 * np.sin(pi * x / 30)) * 20 / 3

    curvature = 1 - KRASOVSKY_ECCENTRICITY_SQUARED * np.sin(np.radians(lat)) ** 2
    meridian_radius_m = KRASOVSKY_AXIS_M * (1 - KRASOVSKY_ECCENTRICITY_SQUARED) / curvature**1.5
    parallel_radius_m = KRASOVSKY_AXIS_M * np.cos(np.radians(lat)) / np.sqrt(curvature)
    return lon + np.degrees(east_m / parallel_radius_m), lat + np.degrees(north_m / meridian_radius_m)


def _bd09(lon: Floats, lat: Floats) -> Pair:
    x, y = _gcj02(lon, lat)
    radius = np.hypot(x, y) + 0.00002 * np.sin(3000 * np.radians(y))
    angle = np.arctan2(y, x) + 0.000003 * np.cos(3000 * np.radians(x))
    return radius * np.cos(angle) + 0.0065, radius * np.sin(angle) + 0.006


# CGCS2000 and WGS-84 differ by centimetres.
_SHIFTS: dict[str, Shift | None] = {"wgs84": None, "cgcs2000": None, "gcj02": _gcj02, "bd09": _bd09}
