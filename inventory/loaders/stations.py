"""Tells the stations' tables from the forms, and finds their columns."""

from dataclasses import replace
from functools import cache

from inventory.errors import DataError
from inventory.forms.catalog import Catalog
from inventory.forms.labels import label_key
from inventory.forms.matching import Fit, Matcher, matchers
from inventory.forms.measures import quantity_of_unit, read_measure
from inventory.forms.model import ENTERPRISE_IDENTIFIERS
from inventory.forms.units import conversion
from inventory.language import _
from inventory.loaders.headers import Header, find_headers, is_counter
from inventory.loaders.model import Block, Column, ColumnMapping, Problem, Records, SheetSummary
from inventory.loaders.records import to_records
from inventory.loaders.station_fields import HOURS, PARTS, STATIONS
from inventory.loaders.texts import as_text
from inventory.readers.sheet import Sheet, address, column_letters

_HEAD_ROWS = 12
_AMBIENT_ONLY = {"o3_ug_m3", "pm10_ug_m3", "pm25_ug_m3", "wind_direction", "wind_speed_m_s"}


@cache
def _matcher(catalog: Catalog, name: str) -> Matcher:
    fields = catalog.monitoring[name].fields
    named = {"station_name": catalog.monitoring[STATIONS].fields["name"]}
    return Matcher(fields | PARTS | named if name == HOURS else fields, catalog.mapping_for(name))


def read_station_sheet(
    sheet: Sheet, catalog: Catalog, forced: str | None, year: int
) -> tuple[Records, SheetSummary] | None:
    """None if the sheet is no station table. `year` is what a station list is filed under."""
    if not sheet.cells.size or (forced and forced not in catalog.monitoring):
        return None
    matcher = _matcher(catalog, HOURS)
    if forced != STATIONS and (header := _national_header(sheet, matcher)):
        from inventory.loaders.station_hours import national_records

        columns = [
            _column(sheet, header, index, name)
            for index, name in enumerate(["measured_at", "hour", "type", *[""] * (len(header.paths) - 3)])
        ]
        records, notes = national_records(columns[:3], columns[3:], matcher, sheet.name)
        return records, _summary(sheet, header, catalog, records, columns[:3], [], notes)
    head = replace(sheet, cells=sheet.cells[:_HEAD_ROWS])
    for name in [forced] if forced else [HOURS, STATIONS]:
        matcher = _matcher(catalog, name)
        header = next(find_headers(head, matcher), None)
        if header is None or header.bottom + 1 == len(sheet.cells):
            continue
        if not forced and any(map(_states_tonnes, header.paths)):
            continue
        found, unknown = _columns(sheet, header, matcher)
        if not forced and _is_of_a_plant(header, catalog) and not _AMBIENT_ONLY & found.keys():
            continue
        if name == HOURS and _is_hourly(found, catalog, is_forced=bool(forced)):
            from inventory.loaders.station_hours import hourly_records

            records, notes = hourly_records(found, matcher.fields, sheet.name)
            return records, _summary(sheet, header, catalog, records, list(found.values()), unknown, notes)
        if name == STATIONS and _is_list(found, is_sure=bool(forced) or (not unknown and "station" in found)):
            rows = sheet.row_numbers[header.bottom + 1 :]
            block = Block(catalog.monitoring[name], name, rows, list(found.values()))
            records = to_records(block, sheet.name, year, None)
            return records, _summary(
                sheet, header, catalog, records, block.columns, unknown, [_("serves every year")]
            )
    if forced:
        raise DataError(
            _(
                "{sheet} is no {form} table. Hourly rows need a station, a time and a measured column; "
                "a station list needs a code, a longitude and a latitude.",
                sheet=sheet.name or _("The table"),
                form=forced,
            )
        )
    return None


def _national_header(sheet: Sheet, matcher: Matcher) -> Header | None:
    """`date, hour, type`, then a column per station."""
    for row, cells in enumerate(sheet.cells[:_HEAD_ROWS] if sheet.cells.shape[1] > 3 else []):
        matches = (matcher.label(as_text(cell)) for cell in cells[:3])
        if all(
            m and name in m.names for m, name in zip(matches, ("measured_at", "hour", "type"), strict=True)
        ):
            texts = [as_text(cell) for cell in cells]
            if not any(matcher.label(text) for text in texts[3:]):
                return Header(row, row, [(text,) for text in texts], [])
    return None


def _column(sheet: Sheet, header: Header, index: int, name: str, unit: str | None = None) -> Column:
    body = slice(header.bottom + 1, None)
    place = int(sheet.column_numbers[index]), " ".join(header.paths[index])
    return Column(name, sheet.cells[body, index], sheet.row_numbers[body], *place, unit)


def _columns(sheet: Sheet, header: Header, matcher: Matcher) -> tuple[dict[str, Column], list[Column]]:
    """The columns by field, and those that are not read."""
    found: dict[str, Column] = {}
    unknown = []
    for index, path in enumerate(header.paths):
        # `No` numbers the rows, and NO is a gas.
        if is_counter(path) and (index == 0 or not {"NO", "no"} & set(path)):
            continue
        match = matcher.header(path)
        name = next((one for one in match.names if one not in found), None) if match else None
        if match and name:
            found[name] = _column(sheet, header, index, name, match.unit)
            continue
        column = _column(sheet, header, index, "")
        if match and (earlier := found[match.names[0]]).unit and not _converts(earlier, matcher):
            # O3(8h) stood before O3.
            found[earlier.name], column = replace(column, name=earlier.name, unit=match.unit), earlier
        unknown.append(column)
    return found, unknown


def _converts(column: Column, matcher: Matcher) -> bool:
    return conversion(column.unit or "", matcher.fields[column.name].unit or "") is not None


def _states_tonnes(path: tuple[str, ...]) -> bool:
    measure = read_measure(path)
    said = (measure.quantity, quantity_of_unit(measure.unit)) if measure else ()
    return "emitted" in said or "rate" in said


def _is_of_a_plant(header: Header, catalog: Catalog) -> bool:
    matches = filter(None, map(matchers(catalog)["cems"].header, header.paths))
    names = {match.names[0] for match in matches if match.fit >= Fit.DECLARED or "flow" in match.names[0]}
    has_stack_series = "stack_number" in names and not names.isdisjoint(
        ("so2_mg_nm3", "nox_mg_nm3", "pm_mg_nm3")
    )
    return has_stack_series or not names.isdisjoint((*ENTERPRISE_IDENTIFIERS, "flow_nm3_h", "flow_nm3"))


def _is_hourly(found: dict[str, Column], catalog: Catalog, *, is_forced: bool) -> bool:
    measured = found.keys() & catalog.monitoring[HOURS].fields.keys() - {"station", "measured_at"}
    if not measured or not ("measured_at" in found or {"year", "month", "day"} <= found.keys()):
        return False
    if {"station", "station_name"} & found.keys():
        return True
    if is_forced or measured & _AMBIENT_ONLY:
        raise DataError(
            _("these hourly rows do not say which station they are of. Add a column `station` or 站点名称.")
        )
    return False


def _is_list(found: dict[str, Column], *, is_sure: bool) -> bool:
    """A bare `name` or `code` could be anything's."""
    labels = [label_key(found[name].header) for name in ("station", "name") if name in found]
    has_position = all(any(name.startswith(axis) for name in found) for axis in ("longitude", "latitude"))
    return has_position and any(is_sure or label not in ("name", "code") for label in labels)


def _summary(
    sheet: Sheet,
    header: Header,
    catalog: Catalog,
    records: Records,
    read: list[Column],
    unknown: list[Column],
    notes: list[str],
) -> SheetSummary:
    def cell(column: Column) -> str:
        return address(sheet.row_numbers[header.top], column.column_number)

    form = catalog.monitoring[records.table]
    named = {name: field.beside_label(name) for name, field in form.fields.items()}
    columns = [
        ColumnMapping(column_letters(c.column_number), c.header, named.get(c.name, c.name), c.unit or "")
        for c in read
    ]
    columns += [ColumnMapping(cell(c), c.header, None, "") for c in unknown]
    records.problems += [Problem("missing.unknown_column", "", cell(c), {"text": c.header}) for c in unknown]
    years = sorted(set(records.years.tolist())) if records.table == HOURS else []
    return SheetSummary(sheet.name, form.shown_title, len(records.years), years, columns, notes)
