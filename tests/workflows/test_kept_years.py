"""A year is resolved once, and is never taken for one that has changed since."""

import os
import shutil
from pathlib import Path

import pytest

from inventory import cache
from inventory.errors import EnvironmentFailure
from inventory.validators.expectations import checker
from inventory.workflows import resolving
from tests.support.projects import BASE_HEADER, plant


@pytest.fixture(autouse=True)
def resolutions(monkeypatch):
    """The years that were in fact resolved, starting with none kept."""
    years, resolve = [], resolving.resolve
    monkeypatch.setattr(
        resolving, "resolve", lambda reported, *rest: years.append(reported.year) or resolve(reported, *rest)
    )
    return years


def resolved(town, year=None):
    return resolving.resolve_loaded_year(town.project._workspace, year)


def so2_t(year):
    return year.inventory.emissions.query("pollutant == 'SO2'")["emission_t"].sum()


def test_load_validate_and_export_resolve_once(town, resolutions):
    town.load([BASE_HEADER, plant(1)])
    town.project.validate()
    town.project.export_calpuff(town.folder / "out")
    assert resolutions == [2013]


@pytest.mark.disconnects
def test_a_restored_database_shows(town):
    town.load([BASE_HEADER, plant(1, 100)])
    backup = shutil.copyfile(town.folder / "inventory.db", town.folder / "backup.db")
    town.load([BASE_HEADER, plant(1, 7)])
    shutil.copyfile(backup, town.folder / "inventory.db")
    assert so2_t(resolved(town)) == 100


def test_rows_from_memory_equal_those_from_the_database(town, monkeypatch):
    town.load([BASE_HEADER, plant(1, 100)], "a.xlsx")
    town.load({"a": [BASE_HEADER, plant(2, None)], "b": [BASE_HEADER[:-1], plant(3, "约3")[:-1]]}, "b.xlsx")
    kept = resolved(town).stored.tables["base101"]
    monkeypatch.setenv("INVENTORY_CACHE", "off")
    assert len(kept) == 3 and kept.equals(resolved(town).stored.tables["base101"])


@pytest.mark.parametrize("keeps", [0, 0.5, 0.999])
def test_a_damaged_cache_is_passed_over(town, resolutions, keeps):
    town.load([BASE_HEADER, plant(1, 100)])
    (path,) = Path(os.environ["INVENTORY_CACHE"]).iterdir()
    path.write_bytes(path.read_bytes()[: int(keeps * path.stat().st_size)])
    assert (so2_t(resolved(town)), resolutions) == (100, [2013, 2013])


def test_a_side_file_that_changes_in_use_leaves_nothing_behind(town):
    town.configure('[stacks]\ndefaults = "ours.csv"')
    (path := town.folder / "ours.csv").write_text("height_m\n11\n", encoding="utf-8")
    town.load([BASE_HEADER, plant(1)])
    path.write_text("height_m\n22\n", encoding="utf-8")
    workspace = town.project._workspace
    assert workspace.settings_key
    path.write_text("height_m\n333\n", encoding="utf-8")
    with pytest.raises(EnvironmentFailure, match="changed while"):
        resolving.resolve_loaded_year(workspace, None)
    path.write_text("height_m\n22\n", encoding="utf-8")
    assert resolved(town).inventory.stacks["height_m"].tolist() == [22]


def test_a_full_cache_lets_go(monkeypatch):
    monkeypatch.setattr(cache, "MOST_BYTES", 1000)
    cache.keep("small", 1, "text")
    assert (cache.recall("small", 1), cache.recall("small", 2)) == ("text", None)
    cache.keep("large", 1, "x" * 2000)
    assert cache.recall("large", 1) is None


def test_only_new_rows_go_to_great_expectations_and_old_failures_stand(town, monkeypatch):
    counts, find = [], checker.find_failures
    monkeypatch.setattr(
        checker, "find_failures", lambda rows, *rest: counts.append(len(rows["base101"])) or find(rows, *rest)
    )
    for name, rows in (("a.xlsx", [plant(1, -5), plant(2)]), ("b.xlsx", [plant(3, -7)])):
        town.load([BASE_HEADER, *rows], name)
        town.project.validate()
    assert counts == [2, 1] and len(town.findings("balance.negative")) == 2
