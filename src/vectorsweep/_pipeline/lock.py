"""One run at a time for each study's results.

The system releases its lock when the holder dies, so a killed run leaves nothing to unlock.
Where a file system has no such locks, a file that names its holder stands in.
"""

import atexit
import errno
import fcntl
import os
import socket
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from vectorsweep._errors import InputError
from vectorsweep._pipeline.layout import Layout


def hold(layout: Layout) -> list[str]:
    """Until this process ends. Returns any warning."""
    atexit.register((stack := ExitStack()).close)
    return _hold(layout, stack)


@contextmanager
def held(layout: Layout) -> Iterator[None]:
    with ExitStack() as stack:
        _hold(layout, stack)
        yield


def _hold(layout: Layout, stack: ExitStack) -> list[str]:
    path, busy = layout.work("lock"), f"Another snakemake is at work in {layout.root}"
    path.parent.mkdir(parents=True, exist_ok=True)
    descriptor = os.open(path, os.O_WRONLY | os.O_CREAT, 0o666)
    stack.callback(os.close, descriptor)
    try:
        fcntl.lockf(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError as error:
        if error.errno in (errno.EACCES, errno.EAGAIN):
            raise InputError(
                f"{busy}. Wait for it, or choose another folder with `--config results=`."
            ) from None
        _hold_by_name(stand_in := layout.work("holder"), busy)
        stack.callback(stand_in.unlink, missing_ok=True)
        return [
            f"The file system of {layout.root} has no locks, so the file {stand_in} guards it. "
            "If this run is killed, a run on another machine must delete that file first."
        ]
    return []


def _hold_by_name(path: Path, busy: str) -> None:
    with suppress(FileNotFoundError, ValueError, PermissionError):
        host, process = path.read_text().split()
        try:
            if host == socket.gethostname():
                os.kill(int(process), 0)
        except ProcessLookupError:
            path.unlink()
    try:
        with path.open("x") as stream:
            stream.write(f"{socket.gethostname()} {os.getpid()}")
    except FileExistsError:
        raise InputError(
            f"{busy} (machine and process: {path.read_text()}). Wait for it or, if it has ended, "
            f"delete {path}."
        ) from None
