"""Runs one job after another, so that models, fonts and compiled code are loaded once."""

import gc
import importlib
import marshal
import os
import resource
import signal
import socket
import tempfile
import threading
from contextlib import suppress
from typing import NoReturn

from vectorsweep._launch.client import BEGUN, JOB

_MOST_KIB = 450 * 2**10
"""A worker retires once it has been this large, and after any failure."""


def _follow(client: socket.socket, done: threading.Event) -> None:
    """Snakemake knows only the client, so whatever ends that one ends the job."""
    with suppress(OSError):
        client.recv(1)
    if not done.is_set():
        os.kill(os.getpid(), signal.SIGKILL)


def _adopt(client: socket.socket) -> list[str]:
    """Take on the client's output, folder and environment. Returns its arguments."""
    for number, stream in enumerate(socket.recv_fds(client, 1, 2)[1], 1):
        os.dup2(stream, number)
        os.close(stream)
    size = int.from_bytes(client.recv(8, socket.MSG_WAITALL))
    arguments, folder, environment = marshal.loads(client.recv(size, socket.MSG_WAITALL))
    os.chdir(folder)
    os.environ.clear()
    os.environ.update(environment)
    tempfile.tempdir = None
    return list(arguments)


def _run(client: socket.socket, server: socket.socket) -> bool:
    """Returns whether to carry on."""
    arguments, done = _adopt(client), threading.Event()
    signal.signal(signal.SIGINT, signal.default_int_handler)
    client.sendall(BEGUN)
    (follower := threading.Thread(target=_follow, args=[client, done], daemon=True)).start()
    status = importlib.import_module(JOB).main(*arguments)
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    for number in (1, 2):
        os.dup2(0, number)
    done.set()
    client.sendall(bytes([status]))
    if status or resource.getrusage(resource.RUSAGE_SELF).ru_maxrss > _MOST_KIB:
        return False
    server.sendall(b".")
    follower.join()
    gc.collect(1)
    return True


def serve(server: socket.socket) -> NoReturn:
    try:
        signal.signal(signal.SIGTERM, signal.SIG_DFL)
        os.dup2(os.open(os.devnull, os.O_RDWR), 0)
        while handed := socket.recv_fds(server, 1, 1)[1]:
            with socket.socket(fileno=handed[0]) as client:
                if not _run(client, server):
                    break
    finally:
        os._exit(0)
