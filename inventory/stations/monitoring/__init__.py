"""The stations' hours against the ambient air standard (handbook 3.2)."""
