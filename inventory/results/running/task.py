"""One job from start to finish. The same function runs in a local thread and on a cluster's worker."""

import json
import shutil
import time
import uuid
from pathlib import Path
from typing import Any

from inventory.calpuff.concentration_file import ConcentrationFile
from inventory.errors import InventoryError
from inventory.language import _, join, rewrite
from inventory.results.hours import split_blend
from inventory.results.running.jobs import STEM, Job
from inventory.results.running.outputs import RECORD_FILE, is_finished
from inventory.results.running.programs import Limits, RunFailed, run_calpuff

UNFINISHED, FAILED = ".part", ".failed"


def run_job(job: Job, permit: Path, timeout_s: float | None) -> str | None:
    """Run a job and return why it failed, if it did. The work folder is the one that holds `permit`."""
    work = permit.parent
    if not permit.exists():
        return _(
            "The worker cannot see {work}. Workers must share the work folder, under the same path.",
            work=work,
        )
    folder, failed = work / job.key, work / f"{job.key}{FAILED}"
    if is_finished(folder):  # a worker was lost between finishing and saying so
        return None
    # A name of its own, since a worker that was given up for lost may still be writing.
    draft = work / f"{job.key}.{uuid.uuid4().hex[:8]}{UNFINISHED}"
    try:
        shutil.rmtree(failed, ignore_errors=True)
        draft.mkdir()
        try:
            _run_model(draft, job, Limits(permit, timeout_s, time.monotonic()))
        except (RunFailed, InventoryError) as error:
            if permit.exists():
                draft.rename(failed)
            return rewrite(str(error), lambda text: text.replace(str(draft), str(failed)))
        if not is_finished(folder):
            shutil.rmtree(folder, ignore_errors=True)
            draft.rename(folder)
    except OSError as error:
        return _(
            "{file}: {reason}. Check the disk and its permissions.",
            file=error.filename or work,
            reason=error.strerror or error,
        )
    return None


def _run_model(folder: Path, job: Job, limits: Limits) -> None:
    _refuse_changed_inputs(job)
    for name, source in job.inputs.items():
        source.bring_to(folder / name)
    control = folder / f"{STEM}.inp"
    control.write_bytes(job.control)
    run_calpuff(job.calpuff.path, control, limits)
    if not (folder / job.concentrations).is_file():
        raise RunFailed(
            _(
                "CALPUFF ended without writing {concentrations}. Check ICON in the template.",
                concentrations=job.concentrations,
            )
        )
    record = {"seconds": time.monotonic() - limits.started, **_check_output(folder / job.concentrations, job)}
    _refuse_changed_inputs(job)
    for name in job.inputs:
        (folder / name).unlink()
    (folder / RECORD_FILE).write_text(json.dumps(record, indent=1), encoding="utf-8")


def _check_output(path: Path, job: Job) -> dict[str, Any]:
    """Read the whole file, and return what it holds if that is what the job asked for."""
    file = ConcentrationFile(path)
    starts = [start for start, _values in file.read_hours()]
    species = list(dict.fromkeys(part for name in job.species.values() for part in split_blend(name)))
    if len(file.receptors) != job.receptor_count or not set(species) <= set(file.species):
        raise RunFailed(
            _(
                "{name} has {species} at {count:,} receptors, but the run should have {wanted} at "
                "{receptor_count:,}. Input group 3c must not group these species.",
                name=path.name,
                species=join(", ", file.species),
                count=len(file.receptors),
                wanted=join(", ", species),
                receptor_count=job.receptor_count,
            )
        )
    if not starts or (job.piece and (starts[0], len(starts)) != (job.piece.start, job.piece.run_h)):
        wanted = (
            _(
                "the run should have {run_h:,} from {start:%Y-%m-%d %H:%M}",
                run_h=job.piece.run_h,
                start=job.piece.start,
            )
            if job.piece
            else _("the run should have some")
        )
        raise RunFailed(
            _(
                "{name} has {count:,} hours, but {wanted}. Check that the weather covers the template's period.",
                name=path.name,
                count=len(starts),
                wanted=wanted,
            )
        )
    return {"file": path.name, "first_hour": starts[0].isoformat(), "hours": len(starts)}


def _refuse_changed_inputs(job: Job) -> None:
    """Fail if an input has changed, since the result would be kept under the key of other inputs."""
    for one in (*job.inputs.values(), job.calpuff):
        if not one.is_unchanged():
            raise RunFailed(
                _(
                    "{path} has changed since the start, or is missing on this machine. Run again.",
                    path=one.path,
                )
            )
