"""The part of a sheet that one table takes up, with the text around it."""

import re
from dataclasses import dataclass

from inventory.forms.catalog import Catalog
from inventory.forms.matching import any_form_matcher
from inventory.loaders.cover import cover_text
from inventory.loaders.headers import Header
from inventory.loaders.texts import as_text
from inventory.loaders.titles import Surroundings, apply_titles
from inventory.loaders.unfolding import unfold_pollutants
from inventory.readers.sheet import Cells, Sheet, Void, address, name_row

_COVER_ROWS, _FOOTNOTE_ROWS = 30, 6


@dataclass(frozen=True)
class Region:
    """A header with the rows below it and the cover above."""

    sheet: Sheet  # with more columns than were written, where the rows name pollutants
    header: Header
    end: int
    cover_rows: range
    titles: list[str]
    footnotes: list[str]
    hints: list[str]  # at the form: the cover, the sheet's name and the file's
    vetoes: list[str]  # the titles that kept a pollutant's column from being read

    @property
    def body(self) -> range:
        return range(self.header.bottom + 1, self.end)

    @property
    def body_cells(self) -> Cells:
        return self.sheet.cells[self.body.start : self.end]

    @property
    def place(self) -> str:
        return name_row(self.sheet.name, self.sheet.row_numbers[self.header.top])

    def list_first_row(self) -> list[tuple[str, str]]:
        """Return each column's header with its first cell, which speaks for the column."""
        return [
            ("".join(path), as_text(cell))
            for row in self.body_cells[:1]
            for path, cell in zip(self.header.paths, row, strict=True)
        ]

    def cell(self, index: int) -> str:
        return address(self.sheet.row_numbers[self.header.top], self.sheet.column_numbers[index])


def find_region(
    sheet: Sheet,
    header: Header,
    end: int,
    free_from: int,
    file_name: str,
    catalog: Catalog,
    before: Region | None,
    *,
    unfolds: bool = True,
) -> Region:
    """Return the table under a header, with each column's header completed. A later page has the first's titles."""
    cover_rows = range(max(free_from, header.top - _COVER_ROWS), header.top)
    titles = [
        as_text(cell)
        for cell in sheet.cells[cover_rows.start : header.top].flat
        if cell != "" and not isinstance(cell, Void)
    ]
    if before and not any(re.search(r"排放|单位|emis", title) for title in titles):
        titles = list(dict.fromkeys(before.titles + titles))
    unfolded, header = (
        unfold_pollutants(sheet, header, end, any_form_matcher(catalog)) if unfolds else (sheet, header)
    )
    last_rows = sheet.cells[max(header.bottom + 1, end - _FOOTNOTE_ROWS) : end]
    footnotes = [
        as_text(row[row != ""][0]) for row in last_rows if (row != "").sum() == 1 and end == len(sheet.cells)
    ]
    names = [sheet.name, file_name.rpartition("/")[2].rpartition(".")[0]]
    header, vetoes = apply_titles(header, Surroundings(titles, footnotes, names))
    hints = [cover_text(sheet, cover_rows), sheet.name, file_name]
    return Region(unfolded, header, end, cover_rows, titles, footnotes, hints, vetoes)
