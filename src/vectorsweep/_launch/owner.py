"""Snakemake's side: the server lives as long as the run that started it."""

import atexit
import gc
import os
import shlex
import shutil
import socket
import subprocess
import sys
import tempfile
import threading
from contextlib import suppress
from pathlib import Path

from vectorsweep._launch import client

_PLAIN = Path(sys.executable).with_name("python")
_PYTHON = str(_PLAIN) if _PLAIN.exists() and _PLAIN.samefile(sys.executable) else sys.executable
"""By one name however Snakemake was started, since it reruns a rule whose command changes."""
COMMAND = shlex.join([_PYTHON, "-I", "-S", client.__file__])
_KEEP_MEMORY = {"MALLOC_MMAP_THRESHOLD_": str(2**24), "MALLOC_TRIM_THRESHOLD_": str(2**26)}
"""Or each large array is handed back to the system, and its successor is paged in anew."""
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")


def provide(*, wanted: bool) -> None:
    """A job on a cluster must not reach its parent's server. Only Linux forks safely."""
    os.environ.pop(client.ADDRESS, None)
    atexit.register(gc.freeze)
    gc.set_threshold(100_000)  # the default spends a fifth of planning on looking for garbage
    if not wanted or sys.platform != "linux":
        return
    with suppress(OSError), socket.socket(socket.AF_UNIX) as listener:
        folder = tempfile.mkdtemp(prefix="vectorsweep-")  # which only this user can enter
        atexit.register(shutil.rmtree, folder, ignore_errors=True)
        listener.bind(address := str(Path(folder, "jobs")))
        listener.listen(1024)
        server = subprocess.Popen(
            [sys.executable, "-P", "-m", f"{__package__}.server", str(listener.fileno())],
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            pass_fds=[listener.fileno()],
            env=_KEEP_MEMORY | os.environ | _ONE_THREAD,
        )
        atexit.register(server.wait)
        atexit.register(server.terminate)
        os.environ[client.ADDRESS] = address


def hasten_exit() -> None:
    """Python would wait up to a second for the scheduler's spent timers."""
    for thread in threading.enumerate():
        if isinstance(thread, threading.Timer) and "JobScheduler" in repr(thread.function):
            thread.cancel()
