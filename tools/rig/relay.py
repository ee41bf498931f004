"""A relay on loopback between the station and a server, at which the network can be made to fail."""

import contextlib
import socket
import threading
from typing import Literal

from tools.rig.servers import LOOPBACK

Fault = Literal["down", "hang", "cut"]


class Relay:
    def __init__(self, server_port: int) -> None:
        self.fault: Fault | None = None
        """`down` closes every connection, `hang` holds back all bytes, and `cut` closes each after `cut_after`."""
        self.cut_after = 0
        """Bytes that a connection may carry towards the server. The last of them arrive, but no answer does."""
        self.cuts = 0
        self._server_port = server_port
        self._listener = socket.create_server((LOOPBACK, 0))
        self.port: int = self._listener.getsockname()[1]
        threading.Thread(target=self._accept, daemon=True).start()

    def close(self) -> None:
        self._listener.shutdown(socket.SHUT_RDWR)
        self._listener.close()

    def _accept(self) -> None:
        with contextlib.suppress(OSError):
            while True:
                threading.Thread(target=self._relay, args=self._listener.accept()[:1], daemon=True).start()

    def _relay(self, client: socket.socket) -> None:
        with contextlib.suppress(OSError), client, socket.create_connection((LOOPBACK, self._server_port)) as server:
            for end in (client, server):
                end.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            answers = threading.Thread(target=self._carry, args=(server, client, False), daemon=True)
            answers.start()
            self._carry(client, server, True)
            answers.join()

    def _carry(self, source: socket.socket, target: socket.socket, to_server: bool) -> None:
        carried, swallowing = 0, False
        with contextlib.suppress(OSError):
            while (data := source.recv(1 << 16)) and self.fault != "down":
                swallowing = swallowing or self.fault == "hang"
                if self.fault == "cut" and to_server and carried + len(data) >= self.cut_after:
                    source.shutdown(socket.SHUT_RDWR)
                    target.sendall(data[: max(0, self.cut_after - carried)])
                    self.cuts += 1
                    break
                if not swallowing:
                    target.sendall(data)
                carried += len(data)
        for end in (source, target):
            with contextlib.suppress(OSError):
                end.shutdown(socket.SHUT_RDWR)
