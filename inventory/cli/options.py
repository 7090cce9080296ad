"""What all commands share."""

from dataclasses import dataclass, field
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

import typer

if TYPE_CHECKING:
    from typer.core import TyperGroup

    from inventory.project import Project
    from inventory.workflows.workspace import Workspace


@dataclass(frozen=True)
class Target:
    folder: Path
    db: str | None = field(repr=False)  # it may hold a password


class Format(StrEnum):
    table = "table"
    csv = "csv"
    json = "json"
    xlsx = "xlsx"


def option(metavar: str, description: str, **bounds: Any) -> Any:
    """Declare an option that takes a value, which the help shows as `metavar`."""
    return typer.Option(metavar=metavar, help=description, **bounds)


Lang = Literal["en", "zh"]  # as in the settings, which are slow to import
LanguageOption = Annotated[Lang | None, typer.Option("--lang", help="Instead of the project's language.")]
FormatOption = Annotated[Format, typer.Option("--format", help="json is a list of objects.")]
OutOption = Annotated[Path | None, option("FILE", "Where csv or xlsx goes, instead of stdout.")]
ScenarioOption = Annotated[str | None, option("NAME", "A plan in scenarios/, instead of the base year.")]
YearOption = Annotated[int | None, typer.Option(min=1950, max=2100, help="Instead of the project's year.")]
SkipErrorsOption = Annotated[
    bool,
    typer.Option("--skip-errors", help="Leave out the sources with errors, and count them in the ledger."),
]


def new_app(description: str | None = None, group: "type[TyperGroup] | None" = None) -> typer.Typer:
    return typer.Typer(
        cls=group,
        help=description,
        no_args_is_help=True,
        add_completion=False,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
    )


def open_workspace(context: typer.Context) -> "Workspace":
    """Open the chosen project for a command that is not part of the Python API."""
    from inventory.db.database import keep_connections
    from inventory.workflows.workspace import Workspace

    context.with_resource(keep_connections())
    target: Target = context.obj
    return Workspace.open(target.folder, target.db)


def open_project(context: typer.Context) -> "Project":
    from inventory.project import Project

    return Project(open_workspace(context))
