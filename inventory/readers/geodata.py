"""Vector files (GeoJSON, Shapefile, GeoPackage) as WGS-84 shapes with their attributes."""

import re
import warnings
import zipfile
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd
import pyogrio
import shapely
from pyogrio.errors import DataLayerError, DataSourceError
from pyproj import CRS
from pyproj.exceptions import ProjError

from inventory.errors import DataError, UsageError, did_you_mean
from inventory.geo.datum import to_wgs84
from inventory.geo.districts import Districts
from inventory.geo.grid import WGS84, make_transformer
from inventory.geo.layer import Layer
from inventory.language import _, join
from inventory.readers import limits
from inventory.readers.map_kinds import SHAPEFILE_PARTS
from inventory.readers.text import decode
from inventory.readers.zips import ZIP_ERRORS, member_name
from inventory.settings.space import DistrictSettings


def read_layer(path: Path, datum: str = "wgs84", layer: str | None = None) -> Layer:
    """Read the named layer, or the only one. `datum` names a shift that no file format can declare."""
    if not path.exists():
        raise UsageError(_("{path}: no such file. Check its path in inventory.toml.", path=path))
    try:
        with warnings.catch_warnings(), TemporaryDirectory() as scratch:
            # GDAL warns of unclosed rings and repeated ids, neither of which matters here.
            warnings.simplefilter("ignore", RuntimeWarning)
            source, encoding = _source(path, Path(scratch))
            layers = [name for name, kind in pyogrio.list_layers(source) if kind is not None]
            meta, _ids, wkb, columns = pyogrio.raw.read(
                source, layer=_chosen_layer(path, layers, layer), force_2d=True, encoding=encoding
            )
        shapes = shapely.from_wkb(wkb, on_invalid="fix")
        if meta["crs"] and not CRS(meta["crs"]).equals("EPSG:4326", ignore_axis_order=True):
            to_degrees = make_transformer(meta["crs"], WGS84)
            shapes = shapely.transform(shapes, lambda xy: np.column_stack(to_degrees.transform(*xy.T)))
    except (DataSourceError, DataLayerError, ProjError, UnicodeError, shapely.errors.ShapelyError) as error:
        raise DataError(
            _(
                "{path}: cannot be read as a map ({reason}). "
                "Save it as UTF-8 GeoJSON, Shapefile or GeoPackage.",
                path=path,
                reason=_explain_failure(error),
            )
        ) from None
    # Degrees need no .prj: CGCS2000 and WGS-84 agree to within a metre.
    if not (np.abs(shapely.get_coordinates(shapes)) <= (180, 90)).all():
        raise DataError(
            _(
                "{path}: the coordinates are not longitude and latitude, in that order. "
                "If they are projected, save the file with its projection (a Shapefile's .prj).",
                path=path,
            )
        )
    shapes = shapely.transform(shapes, lambda xy: np.column_stack(to_wgs84(xy[:, 0], xy[:, 1], datum)))
    attributes = pd.DataFrame(dict(zip(meta["fields"], columns, strict=True)), index=range(len(shapes)))
    return Layer(attributes, shapes)


def _explain_failure(error: Exception) -> str:
    """GDAL's own words are English, and may name a scratch file."""
    if isinstance(error, ProjError):
        return _("its projection is not known")
    if isinstance(error, UnicodeError):
        return _("its text is in an unknown encoding")
    if ".shx" in str(error).lower():
        return _("its .shx file is missing or damaged")
    return _("it is damaged, cut short or in another format")


def read_districts(folder: Path, settings: DistrictSettings) -> Districts:
    """The project's boundaries. Features that are not polygons (labels, border lines) are left out."""
    path = folder / settings.path
    layer = read_layer(path, settings.datum, settings.layer)
    is_polygon = (shapely.get_dimensions(layer.shapes) == 2) & ~shapely.is_empty(layer.shapes)
    if not is_polygon.any():
        raise DataError(
            _("{path}: holds no polygons. Name a file of district boundaries in districts.path.", path=path)
        )
    features = layer.attributes[is_polygon]
    for key in ["code_field", *({"name_field"} & settings.model_fields_set)]:
        if (field := getattr(settings, key)) not in features:
            raise UsageError(
                _(
                    "districts.{key}: {path} has no field {field}. {hint}",
                    key=key,
                    path=path,
                    field=field,
                    hint=did_you_mean(field, features),
                )
            )
    codes = [
        _district_code(
            value,
            _("{path} › feature {number} › {field}", path=path, number=index + 1, field=settings.code_field),
        )
        for index, value in zip(features.index, features[settings.code_field], strict=True)
    ]
    names = features.get(settings.name_field, default=codes)
    districts = Districts.from_features(
        codes, ("" if pd.isna(name) else str(name) for name in names), layer.shapes[is_polygon]
    )
    for code, shape in zip(districts.codes, districts.geometries, strict=True):
        if shape.area == 0:
            raise DataError(
                _("{path}: district {code} has no area. Redraw or remove it.", path=path, code=code)
            )
    # A label or border line is harmless, unless it is all that a district has.
    is_blank = shapely.is_missing(layer.shapes) | shapely.is_empty(layer.shapes)
    written = layer.attributes[settings.code_field].map(str).str.removesuffix(".0")
    is_undrawn = written.str.fullmatch(r"\d{6,12}") & ~written.str[:6].isin(districts.codes)
    unread = tuple((int(at) + 1, written[at]) for at in np.flatnonzero(is_blank | is_undrawn))
    return replace(districts, unread=unread)


def _district_code(value: object, place: str) -> str:
    # Also the 9- and 12-digit statistical codes, whose first six digits are the county's.
    if match := re.fullmatch(r"([0-9]{6})(?:[0-9]{3}){0,2}(?:\.0)?", str(value).strip()):
        return match[1]
    raise DataError(
        _(
            "{place}: {value} is not a six-digit district code. Correct it, or change districts.code_field.",
            place=place,
            value=repr(value),
        )
    )


def _chosen_layer(path: Path, layers: list[str], wanted: str | None) -> str:
    if not layers:
        raise DataError(_("{path}: holds no map layer. Name a file of shapes.", path=path))
    if wanted is None and len(layers) > 1:
        raise DataError(
            _(
                "{path}: holds {count} map layers ({layers}). "
                "Name one with the key layer, beside its path in inventory.toml.",
                path=path,
                count=len(layers),
                layers=join(", ", layers),
            )
        )
    if wanted is not None and wanted not in layers:
        raise UsageError(
            _(
                "{path} has no layer {wanted}. {hint}",
                path=path,
                wanted=wanted,
                hint=did_you_mean(wanted, layers),
            )
        )
    return wanted or layers[0]


def _source(path: Path, scratch: Path) -> tuple[Path, str | None]:
    """What to give GDAL, which reads GeoJSON only as UTF-8 and Shapefiles only at the top of a zip."""
    if path.suffix.lower() in {".json", ".geojson"}:
        try:
            text = decode(path.read_bytes())
        except DataError:
            raise DataError(
                _("{path}: cannot be read as a map. Save it as UTF-8 GeoJSON.", path=path)
            ) from None
        (scratch / path.name).write_bytes(text.encode("utf-8"))
        return scratch / path.name, None
    if path.suffix.lower() == ".zip":
        _unzip_shapefiles(path, scratch)
        encodings = {_undeclared_encoding(file) for file in scratch.glob("*.shp")}
        if not encodings:
            raise DataError(
                _("{path}: holds no Shapefile. Unzip it, and name the map file itself.", path=path)
            )
        return scratch, "GB18030" if "GB18030" in encodings else encodings.pop()
    return path, _undeclared_encoding(path)


def _unzip_shapefiles(path: Path, folder: Path) -> None:
    try:
        with zipfile.ZipFile(path) as archive:
            for member in archive.infolist():
                name = Path(Path(member_name(member)).name)
                suffix = name.suffix.lower()
                if suffix not in SHAPEFILE_PARTS or name.name.startswith("."):
                    continue
                if sum(one.file_size for one in archive.infolist()) > limits.FILE_BYTES:
                    raise DataError(_("{path}: {error}", path=path, error=limits.too_large()))
                if (target := folder / name.with_suffix(suffix)).exists():
                    raise DataError(
                        _(
                            "{path}: holds {name} twice. Unzip it, and name the one to use.",
                            path=path,
                            name=name,
                        )
                    )
                target.write_bytes(archive.read(member))
    except ZIP_ERRORS:
        raise DataError(
            _("{path}: the zip is damaged or encrypted. Unzip it, or ask for it again.", path=path)
        ) from None


def _undeclared_encoding(path: Path) -> str | None:
    """Chinese Shapefiles often lack the .cpg that names their encoding; GDAL would assume Latin-1."""
    table = path.with_suffix(".dbf")
    if path.suffix.lower() != ".shp" or path.with_suffix(".cpg").exists() or not table.exists():
        return None
    data = table.read_bytes()
    header_length = int.from_bytes(data[8:10], "little")
    try:
        data[header_length:].decode("utf-8")
    except UnicodeDecodeError:
        return "GB18030"
    return "UTF-8"
