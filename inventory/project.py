"""The Python API. The command line is a thin layer over it.

Each method imports its workflow when called, so that a quick command loads no heavy library.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Literal

from inventory.db.database import keep_connections
from inventory.errors import disk_failures_named
from inventory.workflows.workspace import Workspace

if TYPE_CHECKING:
    import pandas as pd

    from inventory.exporters.export_folder import ExportResult
    from inventory.workflows.loading import FileResult

AnyPath = str | PathLike[str]


@contextmanager
def _as_one_command() -> Iterator[None]:
    with disk_failures_named(), keep_connections():
        yield


class Project:
    """A folder with inventory.toml, and its database. Settings are read when it is opened."""

    def __init__(self, _workspace: Workspace) -> None:
        self._workspace = _workspace

    @classmethod
    def open(cls, folder: AnyPath = ".", *, db: str | None = None) -> Project:
        """`db` is a database URL; it overrides INVENTORY_DB, which overrides the settings."""
        with disk_failures_named():
            return cls(Workspace.open(Path(folder), db))

    @_as_one_command()
    def load(
        self, *paths: AnyPath, form: str | None = None, year: int | None = None, dry_run: bool = False
    ) -> list[FileResult]:
        """Load files or folders. A refused file is reported in its result and stops no other.

        `form` and `year` override what the sheets say. A dry run reads the files and stores nothing.
        """
        from inventory.workflows.loading import load

        return load(
            self._workspace.forget_side_files(),
            [Path(path) for path in paths],
            form=form,
            year=year,
            dry_run=dry_run,
        )

    @_as_one_command()
    def validate(self, *, language: Literal["en", "zh"] | None = None) -> pd.DataFrame:
        """Run the checks and return the rows of v_findings, the gravest first."""
        from inventory.workflows.validating import validate

        return validate(self._workspace.forget_side_files(), language)

    @_as_one_command()
    def emissions(
        self,
        *,
        year: int | None = None,
        sector: str | None = None,
        pollutant: str | None = None,
        scenario: str | None = None,
    ) -> pd.DataFrame:
        """The rows of v_emissions, resolved anew if the settings have changed. Without `year`, every year's.

        With `scenario`, the same columns under that plan, for `year` or else the project's.
        """
        from inventory.workflows.emissions import list_emissions

        return list_emissions(self._workspace.forget_side_files(), year, sector, pollutant, scenario)

    @_as_one_command()
    def query(self, sql: str) -> pd.DataFrame:
        """Run one read-only SQL statement."""
        from inventory.db.query import query_frame

        return query_frame(self._workspace.database, sql)

    @_as_one_command()
    def export_calpuff(
        self,
        out: AnyPath,
        *,
        sectors: Sequence[str] | None = None,
        year: int | None = None,
        skip_errors: bool = False,
        calpuff_version: Literal["5.8", "7"] | None = None,
        time: Literal["factors", "exact"] = "factors",
        template: AnyPath | None = None,
        scenario: str | None = None,
    ) -> ExportResult:
        """Replace the folder `out` with source blocks. Raises DataError while an error touches a source."""
        from inventory.workflows.exporting import export_calpuff

        return export_calpuff(
            self._workspace.forget_side_files(),
            Path(out),
            sectors=sectors,
            year=year,
            skip_errors=skip_errors,
            version=calpuff_version,
            time=time,
            scenario=scenario,
            template=Path(template) if template else None,
        )

    @_as_one_command()
    def export_aermod(
        self,
        out: AnyPath,
        *,
        sectors: Sequence[str] | None = None,
        year: int | None = None,
        skip_errors: bool = False,
        scenario: str | None = None,
        within: tuple[float, float, float] | None = None,
    ) -> ExportResult:
        """Replace the folder `out` with AERMOD sources. Raises DataError while an error touches a source.

        `within` is a site's longitude and latitude in the project's `positions.datum`, and a radius in km.
        """
        from inventory.workflows.exporting import export_aermod

        return export_aermod(
            self._workspace.forget_side_files(),
            Path(out),
            sectors=sectors,
            year=year,
            skip_errors=skip_errors,
            scenario=scenario,
            within=within,
        )
