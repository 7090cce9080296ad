"""A runnable template for the `town` project, and a TEST DOUBLE for CALPUFF.

The double models nothing. Every receptor gets the sum of the point sources' rates in g/s, as µg/m³, times its
place in the list. Run as a script, this file is the double.
"""

import json
import os
import re
import runpy
import subprocess
import sys
import time
from datetime import datetime, timedelta
from functools import cache
from pathlib import Path

SPECIES = ["SO2", "NOX"]
GRID = {"x0_km": 590, "y0_km": 3310, "cell_km": 5, "nx": 12, "ny": 8}
RECEPTORS_KM = [(603.0, 3326.0), (596.0, 3319.0)]


@cache
def _make_weather(year):
    lines = [f" 99999 {year % 100:6d}" * 2]
    for hour in range((datetime(year + 1, 1, 1) - datetime(year, 1, 1)).days * 24):
        at = datetime(year, 1, 1) + timedelta(hours=hour)
        wind = f"{hour * 37 % 360 + 1:9.4f}{2 + hour % 3:9.4f}{290:6.1f}{3 + hour % 2:2d}{800:7.1f}{800:7.1f}"
        lines.append(f"{year % 100:2d}{at.month:2d}{at.day:2d}{at.hour + 1:2d}{wind}")
    return "\n".join(lines) + "\n"


def write_template(
    folder, *, hours=48, receptors_km=RECEPTORS_KM, grid=GRID, year=2013, version="5.8", **changes
):
    """`folder`/template.inp, which the real model runs, and a year of fictional weather with a veering wind.

    There is a receptor in each cell. `changes` replace assignments, as in MCHEM=1.
    """
    from tests.support.calpuff_model import _group, control_file

    sources = _group(NPT1=0) + _group(NAR1=0) + _group(NLINES=0) + _group(NVL1=0)
    sources += _group(NSFTAB=0) if version == "7" else ""
    text = control_file(sources, grid, SPECIES, year, hours, version=version)
    sampling = _group(LSAMP="T", IBSAMP=1, JBSAMP=1, IESAMP=grid["nx"], JESAMP=grid["ny"], MESHDN=1)
    text = text.replace(_group(LSAMP="F"), sampling).partition("! NREC")[0] + _group(NREC=len(receptors_km))
    text += "".join(_group(X=f"{x_km}, {y_km}, 0.0") for x_km, y_km in receptors_km)
    for key, value in changes.items():
        text, count = re.subn(rf"! {key} = [^!]*!", lambda _, new=f"! {key} = {value} !": new, text, count=1)
        assert count, key
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "weather.txt").write_text(_make_weather(year), encoding="ascii")
    (folder / "template.inp").write_text(text, encoding="ascii")
    return folder / "template.inp"


class FakeModel:
    """Executables in `folder`. `misbehave` applies to the control files that hold the text `when`."""

    def __init__(self, folder):
        self.folder = folder
        (folder / "starts").mkdir(parents=True)
        self.calpuff = self._launcher("calpuff")
        self.options = ["--calpuff", self.calpuff]
        self.misbehave(None)

    def _launcher(self, program):
        command = f'"{sys.executable}" -I -S "{__file__}" "{self.folder}"'
        path = self.folder / (f"fake_{program}.bat" if os.name == "nt" else f"fake_{program}")
        path.write_text(
            f"@{command} %1\n" if os.name == "nt" else f'#!/bin/sh\nexec {command} "$1"\n', "utf-8"
        )
        path.chmod(0o755)
        return path

    def misbehave(self, how, when=""):
        """`how` is halt, hang, no_output, cut, or None."""
        (self.folder / "orders.json").write_text(json.dumps([how, when]), encoding="utf-8")

    @property
    def starts(self):
        return len(list((self.folder / "starts").iterdir()))

    @property
    def hanging(self):
        """Process ids of each double that hangs, and of its child."""
        return [int(pid) for one in self.folder.glob("hang-*") for pid in one.name.split("-")[1:]]


def _values(text, key):
    return [one.strip() for one in re.findall(rf"! *{key} *=([^!]*)!", text)]


def _calpuff(home, text, write_file):
    (home / "starts" / f"{os.getpid()}-{time.time_ns()}").touch()
    how, when = json.loads((home / "orders.json").read_bytes())
    how = how if when in text else None
    Path(_values(text, "ISCDAT")[0]).read_bytes()
    if how == "hang":
        child = subprocess.Popen([sys.executable, "-I", "-S", "-c", "import time; time.sleep(60)"])
        (home / f"hang-{os.getpid()}-{child.pid}").touch()
        child.wait()
        return
    error = " ERROR in the test double\n It was told to halt\n" if how == "halt" else ""
    Path(_values(text, "PUFLST")[0]).write_text("Test double\n" + error, encoding="ascii")
    if error:
        return
    number = lambda key: float(_values(text, key)[0])  # noqa: E731
    rows = [[float(one) for one in row.split(",")] for row in _values(text, "X")]
    grid = [*map(number, ("XORIGKM", "YORIGKM", "DGRIDKM")), int(number("NX")), int(number("NY"))]
    grid = grid if _values(text, "LSAMP") == ["T"] else None
    species, discrete = _values(text, "CSPEC"), [row[:2] for row in rows[len(rows) - int(number("NREC")) :]]
    rates = [sum(row[8 + at] for row in rows if len(row) == 8 + len(species)) for at in range(len(species))]
    places = range(1, (grid[3] * grid[4] if grid else 0) + len(discrete) + 1)
    steps = [[[rate * place for place in places] for rate in rates]] * int(number("IRLG") - (how == "cut"))
    start = datetime(*(int(number(key)) for key in ("IBYR", "IBMO", "IBDY"))) + timedelta(
        hours=number("IBHR") - 1
    )
    if how != "no_output":
        Path(_values(text, "CONDAT")[0]).write_bytes(write_file(start, steps, species, grid, discrete))
    sys.stdout.write(" TERMINATION PHASE\n")


if __name__ == "__main__":
    writer = runpy.run_path(str(Path(__file__).with_name("concentration_files.py")))["concentration_bytes"]
    _calpuff(Path(sys.argv[1]), Path(sys.argv[2]).read_text(encoding="latin-1"), writer)
