import gc
import os
import sys

gc.set_threshold(200_000, 50, 100)
# The terminal speaks English unless a test or its project asks otherwise, whatever the developer's locale.
os.environ.pop("INVENTORY_LANG", None)
if whole_locale := os.environ.pop("LC_ALL", None):
    os.environ["LC_CTYPE"] = whole_locale
os.environ["LC_MESSAGES"] = "C"
# Or each run, and each process that a test starts, would compile the package anew.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
sys.dont_write_bytecode = False
# Every core has a worker already, and the idle threads of NumPy and SciPy would spin on them.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
# No test cuts the power, so none need wait for the disk.
os.fsync = lambda _descriptor: None


def pytest_configure(config):
    """The process that only hands out tests need not import the product before it starts the workers."""
    if hasattr(config, "workerinput") or not config.getoption("numprocesses", None):
        config.pluginmanager.import_plugin("tests.support.fixtures")
