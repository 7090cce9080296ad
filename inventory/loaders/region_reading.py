"""Reads a region's columns as those of given forms, and lists the ones that are left."""

from dataclasses import dataclass, replace

import numpy as np

from inventory.forms.catalog import Catalog
from inventory.forms.matching import Matcher, matchers, trailing_unit
from inventory.forms.measures import find_sector
from inventory.forms.model import Form
from inventory.forms.stack_readings import CEMS_TABLE
from inventory.forms.units import parse_unit
from inventory.loaders.body import read_body
from inventory.loaders.column_mapping import SUBJECT_FIELDS, Mapped, map_columns
from inventory.loaders.column_units import choose_unit
from inventory.loaders.cover import Cover, read_cover
from inventory.loaders.headers import is_counter, numeric_cells
from inventory.loaders.model import Block, Column, Problem, Unread
from inventory.loaders.regions import Region
from inventory.loaders.remarks import list_table_remarks
from inventory.loaders.row_labels import says_void
from inventory.loaders.shapes import fold_pollutant_rows
from inventory.loaders.stack_readings import drop_summaries, move_flags, name_time_columns
from inventory.loaders.stated_units import list_stated_units
from inventory.readers.sheet import Cells


@dataclass
class Table:
    blocks: list[Block]
    cover: Cover
    unknown: list[Unread]
    problems: list[Problem]
    last_row: int


def read_table(region: Region, forms: list[Form], catalog: Catalog, last: Table | None) -> Table | None:
    table, used = Table([], Cover(), [], [], 0), set[int]()
    for form in forms:
        matcher = matchers(catalog)[form.name]
        mapped = map_columns(region.header, form, matcher)
        if len(forms) > 1:  # a figure that names no sector would count in each
            mapped = [
                one for one in mapped if not one.is_mass or find_sector(region.header.paths[one.position])
            ]
        table.cover = read_cover(region.sheet, region.cover_rows, matcher)
        if last and any(block.form is form for block in last.blocks):
            table.cover = table.cover.completed_from(last.cover)
        blocks, label_columns, last_row = _read_blocks(region, form, matcher, mapped, table.cover)
        table.blocks += [
            one for block in blocks for one in fold_pollutant_rows(block) if len(one.row_numbers)
        ]
        table.last_row = max(table.last_row, last_row)
        used |= {one.position for one in mapped} | label_columns
        used |= {at for at, path in enumerate(region.header.paths) if matcher.mapping.ignores(path)}
    table.unknown = list_unread(region, used)
    table.problems = list(list_table_remarks(region, table.blocks))
    return table if table.blocks else None


def list_unread(region: Region, used: set[int]) -> list[Unread]:
    cells, header = region.body_cells, region.header
    return [
        Unread(
            region.cell(at),
            header.text(at),
            path if _holds_figures(cells[:, at]) else (),
            at in header.row_kinds,
            Column("", cells[:, at], region.sheet.row_numbers[region.body.start : region.end], 0, ""),
        )
        for at, path in enumerate(header.paths)
        if at not in used and path and not is_counter(path)
    ]


def _holds_figures(cells: Cells) -> bool:
    return bool(numeric_cells(cells[cells != ""][:50]).any())


def _read_blocks(
    region: Region, form: Form, matcher: Matcher, mapped: list[Mapped], cover: Cover
) -> tuple[list[Block], set[int], int]:
    """Return a block for each unit that headings name, the unheaded columns that were read, and the last row."""
    sheet, header = region.sheet, region.header
    body = read_body(sheet, region.body, form, mapped)
    for at, path in enumerate(region.header.paths):
        if path and not matcher.mapping.ignores(path):
            body.labels[says_void(path, sheet.cells[:, at], body.rows)] = "void"
    row_numbers = sheet.row_numbers[body.rows]
    # A unit in a title or heading serves the columns that name none.
    last_line = cover.text.rpartition(" ")[2]
    closing_unit = None if "单位" in last_line else trailing_unit(last_line)
    title_units = cover.units or ([closing_unit] if closing_unit else [])
    # Monitoring's quantities differ in dimension, so each finds its own among all the units.
    if form.name == CEMS_TABLE:
        title_units = [
            one.unit for title in region.titles for one in list_stated_units(title) if parse_unit(one.unit)
        ]
    blocks = []
    for heading_unit in dict.fromkeys(body.heading_units):
        columns = []
        for one in (one for one in mapped if one.position in body.cells):
            path = header.paths[one.position]
            unit, basis = choose_unit(one, path, [heading_unit] if heading_unit else title_units, matcher)
            place = int(sheet.column_numbers[one.position]), header.text(one.position)
            column = Column(one.name, body.cells[one.position], row_numbers, *place, unit, one.match.piece)
            row_kind = header.row_kinds.get(one.position, "")
            described = replace(column, unit_basis=basis, path=path, header_cell=region.cell(one.position))
            columns.append(replace(described, group=one.group, year=one.year, row_kind=row_kind))
        columns = move_flags(name_time_columns(columns)) if form.name == CEMS_TABLE else columns
        own = {column.name for column in columns}
        # A cover's code must not stand in for the districts that the rows name.
        own |= set(SUBJECT_FIELDS[form.subject]) if own & set(SUBJECT_FIELDS[form.subject]) else set()
        # 单位：吨 above a table is no fuel's unit unless the table has a fuel.
        own |= {field.unit_from for name, field in form.fields.items() if field.unit_from} - {
            matcher.fields[name].unit_from for name in own
        }
        fixed = [
            column.repeated(len(row_numbers)) for name, column in cover.columns.items() if name not in own
        ]
        block = Block(
            form,
            form.name,
            row_numbers,
            columns + fixed,
            cover.year,
            is_total=body.is_total,
            labels=body.labels,
        )
        block = drop_summaries(block) if form.name == CEMS_TABLE else block
        is_whole = len(set(body.heading_units)) == 1
        blocks.append(
            block if is_whole else block.take(np.array([one == heading_unit for one in body.heading_units]))
        )
    return blocks, body.label_columns, int(body.rows[-1]) if len(body.rows) else 0
