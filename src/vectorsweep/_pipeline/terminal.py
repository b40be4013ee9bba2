"""Progress in a few lines, in place of Snakemake's account of each job. Its log keeps that."""

import logging
import os
import shutil
import threading
import time
from collections.abc import Callable, Hashable
from typing import Any, TextIO

from vectorsweep._launch.owner import COMMAND
from vectorsweep._pipeline.forecast import Forecast, Task
from vectorsweep._pipeline.progress import BRIEF, clock

_FIRST_LINE, _LONGEST_SILENCE = 5.0, 600.0
_ECHOES = (
    "Exiting because a job execution failed",
    "Removing output files of failed job",
    "At least one job did not complete successfully",
)
"""What Snakemake adds to a failure, whose cause the last lines give."""
_PASSED = ("Nothing to be done", "Terminating", "Will exit", "Trying to restart")


def is_wanted(workflow: Any) -> bool:
    """Any flag about output leaves it to Snakemake."""
    asked = workflow.output_settings
    flags = asked.dryrun, asked.verbose, asked.printshellcmds, asked.quiet, asked.show_failed_logs
    return workflow.is_main_process and not any(flags) and not asked.debug_dag


def attach(workflow: Any, task: Callable[[Any], Task]) -> None:
    os.environ.pop(BRIEF, None)
    for handler in logging.getLogger("snakemake.logging").handlers:
        if handler.name == "DefaultStreamHandler" and is_wanted(workflow):
            assert isinstance(handler, logging.StreamHandler)
            handler.addFilter(Terminal(workflow, task, handler.stream).passes)
            os.environ[BRIEF] = "1"


class Terminal:
    def __init__(self, workflow: Any, task: Callable[[Any], Task], stream: TextIO) -> None:
        self._workflow, self._task, self._stream = workflow, task, stream
        self._live = stream.isatty() and os.environ.get("TERM") != "dumb"
        self._lock, self._ended = threading.RLock(), threading.Event()
        self._forecast: Forecast | None = None
        self._executing, self._failed, self._spoke = False, False, 0.0

    def passes(self, record: logging.LogRecord) -> bool:
        """Sees each of Snakemake's messages, and says whether it is shown."""
        event, text = str(getattr(record, "event", None) or ""), str(record.msg)
        self._executing |= event == "workflow_started"
        if not self._executing:
            return True
        with self._lock:
            self._note(event, vars(record))
            if text.startswith("Complete log"):
                self._end()
            if record.levelno < logging.WARNING:
                shown = text.startswith(_PASSED)
            elif COMMAND in text + str(getattr(record, "shellcmd", "")):
                self._failed, shown = True, not self._workflow.local_exec
            else:
                shown = not (self._failed and any(echo in text for echo in _ECHOES))
            if shown and self._live:
                self._write("")
            return shown

    def _note(self, event: str, details: dict[str, Any]) -> None:
        now, workflow = time.monotonic(), self._workflow
        if event == "run_info" and not self._forecast:
            jobs = workflow.dag.needrun_jobs()
            tasks: dict[Hashable, Task] = {workflow.dag.jobid(x): self._task(x) for x in jobs}
            slots = workflow.cores if workflow.local_exec else workflow.nodes
            self._forecast = Forecast(tasks, slots or 1, now)
            self._line(f"Jobs to run: {len(tasks):,}. Add -p for Snakemake's account of each.")
            threading.Thread(target=self._tick, daemon=True).start()
        elif self._forecast and event == "job_info":
            self._forecast.start(details["jobid"], now)
        elif self._forecast and event == "job_finished":
            self._forecast.finish(details["job_id"], now)

    def _tick(self) -> None:
        while not self._ended.wait(0.5):
            with self._lock:
                assert self._forecast
                spent = time.monotonic() - self._forecast.began
                pause = min(max(_FIRST_LINE, self._spoke / 2), _LONGEST_SILENCE)
                if self._ended.is_set():
                    return
                if self._live:
                    self._write(self._state(self._forecast))
                elif spent > self._spoke + pause:
                    self._line(self._state(self._forecast))
                    self._spoke = spent

    def _state(self, forecast: Forecast) -> str:
        left = max(1, forecast.left(time.monotonic()))
        doing = dict.fromkeys(" ".join(forecast.tasks[x].kind).strip() for x in forecast.running)
        text = f"{len(forecast.taken):,} of {len(forecast.tasks):,} jobs, about {clock(left)} left"
        return f"{text}: {', '.join(list(doing)[:3])}" if doing else text

    def _end(self) -> None:
        self._ended.set()
        if forecast := self._forecast:
            spent = clock(time.monotonic() - forecast.began)
            self._line(f"{len(forecast.taken):,} of {len(forecast.tasks):,} jobs done in {spent}.")

    def _write(self, status: str) -> None:
        """Over the present line, with the cursor left at its start for whoever writes next."""
        width = shutil.get_terminal_size().columns - 1
        print(f"\r\x1b[K{status[:width]}\r", end="", file=self._stream, flush=True)

    def _line(self, text: str) -> None:
        print("\r\x1b[K" * self._live + text, file=self._stream, flush=True)
