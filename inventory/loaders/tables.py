"""Tables with a record per row: flat exports, source lists, and the printed forms that are laid out so."""

import re

from inventory.forms.catalog import CUSTOM_PREFIX, Catalog
from inventory.forms.matching import any_form_matcher, matchers
from inventory.forms.measures import find_sector
from inventory.forms.model import Form
from inventory.forms.stack_readings import CEMS_TABLE
from inventory.language import _, join
from inventory.loaders import source_lists
from inventory.loaders.column_mapping import SUBJECT_FIELDS, map_columns
from inventory.loaders.column_units import assume_tonnes, describe_assumed_units
from inventory.loaders.continuations import continues_beside, join_beside
from inventory.loaders.headers import find_headers
from inventory.loaders.model import Block, Problem, Unread
from inventory.loaders.recognition import (
    PLANT_FORM,
    SOURCE_LIST_FORM,
    Claims,
    UnknownLayout,
    find_own_form,
    mapped_form,
    named_forms,
    recognise,
)
from inventory.loaders.region_reading import Table, list_unread, read_table
from inventory.loaders.regions import Region, find_region
from inventory.loaders.shapes import split_by_table, split_by_year
from inventory.loaders.stack_readings import DATE, HOUR, tells_hours_apart
from inventory.loaders.texts import as_text
from inventory.loaders.time_series import find_time_column, repeats_sources
from inventory.loaders.unread import find_unread_tonnes
from inventory.pollutants import POLLUTANT_OF_MASS_FIELD
from inventory.readers.sheet import Sheet
from inventory.sectors import OTHER_INDUSTRY


def read_table_blocks(
    sheet: Sheet,
    catalog: Catalog,
    forced: Form | None,
    file_name: str,
    default_year: int,
    forced_year: int | None,
) -> list[Block]:
    headers = list(find_headers(sheet, any_form_matcher(catalog)))
    tables: list[Table] = []
    above = None  # the region of the last table
    for header, end in zip(headers, [*(h.top for h in headers[1:]), len(sheet.cells)], strict=False):
        last = tables[-1] if tables else None
        form = forced or find_own_form(header, catalog)
        is_own = form is not None and form.name.startswith(CUSTOM_PREFIX)
        free_from = last.last_row + 1 if last else 0
        region = find_region(sheet, header, end, free_from, file_name, catalog, above, unfolds=not is_own)
        if last and len(last.blocks) == 1 and continues_beside(last.blocks[0], region.header, catalog):
            table = read_table(region, [last.blocks[0].form], catalog, last)
            if table and len(table.blocks) == 1:
                join_beside(last, table, region.place)
                continue
        else:
            table = _recognise_and_read(region, catalog, form, last)
        if table and _name_subjects(table, region, is_sure=forced is not None):
            tables.append(table)
            above = region
        elif last and _has_figures(region):
            last.unknown += list_unread(region, set()) or [Unread(region.cell(0), header.text(0))]
    return [block for table in tables for block in _finish(table, catalog, default_year, forced_year)]


def _recognise_and_read(
    region: Region, catalog: Catalog, forced: Form | None, last: Table | None
) -> Table | None:
    hints = [region.hints[0], last.blocks[-1].form.name if last else "", *region.hints[1:]]
    told = forced or mapped_form(region.header, catalog, region.hints[:2])
    if told is None and _is_stack_series(region, catalog):
        told = catalog.forms[CEMS_TABLE]
    forms = [told] if told else recognise(region.header, catalog, hints, region.place)
    if told and not forced and told in (by_sector := Claims(region.header, catalog).by_sector()):
        forms = by_sector
    if not forms:
        return None
    is_named = told is not None or forms[0] in named_forms(catalog, hints)
    if len(forms) == 1:
        forms = [_unless_time_series(region, forms[0], catalog, is_told=told is not None)]
    table = read_table(region, forms, catalog, last)
    if table and forms[0].name == PLANT_FORM and not told:
        return _as_plants_or_parts(table, region, catalog, last, is_named=is_named)
    if table and not is_named:
        _note_all_industry(table, region)
    return table


def _is_stack_series(region: Region, catalog: Catalog) -> bool:
    """Readings at several times of day are told by their cells, since their headers may be those of tonnes."""
    mapped = map_columns(region.header, catalog.forms[CEMS_TABLE], matchers(catalog)[CEMS_TABLE])
    times = [one for one in mapped if one.name in (DATE, HOUR)]
    others = [one for one in mapped if one not in times and one.name != "remark"]
    return (
        any(tells_hours_apart(region.body_cells[:, one.position]) for one in times)
        and any(one.name.endswith(("_nm3", "_h", "_kg")) for one in others)
        and repeats_sources(region.body_cells, others)
    )


def _unless_time_series(region: Region, form: Form, catalog: Catalog, *, is_told: bool) -> Form:
    """Readings over time are monitoring data, whatever else their header resembles."""
    if form.subject != "enterprise" or form.accumulates or not (form.every_pollutant or form.repeats):
        return form
    matcher, body = matchers(catalog)[form.name], region.body_cells
    mapped = map_columns(region.header, form, matcher)
    at = find_time_column(region.header, body, mapped, matcher)
    if at is None or not (form.name == SOURCE_LIST_FORM or repeats_sources(body, mapped)):
        return form
    if not is_told and Claims(region.header, catalog).is_signed(catalog.forms[CEMS_TABLE]):
        return catalog.forms[CEMS_TABLE]
    raise UnknownLayout(
        _(
            "{place}: {cell} “{text}” gives each row a time, so these are readings and not a list of "
            "sources. Its header is {header}. Monitoring data needs 监测时间 and a concentration or flow. "
            "If the rows' tonnes add up to the year's, list that column under `ignore` in a mapping.",
            place=region.place,
            cell=region.cell(at),
            text=region.header.text(at),
            header=region.header.shown(),
        )
    )


def _as_plants_or_parts(
    table: Table, region: Region, catalog: Catalog, last: Table | None, *, is_named: bool
) -> Table:
    """A plant on several rows is a slip in a statistics return. In any other list the rows are its units."""
    is_return = is_named or source_lists.is_official_return(table.blocks[0])
    names_plant = any(name in table.cover.columns for name in SUBJECT_FIELDS["enterprise"]) and not is_return
    if names_plant or any(map(source_lists.find_repeats, table.blocks)) or len(table.blocks) > 1:
        parts = read_table(region, [catalog.forms[SOURCE_LIST_FORM]], catalog, last)
        if parts and _lists_parts(parts, table, is_return=is_return):
            return parts
    if not is_return:
        table.blocks = [assume_tonnes(block) for block in table.blocks]
    return table


def _lists_parts(parts: Table, plants: Table, *, is_return: bool) -> bool:
    block, labels = parts.blocks[0], ("unit_number", "facility_name")
    if len(block.columns) * 2 < len(plants.blocks[0].columns):
        return False
    if any(column.name in labels for column in block.columns) and not source_lists.find_repeats(
        block, *labels
    ):
        return True
    return source_lists.is_placed(block) and not is_return


def _note_all_industry(table: Table, region: Region) -> None:
    """综108 is the industry outside the key survey, but a yearbook's 工业 is all of it."""
    if any("非重点" in text for text in (*region.hints, *map("".join, region.header.paths))):
        return
    is_titled = OTHER_INDUSTRY in (find_sector([hint]) for hint in region.hints)
    for block in (block for block in table.blocks if block.form.sector == OTHER_INDUSTRY):
        tonnes = [column for column in block.columns if column.name in POLLUTANT_OF_MASS_FIELD]
        if tonnes and (is_titled or any(find_sector(column.path) for column in tonnes)):
            block.problems.append(
                Problem("balance.all_industry", "", tonnes[0].header_cell, {}, is_of_table=True)
            )


def _has_figures(region: Region) -> bool:
    return any(re.search(r"\d", as_text(cell)) for cell in region.body_cells[:20].flat)


def _name_subjects(table: Table, region: Region, *, is_sure: bool) -> bool:
    """Refuse a table that does not say whose its rows are. A summary by pollutant, or a list of points, is no form."""
    titles = [*reversed(table.cover.titles), *region.hints[1:]]
    for block in table.blocks:
        if source_lists.name_subject(block, titles):
            continue
        is_bare_positions = all(one.name.startswith(("longitude_", "latitude_")) for one in block.columns)
        if (region.header.row_kinds or is_bare_positions) and not is_sure:
            return False
        labels = join(" or ", (block.form.fields[name].zh for name in SUBJECT_FIELDS[block.form.subject]))
        raise UnknownLayout(
            _(
                "{place}: this {form} table does not say whose rows these are. Its header is {header}. "
                "Add a column, or a line above the table, for {labels}.",
                place=region.place,
                form=block.form.shown_title,
                header=region.header.shown(),
                labels=labels,
            )
            + (
                _(" A list of tonnes needs no names if it has 经度 and 纬度, in degrees and not in metres.")
                if block.form.name == SOURCE_LIST_FORM
                else ""
            )
        )
    return True


def _finish(table: Table, catalog: Catalog, default_year: int, forced_year: int | None) -> list[Block]:
    """Return the table's blocks, with what is to be said of the whole on the first."""
    blocks, unknown = [], table.unknown
    for block in table.blocks:
        block.problems = block.problems + describe_assumed_units(block, catalog)
        by_year, unread = split_by_year(block, default_year, forced_year)
        unknown = unknown + unread
        blocks += [part for one in by_year for part in split_by_table(one) if len(part.row_numbers)]
    if not blocks:
        return []
    problems = table.problems + find_unread_tonnes(blocks, unknown)
    seen: set[tuple[str, int | None]] = set()
    for block in blocks:
        is_first = (block.form.name, block.year) not in seen
        seen.add((block.form.name, block.year))
        block.unknown = unknown if block is blocks[0] else []
        block.problems = (
            block.problems + (problems if block.form is blocks[0].form else []) if is_first else []
        )
    return blocks
