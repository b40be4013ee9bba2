"""The command that every rule runs: one job of one study, with its messages copied to a log."""

import errno
import gc
import logging
import os
import resource
import sys
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from vectorsweep._code import notice_edits
from vectorsweep._errors import InputError
from vectorsweep._files import write_atomic
from vectorsweep._pipeline import pieces
from vectorsweep._pipeline.batches import count_pieces
from vectorsweep._pipeline.job import Running
from vectorsweep._pipeline.layout import Layout
from vectorsweep._pipeline.progress import BRIEF
from vectorsweep._pipeline.steps import STEPS, code_of

_log = logging.getLogger("vectorsweep")
_KILLED = (
    "the job ended before it could say why, so it was killed or ran out of memory or time. Run "
    "again, with more of those if need be (--set-resources); finished work is kept."
)


def work(layout: Layout, name: str, part: str = "", *arguments: str) -> None:
    """A step's job; or a `part` of it: `shard`, `piece` or a function of its package."""
    job = Running(layout, STEPS[name])
    if code_of(job.step) != job.ticket.code:
        raise InputError(
            "vectorsweep or one of its libraries has changed since the run began, or differs on "
            "this machine. Use one environment, and run snakemake again."
        )
    if job.ticket.each and part in ("", "shard"):
        from vectorsweep._pipeline import places

        (places.shard if part else places.gather)(job, *map(int, arguments))
    elif part == "shard":
        job.batch.shard(*map(int, arguments))
    elif part == "piece":
        pieces.Piece(job, *map(int, arguments)).made()
    elif part:
        replace(job.step.job, name=part)(job, *arguments)
    elif job.step.join and (count := count_pieces(job.points)):
        pieces.gather(job, count)
    else:
        job.finish(job.step.job(job))


def _processor_seconds() -> float:
    return sum(resource.getrusage(resource.RUSAGE_SELF)[:2])


def main(log: str, *arguments: str) -> int:
    """It may be called again in the same process."""
    try:
        return _logged(log, *arguments)
    finally:
        for handler in list(_log.handlers):
            _log.removeHandler(handler)
            with suppress(OSError):
                handler.close()


def _logged(log: str, *arguments: str) -> int:
    """The cause of a failure is left where the run's last lines will find it."""
    layout = Layout(Path(log).parents[1])  # as Layout.log places it
    failure, before = layout.failure(Path(log).stem), _processor_seconds()
    logging.raiseExceptions = False  # a log on a full disk must not hide the real message
    terminal = logging.StreamHandler()
    terminal.setLevel(logging.WARNING if BRIEF in os.environ else logging.INFO)
    _log.setLevel(logging.DEBUG)
    _log.addHandler(terminal)
    try:
        write_atomic(failure, _KILLED)
        _log.addHandler(logging.FileHandler(log, "w", encoding="utf-8"))
        notice_edits()
        work(layout, *arguments)
    except InputError as error:
        cause = str(error)
    except OSError as error:
        full = error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
        remedy = "The disk is full: make room" if full else "Put that right"
        cause = f"{error}. {remedy} and run again; finished work is kept."
    except MemoryError:
        cause = "out of memory. Give the job more, or make the study smaller, and run again."
    except KeyboardInterrupt:
        cause = "interrupted; finished work is kept."
    except Exception as error:
        _log.debug("The traceback:", exc_info=True)
        cause = (
            f"{type(error).__name__}: {error}. This is a fault in vectorsweep. Please report it, "
            "with the study file and the log."
        )
    else:
        failure.unlink(missing_ok=True)
        largest = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
        memory = largest / (2**20 if sys.platform == "darwin" else 2**10)
        _log.debug("Used %.1f s of processor and %.0f MiB.", _processor_seconds() - before, memory)
        return 0
    _log.error("Error in the study %s: %s", layout.root.name, cause)
    with suppress(OSError), failure.open("r+", encoding="utf-8") as stream:  # needs no new room
        stream.write(cause)
        stream.truncate()
    return 1


if __name__ == "__main__":
    gc.set_threshold(200_000)  # the default spends a tenth of a short job on looking for garbage
    status = main(*sys.argv[1:])
    gc.freeze()
    sys.exit(status)
