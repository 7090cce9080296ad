"""Statistics forms to SQL, checks and CALPUFF source blocks.

The names exported here are the public API. Everything in the submodules is internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from inventory.errors import DataError, EnvironmentFailure, InventoryError, UsageError

__version__ = "0.2.2"
__all__ = [
    "DataError",
    "EnvironmentFailure",
    "ExportResult",
    "FileResult",
    "InventoryError",
    "Project",
    "UsageError",
]
# Deferred so that `inventory --help` starts without the heavy libraries.
_DEFERRED = {
    "ExportResult": "inventory.exporters.export_folder",
    "FileResult": "inventory.workflows.loading",
    "Project": "inventory.project",
}

if TYPE_CHECKING:
    from inventory.exporters.export_folder import ExportResult
    from inventory.project import Project
    from inventory.workflows.loading import FileResult
else:

    def __getattr__(name: str) -> type:
        if name not in _DEFERRED:
            raise AttributeError(f"module 'inventory' has no attribute {name!r}")
        return getattr(import_module(_DEFERRED[name]), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
