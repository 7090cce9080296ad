"""Stack parameters for what no form gives, by industry and size."""

import numpy as np
import pandas as pd

from inventory.arrays import Array, Columns, Groups, choose, choose_first, first_given, is_given, read_numbers
from inventory.loaders.stack_defaults import PARAMETERS

_LARGE_COAL_T, _MEDIUM_COAL_T = 100_000, 10_000


def size_class(enterprises: Columns) -> Array:
    """企业规模, or where it is blank a class by coal burnt."""
    coal_t = enterprises["coal_t"]
    by_coal = choose_first(
        (coal_t >= _LARGE_COAL_T, "large"), (coal_t >= _MEDIUM_COAL_T, "medium"), otherwise="small"
    )
    return first_given(enterprises["size"], by_coal)


def defaults_for(enterprises: Columns, table: pd.DataFrame) -> Columns:
    """The PARAMETERS for each enterprise."""
    industries, sizes = first_given(enterprises["industry_code"], ""), size_class(enterprises)
    alike = Groups.by(industries, sizes)
    kinds = [(industries[at].lstrip("ABCD"), sizes[at]) for at in alike.find_first()]
    values = np.full((alike.count, len(PARAMETERS)), np.nan)
    for industry, size, given in zip(
        table["industry"].tolist(), table["size"].tolist(), read_numbers(table, PARAMETERS), strict=True
    ):
        applies = np.array([code.startswith(industry) and size in (own, "") for code, own in kinds], bool)
        values = choose(applies[:, None] & is_given(given), given, values)
    return dict(zip(PARAMETERS, alike.spread(values).T, strict=True))
