"""Starting CALPUFF in a run's folder, and reading why it stopped."""

import re
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path

from inventory.language import _, join

GUARD = Path(__file__).with_name("guard.py")
POLL_S = 0.25
TAIL_BYTES = 20_000
QUOTED_LINES = 8
_SUCCESS = "TERMINATION PHASE"
_ERROR = re.compile(r"\b(error|fatal|halted)\b", re.IGNORECASE)


class RunFailed(Exception):
    """One run cannot be finished; the others go on."""


@dataclass(frozen=True)
class Limits:
    """Work goes on while the file `permit` exists: deleting it stops runs on other machines too."""

    permit: Path
    timeout_s: float | None
    started: float

    def check(self) -> None:
        if not self.permit.exists():
            raise RunFailed(_("Stopped before its end."))
        if self.timeout_s is not None and time.monotonic() - self.started > self.timeout_s:
            raise RunFailed(
                _("CALPUFF was stopped after {timeout_s:g} s. Raise --timeout.", timeout_s=self.timeout_s)
            )


def run_calpuff(executable: Path, control: Path, limits: Limits) -> None:
    """CALPUFF may exit with 0 when it halts, so it must also print that it has come to its end.

    The list file and the console's log lie beside `control`, with its stem.
    """
    limits.check()
    console = control.with_suffix(".log")
    if sys.platform == "win32":
        flags = subprocess.CREATE_NEW_PROCESS_GROUP
    else:
        flags = 0
    with (
        console.open("wb") as log,
        # Leaving this block closes the guard's stdin and waits. Ctrl-C must not reach the guard itself.
        subprocess.Popen(
            [sys.executable, "-I", "-S", GUARD, executable, control.name],
            cwd=control.parent,
            stdin=subprocess.PIPE,
            stdout=log,
            stderr=log,
            start_new_session=True,
            creationflags=flags,
        ) as guard,
    ):
        while guard.returncode is None:
            try:
                guard.wait(POLL_S)
            except subprocess.TimeoutExpired:
                limits.check()
    if guard.returncode or _SUCCESS not in _read_tail(console):
        status = _(" with status {status}", status=guard.returncode) if guard.returncode else ""
        raise RunFailed(
            _("CALPUFF halted{status}. {halt}", status=status, halt=_explain_halt(control, console))
        )


def _explain_halt(control: Path, console: Path) -> str:
    lists = [one for one in [control.with_suffix(".lst")] if one.is_file()]
    texts = {one.name: _read_last_lines(one) for one in (*lists, console)}
    for name, lines in texts.items():
        errors = [index for index, line in enumerate(lines) if _ERROR.search(line)]
        if errors:
            return _quote_lines(name, lines[errors[0] :][:QUOTED_LINES])
    ends = [_quote_lines(name, lines[-QUOTED_LINES // 2 :]) for name, lines in texts.items() if lines]
    return join("\n", ends) or _("It wrote nothing.")


def _quote_lines(name: str, lines: list[str]) -> str:
    return _("{name} says:", name=name) + "".join(f"\n    {line[:200]}" for line in lines)


def _read_last_lines(path: Path) -> list[str]:
    return [" ".join(line.split()) for line in _read_tail(path).splitlines() if re.search(r"\w", line)]


def _read_tail(path: Path) -> str:
    with path.open("rb") as file:
        file.seek(max(0, path.stat().st_size - TAIL_BYTES))
        return file.read().decode("utf-8", "replace")
