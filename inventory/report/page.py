"""Sections to one HTML document that needs nothing else."""

import base64
import hashlib
import json
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup
from plotly.offline import get_plotlyjs

from inventory.report.facts import Facts
from inventory.report.section import Section
from inventory.report.sections import (
    defaults,
    emitters,
    findings,
    inputs,
    ledger,
    map_view,
    patterns,
    summary,
    totals,
)
from inventory.report.words import ASSETS, Words, pollutant_name, share_text, tonnes_text

_SECTION_FILES = Path(__file__).parent / "sections"


def inventory_sections(facts: Facts) -> list[Section]:
    modules = (summary, map_view, totals, emitters, patterns, ledger, defaults, findings, inputs)
    return [module.section(facts) for module in modules]


@dataclass(frozen=True)
class Cover:
    """What stands above the sections. Without pollutants there is no chooser."""

    title: str
    heading: str
    words: Words
    year: int
    pollutants: Sequence[str] = ()


_TEMPLATES = Environment(
    loader=FileSystemLoader([ASSETS, _SECTION_FILES]),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
_TEMPLATES.filters.update(tonnes=tonnes_text, share=share_text, pollutant=pollutant_name, count="{:,}".format)


def render_page(cover: Cover, sections: Sequence[Section]) -> str:
    shared = {"say": cover.words, "pollutants": cover.pollutants, "year": cover.year}
    paths = [ASSETS / "page.js", *(_SECTION_FILES / f"{section.name}.js" for section in sections)]
    scripts = [get_plotlyjs(), *(path.read_text(encoding="utf-8") for path in paths if path.is_file())]
    data = {section.name: section.data for section in sections} | {
        "words": cover.words.texts,
        "pollutants": [[name, pollutant_name(name)] for name in cover.pollutants],
    }
    return _TEMPLATES.get_template("page.html").render(
        shared,
        title=cover.title,
        heading=cover.heading,
        policy=_security_policy(scripts),
        bodies={
            section.name: Markup(
                _TEMPLATES.get_template(f"{section.name}.html").render(shared, **section.context)
            )
            for section in sections
        },
        data=_script_json(data),
        scripts=[Markup(script) for script in scripts],
    )


def _script_json(data: Any) -> Markup:
    """Without `<`, no text can end the script element or open a comment in it."""
    text = json.dumps(data, ensure_ascii=False, allow_nan=False, separators=(",", ":"))
    return Markup(text.replace("<", "\\u003c"))


def _security_policy(scripts: Sequence[str]) -> str:
    """Nothing is fetched, and only these very scripts run. plotly.js sets styles and draws to data: images."""
    digests = (base64.b64encode(hashlib.sha256(script.encode()).digest()).decode() for script in scripts)
    allowed = " ".join(f"'sha256-{digest}'" for digest in digests)
    return (
        f"default-src 'none'; script-src {allowed}; style-src 'unsafe-inline'; img-src data: blob:; "
        "base-uri 'none'; form-action 'none'"
    )
