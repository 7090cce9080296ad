import hashlib
import json
import os
import subprocess
import sys
import threading
import zipfile

import pytest
from filelock import FileLock

from tests.support.calmet_dat import write_calmet
from tests.support.fake_model import write_template
from tests.support.projects import BASE_HEADER, plant
from tests.support.workbooks import xlsx_bytes

NIGHTLY = '[nightly]\nsettle_s = 0\nreport = ""\n[[nightly.exports]]\nout = "out"\n'


def night(town):
    outcome = town.run("nightly", "--format", "json")
    assert outcome.status == outcome.json["exit_status"]
    return outcome.json


def statuses(summary):
    return {one["file"]: one["status"] for one in summary["files"]}


def exported_so2_t(town):
    return json.loads((town.folder / "out" / "manifest.json").read_text(encoding="utf-8"))["ledger"][0][
        "inventory_t"
    ]


def test_nights_in_a_row(any_town):
    town = any_town
    town.configure(NIGHTLY)
    original = town.write("a.xlsx", [BASE_HEADER, plant(1, 10), plant(2, 20)]).read_bytes()
    town.write("bad.xlsx", original[:900])
    first = night(town)
    assert (first["exit_status"], statuses(first)) == (1, {"a.xlsx": "loaded", "bad.xlsx": "refused"})
    assert exported_so2_t(town) == 30
    sha256 = hashlib.sha256(original).hexdigest()
    assert sha256 in (town.folder / "out" / "manifest.json").read_text(encoding="utf-8")

    second = night(town)
    assert (second["status"], second["exit_status"], statuses(second)) == ("idle", 0, {"bad.xlsx": "refused"})
    (town.inbox / "bad.xlsx").unlink()
    os.utime(town.inbox / "a.xlsx")
    assert night(town)["status"] == "idle"

    town.write("a.xlsx", [BASE_HEADER, plant(1, 11)])
    assert night(town)["run"] == 2 and exported_so2_t(town) == 11
    assert (town.folder / "archive" / sha256[:2] / f"{sha256}.xlsx").read_bytes() == original

    assert town.run("undo", "a.xlsx").status == 0
    os.utime(town.inbox / "a.xlsx")
    assert statuses(night(town)) == {"a.xlsx": "skipped"} and exported_so2_t(town) == 30
    history = town.run("history", "--format", "json").json
    assert [(row["file"], row["status"]) for row in history if row["file"]] == [
        ("a.xlsx", "current"),
        ("bad.xlsx", "refused"),
        ("a.xlsx", "undone"),
    ]


def test_the_last_good_export_stays_while_errors_stand(town):
    town.configure(NIGHTLY.replace('report = ""\n', ""))
    town.write("a.xlsx", [BASE_HEADER, plant(1, 10)])
    assert night(town)["exit_status"] == 0
    town.write("a.xlsx", [BASE_HEADER, plant(1, -5)])
    outcome = town.run("nightly", "--log-format", "json")
    outputs = {
        line["out"]: line["status"]
        for line in map(json.loads, outcome.err.splitlines())
        if line["event"] == "output"
    }
    assert (outcome.status, outputs, exported_so2_t(town)) == (
        1,
        {"report.html": "written", "out": "refused"},
        10,
    )
    assert [night(town)[key] for key in ("status", "exit_status")] == ["idle", 1]


@pytest.mark.disconnects
def test_changed_settings_or_a_lost_output_are_work(town):
    town.configure(NIGHTLY)
    town.write("a.xlsx", [BASE_HEADER, plant(1, 10)])
    night(town)
    (town.folder / "out").rename(town.folder / "moved")
    assert night(town)["status"] == "done" and exported_so2_t(town) == 10
    town.configure(NIGHTLY + "calpuff_version = 7\n")
    night(town)
    assert "NSFTAB" in next((town.folder / "out").rglob("*.inp")).read_text(encoding="ascii")
    (town.folder / "inventory.db").unlink()
    assert statuses(night(town)) == {"a.xlsx": "loaded"}


def test_an_idle_run_imports_no_heavy_library(town):
    town.configure(NIGHTLY)
    town.write("a.xlsx", [BASE_HEADER, plant(1)])
    night(town)
    town.rows("SELECT * FROM v_emissions")
    command = [sys.executable, "-X", "importtime", "-m", "inventory", "-p", town.folder, "nightly"]
    done = subprocess.run(command, capture_output=True, text=True, encoding="utf-8", check=True)
    assert done.stdout.startswith("Nothing new.") and not any(
        name in done.stderr for name in ("pandas", "sqlalchemy")
    )


def test_a_file_being_copied_waits(town):
    town.configure('[nightly]\nsettle_s = 1.5\nreport = ""')
    lines = [",".join(map(str, row)).encode() + b"\n" for row in (BASE_HEADER, plant(1, 10), plant(2, 20))]
    path, done = town.write("a.csv", b"".join(lines[:2])), threading.Event()
    town.write("b.xlsx.part", xlsx_bytes([BASE_HEADER, plant(3)]))

    def keep_copying():
        while not done.wait(0.05):
            with path.open("ab") as file:
                file.write(b"\n")

    copier = threading.Thread(target=keep_copying)
    copier.start()
    try:
        assert statuses(night(town)) == {"a.csv": "waiting", "b.xlsx.part": "waiting"}
    finally:
        done.set()
        copier.join()
    assert town.tonnes() == {}
    for one in town.inbox.iterdir():  # as if the next night had come
        os.utime(one, (one.stat().st_mtime - 60,) * 2)
    assert statuses(night(town))["a.csv"] == "loaded"


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux shows who has a file open")
def test_a_stalled_copy_waits(town):
    town.configure(NIGHTLY)
    with town.write("a.xlsx", [BASE_HEADER, plant(1)]).open("ab"):
        assert statuses(night(town)) == {"a.xlsx": "waiting"}


def test_two_runs_cannot_interleave(town):
    town.write("a.xlsx", [BASE_HEADER, plant(1)])
    with FileLock(town.folder / ".inventory-nightly.lock"):
        outcome = town.run("nightly")
    assert outcome.status == 3 and "Another nightly run" in outcome.err and town.tonnes() == {}


def test_a_zip_sent_again_takes_back_what_it_dropped(town):
    def pack(*numbers):
        with zipfile.ZipFile(town.inbox / "all.zip", "w") as archive:
            for number in numbers:
                archive.writestr(f"{number}.xlsx", files[number])
        town.project.load(town.inbox)
        return town.tonnes()["SO2"]

    files = {number: xlsx_bytes([BASE_HEADER, plant(number, number)]) for number in (1, 2)}
    assert [pack(1, 2), pack(2), pack(1, 2)] == [3, 2, 3]


def test_diff_between_runs_and_years(any_town):
    town = any_town

    def changes(*arguments):
        rows = town.run("diff", *arguments, "--format", "json").json
        return [
            (row["source_name"], row["before_t"], row["after_t"]) for row in rows if row["pollutant"] == "SO2"
        ]

    town.load([BASE_HEADER, plant(1, 10), plant(2, 20)])
    town.load([BASE_HEADER, plant(1, 15), plant(3, 1)])
    town.load([["2012年"], BASE_HEADER, plant(1, 12)], "old.xlsx")
    assert changes(1, 2) == [("虚构2号厂", 20, None), ("虚构1号厂", 10, 15), ("虚构3号厂", None, 1)]
    assert changes(0, 1) == [("虚构2号厂", None, 20), ("虚构1号厂", None, 10)]
    assert changes() == [("虚构1号厂", None, 12)]
    assert changes(2012, 2013) == [("虚构1号厂", 12, 15), ("虚构3号厂", None, 1)]
    assert town.run("undo").status == town.run("undo").status == 0
    assert changes(1) == [] and changes(2, 3) == [("虚构1号厂", None, 12)]
    (status,) = town.run("status", "--format", "json").json
    assert [status[key] for key in ("year", "state", "files", "SO2_t")] == [2013, "loaded", 1, 30]
    assert town.run("diff", 99).status == town.run("undo", "x.xlsx").status == 2


def test_new_ground_in_the_templates_weather_is_exported(town):
    write_template(town.folder / "model", METFM=1, ISCDAT="x !\n! METDAT = met.dat")
    town.configure(NIGHTLY + 'template = "model/template.inp"\n')
    town.write("a.xlsx", [BASE_HEADER, plant(1)])
    night(town)
    write_calmet(town.folder / "model" / "met.dat", [[123] * 12] * 8, 590, 3310, 5)
    assert night(town)["status"] != "idle"
    assert ", 123.0," in next(town.folder.glob("out/*/*.inp")).read_text(encoding="ascii")
    assert night(town)["status"] == "idle"
