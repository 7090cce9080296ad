"""Tonnes beyond those of any plant or district. This needs no fuel, stack or earlier year."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from inventory.arrays import first_given, read_filled
from inventory.findings.model import collect_findings, make_findings
from inventory.periods import year_hours
from inventory.pollutants import POLLUTANT_OF_MASS_FIELD, POLLUTANTS
from inventory.validators.context import Context

_PROVINCE_FACTOR = 20  # which makes the ceiling about the nation's total
_RARE_SHARE = 0.2


@collect_findings
def check_ceilings(context: Context) -> Iterator[pd.DataFrame]:
    reported = context.reported
    for table, rows in reported.tables.items():
        fields = reported.catalog.tables[table].items()
        codes = {
            name: code for name, field in fields if (code := field.emits or POLLUTANT_OF_MASS_FIELD.get(name))
        }
        for name, figures in read_filled(rows, list(codes)).items():
            pollutant = POLLUTANTS[codes[name]]
            if name == pollutant.rate:
                figures = (
                    figures * first_given(rows["operating_h"].to_numpy(), year_hours(reported.year)) / 1000
                )
            # If the whole column is not rare, no one's part of it is.
            if figures[figures > 0].sum() <= pollutant.most_t * _RARE_SHARE:
                continue
            tonnes, most_t = pd.Series(figures, rows.index), pd.Series(pollutant.most_t, rows.index)
            form, owner = reported.catalog.form_of_table[table], rows["subject_id"]
            owner = rows["district_code"].fillna(owner) if form.subject == "district" else owner
            # A plant's stacks add up, and a form's own lines may include their total.
            if owner.duplicated().any():
                by_owner = tonnes.groupby(owner)
                tonnes = by_owner.transform("max" if form.key else "sum").where(
                    by_owner.rank("first", ascending=False) == 1
                )
            rare_t = most_t * _RARE_SHARE
            if form.subject == "district":
                area = rows["district_code"].fillna("0000")
                most_t = most_t.mask(area.str.endswith("0000"), most_t * _PROVINCE_FACTOR)
                rare_t = rare_t.mask(area.str.endswith("00"), most_t)
            if len(chosen := rows[(tonnes > rare_t) & (tonnes < np.inf)]):
                variant = pd.Series(np.where(tonnes > most_t, "", "rare"), rows.index)
                fits_as_kg = (tonnes[chosen.index] / 1000 <= rare_t[chosen.index]).all()
                proposed = {name: rows[name] / 1000} if fits_as_kg else {}
                values = {"tonnes": tonnes, "most": most_t.where(tonnes > most_t, rare_t)}
                yield make_findings(
                    "unit.ceiling", chosen, table, name, variant=variant, proposed=proposed, **values
                )
