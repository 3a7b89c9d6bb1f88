"""Many clients that poll a daemon, cheaply enough to share its processors in a benchmark."""

import re
import socket
import threading
import time
from collections.abc import Callable

from service.harness import Daemon


def fetch(client: socket.socket, path: str) -> bool:
    """Reads a whole answer, as a browser would ask for it, and says whether it was a success."""
    client.sendall(
        f"GET {path} HTTP/1.1\r\nHost: localhost\r\nAccept-Encoding: gzip\r\n\r\n".encode()
    )
    answer = client.recv(1 << 16)
    head = re.match(rb"HTTP/1.1 (\d+).*?Content-Length: (\d+).*?\r\n\r\n", answer, re.DOTALL)
    if not head:
        return False
    missing = head.end() + int(head[2]) - len(answer)
    while missing > 0 and (part := client.recv(missing)):
        missing -= len(part)
    return head[1] == b"200" and missing == 0


class Pollers:
    """While entered, each client asks for path() once a second on a connection of its own."""

    def __init__(self, daemon: Daemon, clients: int, path: Callable[[], str]) -> None:
        self.daemon, self.clients, self.path = daemon, clients, path
        self.requests = self.failures = 0
        self.stopping = threading.Event()
        self.thread = threading.Thread(target=self.poll)

    def __enter__(self) -> "Pollers":
        self.connections = [self.daemon.connect() for _ in range(self.clients)]
        self.thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        self.stopping.set()
        self.thread.join()
        for connection in self.connections:
            connection.close()

    def poll(self) -> None:
        start = time.monotonic()
        while not self.stopping.is_set():
            try:
                succeeded = fetch(self.connections[self.requests % self.clients], self.path())
            except OSError:
                succeeded = False
            self.requests += 1
            self.failures += not succeeded
            time.sleep(max(0.0, start + self.requests / self.clients - time.monotonic()))
