"""One file's sheets to typed records, with an account of what each sheet was taken for."""

import re
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from inventory.errors import DataError
from inventory.findings.catalog import rules
from inventory.findings.wording import fill_wording
from inventory.forms.catalog import Catalog
from inventory.forms.mapping import FIGURE_COLUMN, find_named
from inventory.forms.matching import any_form_matcher, matchers
from inventory.forms.measures import resembles_tonnes
from inventory.language import _, join, translate, with_chinese
from inventory.loaders.headers import numeric_cells
from inventory.loaders.model import Block, Column, ColumnMapping, ParsedFile, Problem, Records, SheetSummary
from inventory.loaders.printed import is_printed, read_printed_blocks
from inventory.loaders.recognition import UnknownLayout
from inventory.loaders.records import to_records
from inventory.loaders.refusal import explain_refusal
from inventory.loaders.remarks import DATUM_RULE, find_unit_in_instructions
from inventory.loaders.set_aside import find_why_not_data, name_lost_tonnes, note_hidden_rows, split_void_rows
from inventory.loaders.stack_readings import require_readings
from inventory.loaders.stations import read_station_sheet
from inventory.loaders.tables import read_table_blocks
from inventory.loaders.texts import as_text
from inventory.loaders.unread import UNREAD_TONNES
from inventory.readers.sheet import Sheet, address, column_letters

_FEW_FIGURES, _HEADER_ROWS = 5, 40
_JUDGED_LATER = ("balance.all_industry", DATUM_RULE)  # by the other files, or the settings
_SKIPPED = {"hidden": _("skipped: hidden"), "instructions": _("skipped: instructions")}
_SUMMARY_NAME = re.compile("汇总|合计|排[名序]|透视")
_YEAR_IN_NAME = re.compile(r"(?<![\d.-])((?:19|20)\d\d)(?![\d.-])")


@dataclass(frozen=True)
class LoadOptions:
    project_year: int  # for the sheets that state none
    form: str | None = None
    year: int | None = None
    is_year_assumed: bool = False  # then project_year is that of the dated forms
    copied_years: tuple[int, ...] = ()  # of the other folders that hold the same file


def parse_sheets(sheets: list[Sheet], file_name: str, catalog: Catalog, options: LoadOptions) -> ParsedFile:
    """Raises DataError if no sheet holds a form, or if one does but cannot be read safely."""
    parsed, catalog = ParsedFile([], []), catalog.for_file(file_name)
    columns: list[Column] = []
    doubts: list[UnknownLayout] = []
    for sheet in sheets:
        if why := find_why_not_data(sheet):
            parsed.sheets.append(_set_aside(sheet, why, file_name, catalog, options))
            continue
        try:
            records, summary, blocks = _parse_sheet(sheet, file_name, catalog, options)
        except UnknownLayout as doubt:
            if _has_printed_tonnes(sheet, catalog) and not _SUMMARY_NAME.search(sheet.name):
                raise
            doubts.append(doubt)
            parsed.sheets.append(_pass_over(sheet, str(doubt)))
            continue
        columns += [column for block in blocks for column in block.columns]
        parsed.records += records
        parsed.sheets.append(summary)
    if not parsed.records:
        if doubts:
            raise doubts[0]
        if lost := [sheet for sheet in parsed.sheets if sheet.problems and sheet.problems[0].table]:
            raise DataError(
                _(
                    "{sheet}: its only figures are struck out, hidden, or on a sheet named as instructions or"
                    " a sample. Restore or rename what should count.",
                    sheet=lost[0].name,
                )
            )
        data_sheets = [sheet for sheet in sheets if not find_why_not_data(sheet)]
        raise UnknownLayout(explain_refusal(data_sheets, catalog, options.form))
    if columns:
        first = next(sheet for sheet in parsed.sheets if sheet.form)
        first.problems += _find_unused_units(columns, catalog)
        instructions = [sheet for sheet in sheets if find_why_not_data(sheet) == "instructions"]
        first.problems += find_unit_in_instructions(instructions, columns)
    return parsed


def _parse_sheet(
    sheet: Sheet, file_name: str, catalog: Catalog, options: LoadOptions
) -> tuple[list[Records], SheetSummary, list[Block]]:
    if of_stations := read_station_sheet(sheet, catalog, options.form, options.project_year):
        return [of_stations[0]], of_stations[1], []
    named_year = _YEAR_IN_NAME.search(sheet.name)
    default_year = int(named_year[1]) if named_year else options.project_year
    split = [split_void_rows(block) for block in _blocks(sheet, file_name, catalog, options, default_year)]
    blocks = [block for block, _problems in split if len(block.row_numbers)]
    records = [to_records(block, sheet.name, default_year, options.year) for block in blocks]
    records = [one for one in records if len(one.row_numbers) and require_readings(one, sheet.name)]
    for one in records:
        one.is_dated |= bool(named_year)
    records += [one.in_year(year) for one in records if not one.is_dated for year in options.copied_years]
    summary = _summary(sheet, blocks, records, catalog)
    lost = [problem for _block, problems in split for problem in problems]
    summary.notes += map(_describe, lost)
    summary.problems = [*lost, *note_hidden_rows(sheet, records), *summary.problems]
    if options.is_year_assumed and not all(one.is_dated for one in records):
        summary.problems.append(Problem("time.year_assumed", "", None, {"year": str(default_year)}))
        summary.notes.append(
            _(
                "it states no year, and is taken to be of {default_year}, like the dated forms",
                default_year=default_year,
            )
        )
    in_file_name = _YEAR_IN_NAME.findall(file_name)
    if records and in_file_name and not options.year and not set(map(int, in_file_name)) & set(summary.years):
        summary.notes.append(
            _(
                "loaded as {year}, though the file's name says {named}; --year overrides",
                year=summary.years[0],
                named=in_file_name[-1],
            )
        )
        if not all(one.is_dated for one in records):
            years = {"year": str(default_year), "named": in_file_name[-1]}
            summary.problems.append(Problem("time.year_assumed", "named", None, years))
    return records, summary, blocks


def _has_printed_tonnes(sheet: Sheet, catalog: Catalog) -> bool:
    """Without a form's own label for tonnes, an unclear sheet beside a form is likely a ranking or a summary."""
    texts = {text for text in map(as_text, sheet.cells[:_HEADER_ROWS].flat) if "排放量" in text}
    matcher = any_form_matcher(catalog)
    return any(matcher.fields[match.names[0]].emits for match in filter(None, map(matcher.label, texts)))


def _pass_over(sheet: Sheet, reason: str) -> SheetSummary:
    values = {"reason": reason, "reason_zh": translate(reason, "zh")}
    problem = Problem("missing.sheet_not_read", "unclear", None, values)
    return SheetSummary(sheet.name, None, notes=[_("skipped: {reason}", reason=reason)], problems=[problem])


def _set_aside(
    sheet: Sheet, why: str, file_name: str, catalog: Catalog, options: LoadOptions
) -> SheetSummary:
    """Read a sheet that does not count, only to say what it holds."""
    summary = SheetSummary(sheet.name, None, notes=[_SKIPPED[why]])
    with suppress(DataError):
        records = _parse_sheet(sheet, file_name, catalog, options)[0]
        summary.problems = name_lost_tonnes(records, catalog.tables, why)
        summary.notes += map(_describe, summary.problems)
        if records and why == "hidden" and not summary.problems:
            summary.problems = [Problem("id.hidden", "sheet", None, {}, table=records[0].table)]
    return summary


def _find_unused_units(columns: list[Column], catalog: Catalog) -> list[Problem]:
    """A mistyped header in this file's own mapping would leave the column in the wrong unit."""
    return [
        Problem("missing.mapped_column", "", None, {"text": header})
        for mapping in catalog.mappings
        if mapping.files is not None
        for header in mapping.units.keys() - {FIGURE_COLUMN}
        if not any(one.name == header or find_named([header], one.path or [one.header]) for one in columns)
    ]


def _blocks(
    sheet: Sheet, file_name: str, catalog: Catalog, options: LoadOptions, default_year: int
) -> list[Block]:
    if not sheet.cells.size:
        return []
    forced = catalog.find(options.form) if options.form else None
    if is_printed(sheet):
        return read_printed_blocks(sheet, catalog, forced)
    return read_table_blocks(sheet, catalog, forced, file_name, default_year, options.year)


def _summary(sheet: Sheet, blocks: list[Block], records: list[Records], catalog: Catalog) -> SheetSummary:
    if not records:
        sample = sheet.cells[:200]
        figures = sample[numeric_cells(sample)]
        if is_printed(sheet):  # a blank form has its codes, which are small whole numbers
            holds_numbers = any(not re.fullmatch(r"1?\d?\d", as_text(cell)) for cell in figures)
        else:
            holds_numbers = len(figures) > _FEW_FIGURES
        note = _("skipped: no filled form recognised") if (sample != "").any() else _("skipped: empty")
        return SheetSummary(
            sheet.name,
            None,
            notes=[note],
            problems=[Problem("missing.sheet_not_read", "", None, {})] if holds_numbers else [],
        )
    columns: dict[tuple[str, str], ColumnMapping] = {}
    problems: dict[str, Problem] = {}
    for block in blocks:
        fields = matchers(catalog)[block.form.name].fields
        for column in block.columns:
            is_one_cell = column.is_fixed or block.is_total is None
            place = (
                address(column.row_numbers[0], column.column_number)
                if is_one_cell
                else column_letters(column.column_number)
            )
            unit = column.unit or fields[column.name].unit or ""
            named = fields[column.name].beside_label(column.name)
            columns.setdefault((place, column.name), ColumnMapping(place, column.header, named, unit))
        graver = {
            one.cell + one.values["text"] for one in block.problems if one.rule == UNREAD_TONNES and one.cell
        }
        for cell, text, path, *_rest in (one for one in block.unknown if one.cell + one.text not in graver):
            name = matchers(catalog)[block.form.name].nearest(text)
            # 许可排放量 is near to 排放量 in spelling alone.
            is_misleading = name and fields[name].emits and not resembles_tonnes(path or [text])
            nearest = fields[name].zh if name and not is_misleading else ""
            columns[cell, text] = ColumnMapping(cell, text, None, nearest)
            values = {"text": text, "nearest": nearest}
            problems.setdefault(
                text, Problem("missing.unknown_column", "near" if nearest else "", cell, values)
            )
    notes = [_describe(one) for block in blocks for one in block.problems if one.rule not in _JUDGED_LATER]
    return SheetSummary(
        sheet.name,
        join(", ", dict.fromkeys(block.form.shown_title for block in blocks)),
        sum(len(one.row_numbers) for one in records),
        np.unique(np.concatenate([one.years for one in records])).tolist(),
        list(columns.values()),
        list(dict.fromkeys(notes)),
        list(problems.values()),
    )


def _describe(problem: Problem) -> str:
    rule = rules()[problem.rule]
    wording = rule.variants[problem.variant] if problem.variant else rule
    english, chinese = (
        fill_wording(text, problem.values) for text in (" ".join(wording.en), "".join(wording.zh))
    )
    return join(": ", [str(problem.cell), with_chinese(english, chinese)])
