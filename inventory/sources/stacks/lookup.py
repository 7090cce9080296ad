"""Finds the enterprise that a user names."""

from difflib import get_close_matches

import pandas as pd

from inventory.errors import UsageError
from inventory.forms.labels import reduce_names
from inventory.language import _, join
from inventory.records.identity import hide_hash, org_codes

_NAMES_SHOWN = 10


def find_enterprise(enterprises: pd.DataFrame, wanted: str, *, whole_name: bool = False) -> str:
    """Return the id of the one enterprise with this code, name or (unless `whole_name`) part of a name."""
    if wanted in enterprises.index:
        return wanted
    names = pd.Series(reduce_names(enterprises["name"].tolist()), index=enterprises.index, dtype="str")
    (key,), code = reduce_names([wanted]), org_codes(pd.Series([wanted], dtype="str")).iloc[0]
    has_code = (org_codes(enterprises["org_code"]) == code) | (org_codes(enterprises["credit_code"]) == code)
    for fits in (has_code, names == key, names.str.contains(key, regex=False) & bool(key and not whole_name)):
        matches = enterprises["name"][fits]
        if len(matches) == 1:
            return str(matches.index[0])
        if len(matches):
            shown = matches.head(_NAMES_SHOWN)
            listed = "".join(f"\n  {hide_hash(str(one))} {name}" for one, name in shown.items())
            raise UsageError(
                _(
                    "{wanted} fits {count:,} enterprises. Give one's code or whole name:{listed}",
                    wanted=wanted,
                    count=len(matches),
                    listed=listed,
                )
            )
    known = [*enterprises["name"].unique(), *filter(hide_hash, enterprises.index)]
    nearest = get_close_matches(wanted, known, n=3, cutoff=0.4)
    advice = _("Nearest: {nearest}.", nearest=join(", ", nearest)) if nearest else _("Give its code or name.")
    raise UsageError(_("No enterprise matches {wanted}. {advice}", wanted=wanted, advice=advice))
