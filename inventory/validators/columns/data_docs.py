"""Great Expectations' own pages for the generated suites, run on the reported tables."""

from pathlib import Path
from typing import Any

from inventory.records.reported import Reported
from inventory.validators.expectations.suite_runner import keep_quiet, open_context
from inventory.validators.expectations.suites import build_suite, constraints

# Counts only: the findings name the cells, and no text from a form reaches pages that we do not escape.
_COUNTS_ONLY = {"result_format": "SUMMARY", "partial_unexpected_count": 0}


@keep_quiet()
def build_data_docs(reported: Reported, folder: Path) -> None:
    """Fill `folder` with a site of one suite and one result for each table that has rows."""
    from great_expectations import RunIdentifier, ValidationDefinition

    context = open_context()
    site: Any = {
        "class_name": "SiteBuilder",
        "show_how_to_buttons": False,
        "store_backend": {
            "class_name": "TupleFilesystemStoreBackend",
            "base_directory": str(folder.resolve()),
        },
        "site_index_builder": {"class_name": "DefaultSiteIndexBuilder"},
    }
    context.add_data_docs_site("inventory", site)
    source = context.data_sources.add_pandas("tables")
    for table, rows in reported.tables.items():
        demands = [
            (name, constraint)
            for name, field in reported.catalog.tables[table].items()
            if len(rows) and not field.private and (field.required or rows[name].notna().any())
            for constraint in constraints(field)
        ]
        if not demands:
            continue
        definition = ValidationDefinition(
            name=table,
            data=source.add_dataframe_asset(table).add_batch_definition_whole_dataframe("all"),
            suite=context.suites.add(build_suite(table, demands)),
        )
        context.validation_definitions.add(definition).run(
            batch_parameters={"dataframe": rows[list(dict(demands))].reset_index(drop=True)},
            result_format=_COUNTS_ONLY,
            run_id=RunIdentifier(run_name=str(reported.year)),
        )
    context.build_data_docs(site_names=["inventory"])
