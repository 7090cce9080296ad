"""A small fictional project, and the command line run in this process."""

import contextlib
import io
import json
import shutil
import sys
from decimal import Decimal
from typing import NamedTuple

from inventory import Project
from inventory.cli.main import main
from inventory.forms.codes import org_check_character
from tests.support.workbooks import xlsx_bytes

# Two districts side by side, each 0.2° square; the grid holds both.
WEST, EAST = "990101", "990102"
SETTINGS = """
year = {year}
species = ["SO2", "NOX"]
[grid]
crs = "EPSG:32649"
x0_km = 590
y0_km = 3310
cell_km = 5
nx = {nx}
ny = 8
[districts]
path = "districts.geojson"
"""
BASE_HEADER = [
    "组织机构代码",
    "填报单位详细名称",
    "行政区划代码",
    "中心经度",
    "中心纬度",
    "二氧化硫排放量（吨）",
    "氮氧化物排放量（吨）",
]


def org_code(number):
    return f"{number:08d}-{org_check_character(f'{number:08d}')}"


def plant(number, so2_t=100, nox_t=50, *, name=None, district=WEST, longitude=None, latitude=None):
    """A row under BASE_HEADER, inside the western district."""
    longitude = 112.0213 + number % 97 * 0.0016 if longitude is None else longitude
    latitude = 30.0213 + number % 89 * 0.0017 if latitude is None else latitude
    return [org_code(number), name or f"虚构{number}号厂", district, longitude, latitude, so2_t, nox_t]


class Outcome(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


def run(*arguments):
    out, err, argv = io.StringIO(), io.StringIO(), sys.argv
    sys.argv = ["inventory", *map(str, arguments)]
    try:
        with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
            main()
    except SystemExit as stop:
        if "failed unexpectedly" in err.getvalue():
            raise stop.__context__ from None
        return Outcome(stop.code or 0, out.getvalue(), err.getvalue())
    finally:
        sys.argv = argv
    return Outcome(0, out.getvalue(), err.getvalue())


class Town:
    def __init__(self, folder, db=None, empty_database=None):
        self.folder, self.db, self.inbox = folder, db, folder / "inbox"
        self._opened = self._opened_in = None
        self.inbox.mkdir(parents=True)
        self.configure()
        if empty_database is not None:
            shutil.copyfile(empty_database, folder / "inventory.db")
        features = [
            {
                "type": "Feature",
                "properties": {"adcode": code, "name": name},
                "geometry": {
                    "type": "Polygon",
                    "coordinates": [[[x, 30], [x + 0.2, 30], [x + 0.2, 30.2], [x, 30.2], [x, 30]]],
                },
            }
            for code, name, x in ((WEST, "虚构西区", 112.0), (EAST, "虚构东区", 112.2))
        ]
        (folder / "districts.geojson").write_text(
            json.dumps({"type": "FeatureCollection", "features": features}), encoding="utf-8"
        )

    def configure(self, more="", *, top="", year=2013, nx=12):
        """`top` holds keys of the top level, `more` further tables."""
        (self.folder / "inventory.toml").write_text(
            top + SETTINGS.format(year=year, nx=nx) + more, encoding="utf-8"
        )

    @property
    def project(self):
        return Project.open(self.folder, db=self.db)

    def _keep_open(self):
        """The same Project for as long as its settings and forms are the same, which spares opening the database."""
        paths = self.folder / "inventory.toml", *self.folder.glob("forms/*.toml")
        state = self.db, {path: path.read_bytes() for path in paths}
        if state != self._opened_in:
            self._opened, self._opened_in = self.project, state
        return self._opened

    def write(self, name, content, merges=()):
        """`content` is bytes, rows, or rows by sheet title."""
        path = self.inbox / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else xlsx_bytes(content, merges))
        return path

    def load(self, content, name="forms.xlsx", merges=()):
        (result,) = self._keep_open().load(self.write(name, content, merges))
        assert result.status == "loaded", result.message
        return result

    def run(self, *arguments):
        return run("-p", self.folder, *(["--db", self.db] if self.db else []), *arguments)

    def rows(self, sql):
        """As the driver gives them, which is how most analysts will ask."""
        with self._keep_open()._workspace.database.reading() as connection:
            cursor = connection.connection.cursor()
            cursor.execute(sql)
            return [
                tuple(float(one) if isinstance(one, Decimal) else one for one in row)
                for row in cursor.fetchall()
            ]

    def tonnes(self, by="pollutant", where="1 = 1"):
        return dict(self.rows(f"SELECT {by}, SUM(emission_t) FROM v_emissions WHERE {where} GROUP BY 1"))

    def stack_tonnes(self, pollutant="SO2"):
        """By the part of source_id that follows the enterprise."""
        totals = self.tonnes("source_id", f"pollutant = '{pollutant}'")
        return {source.partition(":")[2]: tonnes for source, tonnes in totals.items()}

    def findings(self, rule):
        """Cell and message of each stored finding of the rule."""
        return self.rows(f"SELECT cell, message FROM v_findings WHERE rule = '{rule}' ORDER BY cell")
