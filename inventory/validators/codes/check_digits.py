"""The last character of organisation codes and social credit codes."""

import pandas as pd

from inventory.arrays import count_rows, mark_texts, repeat, stack_rows, take_rows, to_frame
from inventory.findings.model import make_findings, no_findings
from inventory.forms.codes import is_valid_credit_code, is_valid_org_code
from inventory.forms.model import ENTERPRISE_CODES
from inventory.validators.context import Context

# Either column may hold either code, with a branch number after it.
_CODE = r"^(?P<code>[0-9A-Z]{18}|[0-9A-Z]{9})(?:\(?[0-9]{1,2}\)?|\(\))?$"


def _is_valid(code: str) -> bool:
    return is_valid_org_code(code) or is_valid_credit_code(code)


def check_digits(context: Context) -> pd.DataFrame:
    parts = []
    for table in context.reported.tables:
        own = context.reported.pick(table, ["subject_id", "source_name", *ENTERPRISE_CODES])
        for field in ENTERPRISE_CODES:
            # Nearly every code is sound as it is written, and needs no tidying.
            is_odd = mark_texts(lambda code: not _is_valid(code.replace("-", "")), own[field])
            parts.append(
                take_rows(own | {"written": own[field], "field": repeat(field, len(is_odd))}, is_odd)
            )
    if not any(map(count_rows, parts)):
        return no_findings()
    rows = to_frame(stack_rows(parts))
    compact = rows["written"].str.normalize("NFKC").str.upper().str.replace(r"[\s\-‐–—_]", "", regex=True)
    # Zeros stand for no code. A code that is repeated on an enterprise's other forms is one slip.
    rows = rows.assign(compact=compact)[compact.str.strip("0()") != ""]
    rows = rows.drop_duplicates(["subject_id", "compact"])
    codes = rows["compact"].str.extract(_CODE)["code"].fillna("")
    rows = rows.assign(variant=codes.str.len().map({0: "form", 9: "", 18: "credit"}))
    is_wrong = [not _is_valid(code) for code in codes.tolist()]
    rows = rows.loc[is_wrong]
    return make_findings(
        "id.check_digit",
        rows,
        rows["table_name"],
        rows["field"],
        variant=rows["variant"],
        code=rows["written"],
    )
