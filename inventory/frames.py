"""Declares the columns of a frame that one stage hands to the next."""

from collections.abc import Iterable

import pandas as pd

from inventory.arrays import Columns, read_columns

Names = str | Iterable[str]


class FrameSchema:
    """Names are listed, or parted by spaces. `others` may be of any type.

    pandera would do this, but takes longer to import than a small load takes to run.
    """

    def __init__(self, name: str, texts: Names = (), numbers: Names = (), others: Names = ()) -> None:
        self._name = name
        self.types = {
            column: kind
            for names, kind in ((texts, "str"), (numbers, "float64"), (others, "object"))
            for column in (names.split() if isinstance(names, str) else names)
        }

    def check(self, frame: pd.DataFrame) -> None:
        """Raise if a column is missing, or holds values of another type. Further columns do no harm."""
        held = frame.dtypes.to_dict()
        for column, kind in self.types.items():
            if column not in held:
                raise TypeError(f"The {self._name} lack the column {column}.")
            is_wrong = kind != "object" and pd.api.types.is_numeric_dtype(held[column]) != (kind == "float64")
            if is_wrong and frame[column].notna().any():
                raise TypeError(f"The {self._name} have {column} as {held[column]}, not {kind}.")

    def read(self, frame: pd.DataFrame) -> Columns:
        """Return the texts and numbers as arrays, blank where the frame lacks a column."""
        texts, numbers = (
            [name for name, own in self.types.items() if own == kind] for kind in ("str", "float64")
        )
        return read_columns(frame, texts, numbers)

    def complete(self, frame: pd.DataFrame) -> pd.DataFrame:
        """Return the frame with the columns that it lacks, blank. For where blanks are meant."""
        blanks = {kind: pd.Series(index=frame.index, dtype=kind) for kind in set(self.types.values())}
        lacking = {
            name: blanks[kind].array if kind == "str" else blanks[kind]
            for name, kind in self.types.items()
            if name not in frame
        }
        return pd.concat([frame, pd.DataFrame(lacking, frame.index)], axis=1)
