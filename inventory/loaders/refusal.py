"""Says why no table of a file was recognised: the header that was seen, the nearest form, and what it lacks."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from inventory.forms.catalog import Catalog
from inventory.forms.matching import Fit, any_form_matcher, matchers
from inventory.forms.model import Form
from inventory.forms.stack_readings import CEMS_TABLE
from inventory.language import _, join, with_chinese
from inventory.loaders.column_mapping import SUBJECT_FIELDS
from inventory.loaders.headers import YEAR_LABEL, Header, find_headers, numeric_cells
from inventory.loaders.printed import is_printed
from inventory.loaders.recognition import PLANT_FORM, SOURCE_LIST_FORM, Claims
from inventory.loaders.texts import as_text
from inventory.readers.sheet import Sheet, name_row

_SEARCHED_ROWS, _SHEETS_SHOWN, _LABELS_SHOWN = 40, 3, 4


def guess_header(sheet: Sheet, catalog: Catalog) -> Header | None:
    """Return the first header with known labels, or else the row of texts that stands above the first figures."""
    head = sheet.cells[:_SEARCHED_ROWS]
    if not head.size:
        return None
    if found := next(find_headers(replace(sheet, cells=head), any_form_matcher(catalog)), None):
        return found
    is_figure = numeric_cells(head)
    text_counts = ((head != "") & ~is_figure).sum(axis=1)
    first_figures = next((row for row in np.flatnonzero(is_figure.any(axis=1)) if row), len(head))
    row = int(text_counts[:first_figures].argmax())
    paths: list[tuple[str, ...]] = [(text,) if (text := as_text(cell)) else () for cell in head[row]]
    return Header(row, row, paths, [""] * len(paths))


def list_year_columns(header: Header) -> list[int]:
    """Return the columns of a yearbook's table, if most are headed by a year alone."""
    years = [at for at, path in enumerate(header.paths) if len(path) == 1 and YEAR_LABEL.fullmatch(path[0])]
    return years if len(years) * 2 > len(header.paths) else []


def find_nearest_form(header: Header, catalog: Catalog) -> Form:
    """Return the form with the most labels like the header's. With none, a list of sources is the likeliest."""
    if list_year_columns(header):
        return catalog.forms["summary108"]
    claims = Claims(header, catalog)

    def likeness(form: Form) -> tuple[float, bool, bool]:
        matcher, mapped = matchers(catalog)[form.name], {one.position for one in claims.mapped[form.name]}
        others = [header.text(at) for at, path in enumerate(header.paths[:60]) if path and at not in mapped]
        near = {matcher.nearest(text, 0.75) for text in others} - {None}
        return (
            claims.count(form, Fit.BARE) + len(near) / 2,
            form.name == SOURCE_LIST_FORM,
            form.name == PLANT_FORM,
        )

    # Monitoring takes any header with a pollutant in it, so only a time speaks for it.
    is_timed = claims.has(CEMS_TABLE, ["measured_at"])
    return max((form for form in catalog.forms.values() if form.name != CEMS_TABLE or is_timed), key=likeness)


def list_missing(header: Header, form: Form, catalog: Catalog) -> list[str]:
    """Return, in words, each kind of column that the form needs and the header lacks."""
    claims, fields = Claims(header, catalog), form.all_fields
    names = {one.name for one in claims.mapped[form.name]}
    if list_year_columns(header) and not any(one.is_mass for one in claims.mapped[form.name]):
        return [_("a pollutant: the title must name one, as in 工业二氧化硫排放量（吨）")]
    if form.name in (SOURCE_LIST_FORM, PLANT_FORM) and names.isdisjoint(SUBJECT_FIELDS["enterprise"]):
        lacks = {
            _("经度 (longitude)"): not any(name.startswith("longitude") for name in names),
            _("纬度 (latitude)"): not any(name.startswith("latitude") for name in names),
            _("the tonnes or rate of a pollutant, such as SO2（t）"): not claims.masses,
        }
        return [text for text, is_lacking in lacks.items() if is_lacking]
    groups = [group for group in (SUBJECT_FIELDS[form.subject], *form.signature) if names.isdisjoint(group)]
    return [join(" or ", (fields[name].zh for name in group[:_LABELS_SHOWN])) for group in groups if group]


def explain_refusal(sheets: Sequence[Sheet], catalog: Catalog, forced: str | None) -> str:
    lines = [_("no filled form was recognised.")]
    for sheet in [sheet for sheet in sheets if (sheet.cells != "").any()][:_SHEETS_SHOWN]:
        if is_printed(sheet):
            lines.append(
                _("{sheet}: a printed form that is blank, or whose lines are not known.", sheet=sheet.name)
            )
        elif header := guess_header(sheet, catalog):
            form = catalog.forms.get(forced or "") or find_nearest_form(header, catalog)
            missing = list_missing(header, form, catalog)
            lacks = (
                _("It lacks a column for: {missing}.", missing=join("; ", missing))
                if missing
                else _("It has no rows of figures.")
            )
            place = name_row(sheet.name, sheet.row_numbers[header.top])
            lines += [
                _("Header ({place}): {header}.", place=place, header=header.shown()),
                _(
                    "Nearest form: {form} ({name}). {lacks}",
                    form=form.title,
                    name=with_chinese(form.en, form.zh),
                    lacks=lacks,
                ),
            ]
    return join(" ", [*lines, _("A mapping in forms/ can give aliases for headers that are not known.")])
