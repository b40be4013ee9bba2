"""The command of every rule. It has the server run the job or, with none in reach, becomes it.

It is run as a script with no site packages, so it imports next to nothing.
"""

import marshal
import os
import signal
import socket
import sys

ADDRESS, JOB = "VECTORSWEEP_SERVER", "vectorsweep._pipeline.main"
BEGUN = b"+"


def _served(arguments: list[str]) -> int | None:
    """The job's status, or None if the server did not begin it."""
    with socket.socket(socket.AF_UNIX) as server:
        try:
            server.connect(os.environ[ADDRESS])
            socket.send_fds(server, [BEGUN], [1, 2])
            request = marshal.dumps((arguments, os.getcwd(), dict(os.environ)))  # noqa: PTH109
            server.sendall(len(request).to_bytes(8) + request)
            if server.recv(1) != BEGUN:
                return None
        except (KeyError, OSError):
            return None
        signal.signal(signal.SIGINT, signal.SIG_IGN)  # the job gets it too, and says why it ends
        return (server.recv(1) or [128 + signal.SIGKILL])[0]


if __name__ == "__main__":
    if (status := _served(sys.argv[1:])) is not None:
        sys.exit(status)
    os.execv(sys.executable, [sys.executable, "-P", "-m", JOB, *sys.argv[1:]])
