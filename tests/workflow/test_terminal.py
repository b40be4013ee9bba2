"""What a run prints, and the processes behind it."""

import os
import pty
import re
import signal
import subprocess
import time

import psutil
import pytest

from vectorsweep._pipeline.forecast import Forecast, Task

STUDY = "model: sir\ndays: 100\nscenarios: {a: {}}\nfigures: {dpi: 50}\n"
LONG = "model: ross\nparameters: {I0: 500}\nstochastic: {runs: 100000, leap: 0}\n"


def test_few_plain_lines_and_a_change_redraws_only_what_it_touches(workflow):
    said = workflow.write(STUDY + "phase_portrait: {axes: [S, I], starts: [{I0: 5}]}\n").run()
    assert len(said.splitlines()) < 16
    assert not re.search("[\r\x1b]|jobid", said)
    for old, new, rules in (
        ("days:", "title: New\ndays:", ["manifest", "report"]),
        ("a: {}", "a: {}, b: {I0: 9}", ["figures", "gallery", "manifest", "report", "scenarios"]),
    ):
        said = workflow.write(workflow.study.read_text().replace(old, new)).run(flags=["-p"])
        assert sorted(re.findall(r"Finished jobid: \d+ \(Rule: (?!all)(\w+)", said)) == rules


def test_a_terminal_gets_one_line_that_is_rewritten(workflow):
    ours, theirs = pty.openpty()
    command, environment = workflow.write(STUDY).command(), os.environ | {"TERM": "xterm"}
    with subprocess.Popen(command, stdout=theirs, stderr=theirs, env=environment) as run:
        os.close(theirs)
        said = b""
        with pytest.raises(OSError):  # at the end of the output
            while True:
                said += os.read(ours, 4096)
    os.close(ours)
    assert run.returncode == 0
    assert re.search(rb"\r\x1b\[K\d+ of \d+ jobs, about \d+ s left[^\n]*\r\r", said)


@pytest.mark.parametrize("victim", ["client.py", "_launch.server"])
def test_a_killed_job_is_named_last_and_no_process_is_left(workflow, victim):
    command = workflow.write(LONG).command("stochastic.parquet", cores=1)
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as run:
        while not list(workflow.results.glob("logs/stochastic-*")):
            assert run.poll() is None
            time.sleep(0.05)
        family = psutil.Process(run.pid).children(recursive=True)
        chosen = [x for x in family if victim in " ".join(x.cmdline()) and not x.children()]
        chosen[-1].send_signal(signal.SIGKILL)
        said = run.communicate(timeout=60)[1]
    assert run.returncode
    assert "killed or ran out of memory" in said.splitlines()[-1]
    assert len(said.splitlines()) < 12
    left = psutil.wait_procs(family, 10)[1]
    assert all(x.status() == psutil.STATUS_ZOMBIE for x in left)


def test_the_time_left_learns_from_finished_jobs():
    forecast = Forecast({n: Task(("s", "shards"), 1.0) for n in range(10)}, 2, 0.0)
    assert forecast.left(0) == 5
    for job in (0, 1):
        forecast.start(job, 0)
        forecast.finish(job, 30)
    assert forecast.left(30) == 120
