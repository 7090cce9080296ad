"""Follows each guide as its reader would, in a copy of the demo. An indented `inventory` or `cd` line is typed."""

import re
import shlex
import shutil
import tomllib
from pathlib import Path

import pytest
from openpyxl import load_workbook

from scripts.write_reference import DOCS
from tests.support.fake_model import write_template
from tests.support.projects import run

# Two need the real model. The demos are slow, and have tests of their own.
NOT_RUN = {"run", "results", "demo"}
# Where the reader is told to save a guide's TOML, by its first line.
TOML_FILES = {"[[measure]]": "scenarios/plan.toml", "[[nightly.exports]]": "inventory.toml"}
WITH_A_SLIP = ("findings.md", "guide.zh.md")
NAMED_FILES = ("基101汇总.xlsx", "综302.csv", "虚构003号水泥.xlsx")
SLIP_CELL, RIGHT_T = "AR41", 354.55  # the guides' example


def steps(page):
    """Each command or TOML block, in order. `cd /d` goes to a drive of the reader's."""
    found = re.findall(
        r"^    ((?:inventory|cd(?! /d)) [^\n]+)|^```toml\n(.*?)```",
        page.read_text(encoding="utf-8"),
        re.M | re.S,
    )
    return [(shlex.split(line.replace("\\", "/"), comments=True), toml) for line, toml in found]


def write_kilograms_for_tonnes(path):
    book = load_workbook(path)
    assert book.active[SLIP_CELL].value == RIGHT_T
    book.active[SLIP_CELL] = 354_550
    book.active.delete_rows(42, 300)  # the plants below it only cost time
    book.save(path)


def accept_the_proposal(path):
    book = load_workbook(path)
    header, *rows = book.active.iter_rows()
    names = [cell.value for cell in header]
    proposed, decision = (
        names.index(one) for one in (("建议值", "处理") if "处理" in names else ("Proposed", "Decision"))
    )
    (row,) = (one for one in rows if one[proposed].value == RIGHT_T)
    row[decision].value = "接受" if "处理" in names else "accept"
    book.save(path)


@pytest.mark.parametrize("page", sorted((DOCS / "guides").glob("*.md")), ids=lambda path: path.name)
def test_a_guide_can_be_followed(page, demo, monkeypatch):
    folder, _outcome = demo
    monkeypatch.chdir(folder)
    grid = tomllib.loads(Path("inventory.toml").read_text(encoding="utf-8"))["grid"]
    write_template(folder, grid=grid, receptors_km=[(600.0, 3420.0)]).rename("CALPUFF.INP")
    if has_error := page.name in WITH_A_SLIP:
        write_kilograms_for_tonnes("inbox/基101汇总.xlsx")
    if page.name == "findings.md":
        assert run("load", "inbox").status == 0

    assert steps(page)
    for words, toml in steps(page):
        if toml:
            path = Path(TOML_FILES[toml.splitlines()[0]])
            path.parent.mkdir(exist_ok=True)
            with path.open("a", encoding="utf-8") as file:
                file.write(f"\n{toml}")
        elif words[0] == "cd":  # into a new project, whose inbox the reader fills
            monkeypatch.chdir(words[1])
            for name in NAMED_FILES:
                shutil.copy(folder / "inbox" / name, "inbox")
        elif NOT_RUN.isdisjoint(words):
            if words[1] == "correct":
                has_error = "--undo" in words
                if not has_error:
                    accept_the_proposal(words[2])
            outcome = run(*words[1:])
            assert outcome.status == (1 if has_error and words[1] == "validate" else 0), (words, outcome)


def test_commands_that_are_not_run_have_real_options():
    """With --help last, an unknown command or option is still refused."""
    pages = [*DOCS.parent.glob("README*.md"), *(DOCS / "guides").glob("*.md")]
    commands = [words for page in pages for words, _toml in steps(page) if words[:1] == ["inventory"]]
    assert run("run", "base", "--no-such-option", "--help").status == 2
    assert [words for words in commands if run(*words[1:], "--help").status != 0] == []
