"""Help and usage errors in the terminal's language. English is mostly left to Typer."""

import re
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import typer
from typer.core import TyperGroup

from inventory.cli.output import note, terminal, word
from inventory.language import _, translate

_MOST_CELLS, _MOST_NAME_CELLS = 78, 30
_REMARKS = re.compile(r"(?:^|  )\[(.*)\]$")  # as in "Instead of the project's year.  [1950<=x<=2100]"
# A line may break around any Chinese character, but not before closing punctuation or after an opening one.
_UNBROKEN = re.compile(r"[（“]*(?:[!-~°²³µ]+|\S)[，。；：、）”]* *")
_PLACEHOLDERS = {"int": "N", "float": "NUMBER", "str": "TEXT", "path": "PATH"}
_MISPLACED = re.compile(r"No such option: (--lang|--project|--db|-p)(?![\w-])")


def walk_commands(command: Any) -> Iterator[Any]:
    yield command
    for member in getattr(command, "commands", {}).values():
        yield from walk_commands(member)


class TranslatedGroup(TyperGroup):
    """The root of the commands."""

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        for command in walk_commands(self):
            command.context_class = _Context
            for parameter in command.params:
                _hide_python_types(parameter)

    def make_context(self, *arguments: Any, **options: Any) -> Any:
        with _usage_errors_translated():
            return super().make_context(*arguments, **options)

    def invoke(self, ctx: Any) -> Any:
        with _usage_errors_translated():
            return super().invoke(ctx)


def _hide_python_types(parameter: Any) -> None:
    """Typer shows `<list[Path]>` and `<int range>`, and brackets a name that has its brackets already."""
    describe, is_argument = parameter.get_help_record, parameter.param_type_name == "argument"
    name = parameter.metavar or parameter.name.upper()

    def get_help_record(ctx: Any) -> tuple[str, str] | None:
        if not (record := describe(ctx)):
            return None
        flags = re.sub(r"<list\[(.*)\]>", r"<\1>", record[0])
        flags = re.sub(r"<(\w+)(?: range)?>", lambda kind: _PLACEHOLDERS.get(kind[1].lower(), kind[0]), flags)
        return name if is_argument else flags, record[1]

    parameter.get_help_record = get_help_record
    if is_argument:
        parameter.get_usage_pieces = lambda _ctx: [name]


class _Context(typer.Context):
    def get_help(self) -> str:
        return super().get_help() if terminal.language == "en" else "\n".join(_list_help_lines(self))


@contextmanager
def _usage_errors_translated() -> Iterator[None]:
    try:
        yield
    except Exception as error:
        failure: Any = error  # Typer does not export the classes of its errors
        is_help = type(error).__name__ == "NoArgsIsHelpError"
        if is_help or not hasattr(error, "format_message"):
            raise
        problem = " ".join(failure.format_message().split())
        if misplaced := _MISPLACED.match(problem):
            problem = _(
                "{option} goes before the command, as in `inventory {option} {value} {command}`.",
                option=misplaced[1],
                value={"--lang": terminal.language, "--db": "URL"}.get(misplaced[1], "DIR"),
                command=failure.ctx.command_path.partition(" ")[2],
            )
        elif terminal.language == "en":
            raise
        if context := getattr(error, "ctx", None):
            note(_format_usage(context))
            note(_("Try '{command} --help' for help.", command=context.command_path) + "\n")
        note(_("Error: {problem}", problem=problem if misplaced else word("usage", problem)))
        raise typer.Exit(failure.exit_code) from None


def _format_usage(context: Any) -> str:
    pieces = [word("usage", piece) for piece in context.command.collect_usage_pieces(context)]
    return translate(_("Usage: {line}", line=" ".join([context.command_path, *pieces])), terminal.language)


def _list_help_lines(context: Any) -> Iterator[str]:
    command, width = context.command, max(50, min(_MOST_CELLS, shutil.get_terminal_size().columns - 2))
    yield _format_usage(context)
    for paragraph in word("help", command.help).split("\n\n") if command.help else ():
        yield from ["", *(f"  {line}" for line in _wrap(paragraph, width - 2))]
    sections: dict[str, list[tuple[str, str]]] = {"argument": [], "option": []}
    for parameter in command.get_params(context):
        if record := parameter.get_help_record(context):
            sections[parameter.param_type_name].append(
                (record[0], _describe(parameter.help or "", record[1]))
            )
    members = [
        (name, "".join(word("help", member.help or "").partition("。")[:2]))
        for name, member in getattr(command, "commands", {}).items()
        if not member.hidden
    ]
    headings = _("Arguments:"), _("Options:"), _("Commands:")
    for heading, rows in zip(headings, [*sections.values(), members], strict=True):
        if rows:
            yield from ["", translate(heading, terminal.language), *_tabulate(rows, width)]


def _describe(description: str, english: str) -> str:
    found = _REMARKS.search(english.removeprefix(description))
    remarks = "；".join(word("usage", one) for one in found[1].split("; ")) if found else ""
    return word("help", description) + (remarks and f"（{remarks}）")


def _tabulate(rows: list[tuple[str, str]], width: int) -> Iterator[str]:
    indent = min(_MOST_NAME_CELLS, max(len(name) for name, _text in rows)) + 4
    for name, text in rows:
        lines = _wrap(text, width - indent)
        yield f"  {name}".ljust(indent) + lines.pop(0) if lines and len(name) + 4 <= indent else f"  {name}"
        yield from (" " * indent + line for line in lines)


def _wrap(text: str, width: int) -> list[str]:
    """Typer's own wrapping breaks only at spaces, and takes a Chinese character for one cell wide."""
    from rich.cells import cell_len

    lines: list[str] = []
    for piece in _UNBROKEN.findall(" ".join(text.split())):
        if lines and cell_len(lines[-1] + piece.rstrip()) <= width:
            lines[-1] += piece
        else:
            lines.append(piece)
    return [line.rstrip() for line in lines]
