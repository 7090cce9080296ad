"""The table of stack parameters by industry and size: ours, and the project's own."""

import io
from functools import cache
from pathlib import Path

import pandas as pd

from inventory.errors import UsageError, did_you_mean
from inventory.language import _, join

PARAMETERS = ["height_m", "diameter_m", "temperature_c", "velocity_m_s"]
SIZES = ("large", "medium", "small", "micro")
_SHIPPED = Path(__file__).with_name("stack_defaults.csv")


def read_defaults(users: Path | None) -> pd.DataFrame:
    """Rows from the weakest to the strongest: ours before the user's, general before specific."""
    tables = [_read_shipped(), _read(users)] if users else [_read_shipped()]
    return pd.concat(tables, ignore_index=True)


@cache
def _read_shipped() -> pd.DataFrame:
    return _read(_SHIPPED)


def _read(path: Path) -> pd.DataFrame:
    try:
        text = path.read_bytes().decode("utf-8-sig", errors="replace")
        table = pd.read_csv(
            io.StringIO(text), dtype=str, keep_default_na=False, skipinitialspace=True, index_col=False
        )
    except (OSError, ValueError) as error:
        raise UsageError(_("stacks.defaults: cannot read {path}: {error}", path=path, error=error)) from None
    known = ["industry", "size", *PARAMETERS]
    for name in table.columns.difference(known):
        raise UsageError(
            _("{path}: unknown column {name}. {hint}", path=path, name=name, hint=did_you_mean(name, known))
        )
    table = table.reindex(columns=known, fill_value="")
    valid = {
        "industry": table["industry"].str.fullmatch(r"\d{0,4}"),
        "size": table["size"].isin([*SIZES, ""]),
    }
    numbers = table[PARAMETERS].apply(pd.to_numeric, errors="coerce").astype(float)
    valid |= {
        name: (table[name] == "") | numbers[name].between(0, 2000, inclusive="neither") for name in PARAMETERS
    }
    wanted = {"industry": _("up to four digits"), "size": join(", ", SIZES)}
    for name, is_valid in valid.items():
        for row in table.index[~is_valid]:
            raise UsageError(
                _(
                    "{path} line {line}: {name} is {text}. Give {wanted}, or nothing.",
                    path=path,
                    line=row + 2,
                    name=name,
                    text=repr(table[name][row]),
                    wanted=wanted.get(name, _("a positive number")),
                )
            )
    rank = table["industry"].str.len() * 2 + (table["size"] != "")
    return table[["industry", "size"]].join(numbers).assign(rank=rank).sort_values("rank", kind="stable")
