from functools import cache

import numpy as np
import pyogrio
import pytest
import shapely
from pyproj import Transformer

from inventory.errors import DataError, UsageError
from inventory.readers.geodata import read_districts
from inventory.settings.space import DistrictSettings
from tests.support.resave import zipped

BOUNDS = (112.0, 30.0, 112.2, 30.2)
# Not the product's own, whose mistake would cancel out on the way back.
make_transformer = cache(Transformer.from_crs)


def write(path, crs="EPSG:4326", **options):
    project = make_transformer("EPSG:4326", crs, always_xy=True).transform
    shape = shapely.transform(shapely.box(*BOUNDS), project, interleaved=False)
    columns = [np.array([990101.0]), np.array(["喆区"], object)]
    pyogrio.raw.write(
        path,
        shapely.to_wkb([shape]),
        columns,
        ["adcode", "name"],
        crs=crs,
        geometry_type="Polygon",
        **options,
    )


def check(path, **settings):
    districts = read_districts(path.parent, DistrictSettings(path=path.name, **settings))
    assert (list(districts.codes), list(districts.names)) == (["990101"], ["喆区"])
    assert districts.geometries[0].bounds == pytest.approx(BOUNDS, abs=1e-6)


# CGCS2000: geographic, and Gauss-Krüger without and with the zone number.
@pytest.mark.parametrize("crs", ["EPSG:4490", "EPSG:4546", "EPSG:4525"])
@pytest.mark.parametrize("name", ["a.shp", "a.gpkg", "a.geojson"])
def test_formats_and_projections(tmp_path, name, crs):
    write(tmp_path / name, crs)
    check(tmp_path / name)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "gbk"])
def test_geojson_encodings(tmp_path, encoding):
    write(path := tmp_path / "a.geojson")
    path.write_bytes(path.read_bytes().decode().encode(encoding))
    check(path)


def test_gbk_shapefile_loose_zipped_and_without_projection(tmp_path):
    write(tmp_path / "a.shp", "EPSG:4546", encoding="GBK")
    (tmp_path / "a.cpg").unlink()
    check(tmp_path / "a.shp")
    members = {f"边界/县{file.suffix}": file.read_bytes() for file in tmp_path.iterdir()}
    (tmp_path / "b.zip").write_bytes(zipped(members))
    check(tmp_path / "b.zip")
    (tmp_path / "a.prj").unlink()
    with pytest.raises(DataError, match=r"\.prj"):
        check(tmp_path / "a.shp")


def test_several_layers(tmp_path):
    for layer in ("counties", "towns"):
        write(path := tmp_path / "a.gpkg", layer=layer)
    check(path, layer="towns")
    with pytest.raises(DataError, match="counties, towns"):
        check(path)
    with pytest.raises(UsageError, match="counties"):
        check(path, layer="countie")
