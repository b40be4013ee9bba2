"""Imports each library once, and forks a process for each job. It ends when its input closes."""

import gc
import importlib
import logging
import marshal
import os
import select
import signal
import socket
import sys
import tempfile
import threading
from contextlib import suppress
from typing import NoReturn

from vectorsweep._launch.client import BEGUN, JOB

_AHEAD = [JOB, "pandas", "vectorsweep._pipeline.figures", "vectorsweep._pipeline.reporting"]
"""Imported while there is nothing else to do."""


def _follow(client: socket.socket) -> None:
    """Snakemake knows only the client, so whatever ends that one ends the job."""
    with suppress(OSError):
        client.recv(1)
    os.kill(os.getpid(), signal.SIGKILL)


def _work(
    client: socket.socket,
    streams: list[int],
    arguments: list[str],
    folder: str,
    given: dict[str, str],
) -> NoReturn:
    status = 1
    try:
        for number, stream in enumerate(streams, 1):
            os.dup2(stream, number)
        os.chdir(folder)
        os.environ.clear()
        os.environ.update(given)
        tempfile.tempdir = None
        signal.signal(signal.SIGINT, signal.default_int_handler)
        client.sendall(BEGUN)
        threading.Thread(target=_follow, args=[client], daemon=True).start()
        status = importlib.import_module(JOB).main(*arguments)
    finally:
        with suppress(OSError):
            logging.shutdown()
            client.sendall(bytes([status]))
        os._exit(status)


def _begin(listener: socket.socket) -> None:
    with listener.accept()[0] as client:
        streams = socket.recv_fds(client, 1, 2)[1]
        try:
            size = int.from_bytes(client.recv(8, socket.MSG_WAITALL))
            arguments, folder, given = marshal.loads(client.recv(size, socket.MSG_WAITALL))
            importlib.import_module(JOB).warm(*arguments[1:])
            gc.freeze()
            if not os.fork():
                listener.close()
                _work(client, streams, arguments, folder, given)
        finally:
            for stream in streams:
                os.close(stream)


def serve(listener: socket.socket) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    gc.set_threshold(200_000)
    while True:
        ready = select.select([listener, sys.stdin], [], [], 0 if _AHEAD else 0.2)[0]
        with suppress(ChildProcessError):
            while os.waitpid(-1, os.WNOHANG)[0]:
                pass
        if sys.stdin in ready:
            return
        with suppress(Exception):  # the client then runs the job itself, and reports any fault
            if ready:
                _begin(listener)
            elif _AHEAD:
                importlib.import_module(_AHEAD.pop(0))


if __name__ == "__main__":
    serve(socket.socket(fileno=int(sys.argv[1])))
