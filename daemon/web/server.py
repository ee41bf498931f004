"""Serving the web page from threads of the station's own process, with waitress."""

import contextlib
import logging
import socket
import threading
from typing import Any

from waitress import wasyncore
from waitress.server import create_server

from scanwright.daemon.errors import SettingsError
from scanwright.daemon.settings.exposure import web_tokens
from scanwright.daemon.settings.schema import WebSettings
from scanwright.daemon.station.station import Station
from scanwright.daemon.web.access import Access
from scanwright.daemon.web.app import create_app
from scanwright.daemon.web.bodies import LARGEST_BODY
from scanwright.daemon.web.connections import MOST_CONNECTIONS, guarded_channel

_THREADS = 8  # a download from a dead share holds one for good, and pictures of pages take a moment each
_IDLE_SECONDS = 30
_STOP_SECONDS = 2


class WebServer:
    """The server listens once it is made; a taken port is an `OSError`."""

    def __init__(self, station: Station, settings: WebSettings) -> None:
        access = Access(settings, station.events)
        app = create_app(station, access)
        self._settings, self._tokens = settings, access.tokens
        address = settings.address.strip("[]")
        family = socket.AF_INET6 if ":" in address else socket.AF_INET
        listener = socket.create_server((address, settings.port), family=family, dualstack_ipv6=address == "::")
        self.port: int = listener.getsockname()[1]
        self.url = f"http://{f'[{address}]' if ':' in address else address}:{self.port}/"
        # A page of thumbnails always queues for a moment, which is not worth a line in the journal.
        logging.getLogger("waitress.queue").setLevel(logging.ERROR)
        self._channels: dict[int, Any] = {}
        self._server: Any = create_server(
            app,
            map=self._channels,
            sockets=[listener],
            ident="scanwright",
            max_request_body_size=LARGEST_BODY,
            max_request_header_size=LARGEST_BODY,
            connection_limit=2 * MOST_CONNECTIONS,  # the others are being closed
            threads=_THREADS,
            channel_timeout=_IDLE_SECONDS,
            asyncore_use_poll=True,
        )
        self._server.channel_class = guarded_channel(access, round(settings.upload_megabytes * 1e6))
        self._thread = threading.Thread(target=self._server.run, name="web", daemon=True)
        self._thread.start()

    def serves(self, settings: WebSettings) -> bool:
        """Tell whether these are its settings, and their files still hold the same tokens."""
        with contextlib.suppress(SettingsError):
            return settings == self._settings and web_tokens(settings) == self._tokens
        return False

    def stop(self) -> None:
        """Stop serving. The port is free afterwards."""
        if not self._thread.is_alive():
            return
        self._server.task_dispatcher.shutdown(timeout=_STOP_SECONDS)
        # The sockets belong to the server's thread, whose loop ends when it has closed them all.
        self._server.trigger.pull_trigger(lambda: wasyncore.close_all(self._channels))
        self._thread.join(_STOP_SECONDS)


def start_web(station: Station, settings: WebSettings) -> WebServer:
    return WebServer(station, settings)
