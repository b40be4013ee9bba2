"""Imports the libraries once, and forks as many workers as there are jobs at a time."""

import gc
import importlib
import os
import select
import shutil
import signal
import socket
import sys
from contextlib import suppress
from pathlib import Path
from typing import NoReturn

from vectorsweep._launch import worker
from vectorsweep._launch.client import JOB

_AHEAD = [JOB, "pandas", "vectorsweep._pipeline.figures"]
"""Imported while there is nothing else to do."""


class Server:
    def __init__(self, listener: socket.socket) -> None:
        self._listener, self._idle = listener, list[socket.socket]()
        self._workers: dict[socket.socket, int] = {}
        self._early: set[socket.socket] = set()
        """Those forked before the imports were done. They retire once a new one would be warmer."""

    def _fork(self, client: socket.socket) -> socket.socket:
        importlib.import_module(JOB)
        ours, theirs = socket.socketpair()
        gc.freeze()
        if not (process := os.fork()):
            for inherited in (self._listener, client, ours, *self._workers):
                inherited.close()
            worker.serve(theirs)
        theirs.close()
        self._workers[ours] = process
        self._early |= {ours} if _AHEAD else set()
        return ours

    def _hand_over(self) -> None:
        for line in () if _AHEAD else self._early.intersection(self._idle):
            self._idle.remove(line)
            line.shutdown(socket.SHUT_WR)
        with self._listener.accept()[0] as client:
            chosen = self._idle.pop() if self._idle else self._fork(client)
            socket.send_fds(chosen, [b"."], [client.fileno()])

    def _hear(self, line: socket.socket) -> None:
        with suppress(OSError):
            if line.recv(1):
                return self._idle.append(line)
        self._idle = [other for other in self._idle if other is not line]
        line.close()
        os.waitpid(self._workers.pop(line), 0)

    def end(self, *_: object) -> NoReturn:
        """A worker that is busy ends with its job."""
        for line in self._workers:
            line.close()
        for line in self._idle:
            with suppress(OSError):
                os.waitpid(self._workers[line], 0)
        os._exit(0)

    def serve(self) -> NoReturn:
        """Until Snakemake ends it, or dies."""
        while True:
            watched = [self._listener, sys.stdin, *self._workers]
            ready = select.select(watched, [], [], 0 if _AHEAD else None)[0]
            if sys.stdin in ready:  # Snakemake was killed, and could not clear up
                shutil.rmtree(Path(self._listener.getsockname()).parent, ignore_errors=True)
                self.end()
            for line in self._workers.keys() & set(ready):
                self._hear(line)
            with suppress(Exception):  # the client then runs the job itself, and reports any fault
                if self._listener in ready:
                    self._hand_over()
                elif _AHEAD:
                    importlib.import_module(_AHEAD.pop(0))


if __name__ == "__main__":
    server = Server(socket.socket(fileno=int(sys.argv[1])))
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, server.end)
    gc.set_threshold(200_000)
    server.serve()
