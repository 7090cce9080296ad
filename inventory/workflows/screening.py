"""The stored stacks and enterprises, as input to the screening formulas."""

import pandas as pd

from inventory.screening.sites import list_dischargers, tabulate_stacks
from inventory.workflows.checked_year import check_base_year
from inventory.workflows.workspace import Workspace


def stored_stacks(workspace: Workspace, year: int | None, enterprise: str | None) -> pd.DataFrame:
    checked = check_base_year(workspace, year, notes_too=True)
    expand_flow = workspace.settings.stacks.expand_flow
    return tabulate_stacks(checked.resolved.inventory, checked.findings, enterprise, expand_flow=expand_flow)


def stored_dischargers(
    workspace: Workspace, year: int | None, enterprise: str | None, days: float, pollutant: str | None = None
) -> pd.DataFrame:
    checked = check_base_year(workspace, year, notes_too=True)
    return list_dischargers(checked.resolved, checked.findings, enterprise, days, pollutant)
