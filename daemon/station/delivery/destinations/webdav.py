"""A folder on a WebDAV server, such as Nextcloud's."""

import contextlib
from collections.abc import Iterator
from pathlib import Path, PurePosixPath
from typing import Any
from urllib.parse import quote, unquote, urlsplit

import httpx
from webdav4.client import Client, ResourceAlreadyExists, ResourceNotFound

from scanwright.daemon.station.delivery.destinations.destination import UnavailableError
from scanwright.daemon.station.delivery.destinations.http import failure_of
from scanwright.daemon.station.delivery.destinations.remote_folder import RemoteFolder

_EXPECTED = {("MOVE", 412), ("MOVE", 404), ("MKCOL", 405), ("PROPFIND", 404), ("DELETE", 404)}
"""These answers are no failures: the name is taken, the folder is there, the file is not."""


class WebDav(RemoteFolder):
    @contextlib.contextmanager
    def files(self, secret: str) -> Iterator["_Files"]:
        parts = urlsplit(self.settings.url)
        client = Client(
            f"{parts.scheme}://{parts.netloc}",
            auth=(self.settings.user, secret) if self.settings.user else None,
            retry=False,
            verify=self.tls_context,
            timeout=self.settings.timeout,
            event_hooks={"response": [_check_answer]},
        )
        with client.http:
            yield _Files(client, PurePosixPath(unquote(parts.path) or "/"))


def _check_answer(response: httpx.Response) -> None:
    if not response.is_success and (response.request.method, response.status_code) not in _EXPECTED:
        response.read()
        raise failure_of(response, "password")
    if response.request.method == "PROPFIND" and response.status_code == httpx.codes.OK:
        raise UnavailableError("it does not speak WebDAV there", "check the path in `url`")


class _Files:
    def __init__(self, client: Client, base: PurePosixPath) -> None:
        self.base, self._client = base, client

    def size(self, path: PurePosixPath) -> int | None:
        properties = self._properties(_quoted(path))
        return None if properties is None else properties.content_length or 0

    def has_folder(self, path: PurePosixPath) -> bool:
        try:
            self._client.request("PROPFIND", _quoted(path), add_trailing_slash=path.name != "", headers={"Depth": "0"})
        except ResourceNotFound:
            return False
        return True

    def make_folders(self, path: PurePosixPath) -> None:
        if path.name and not self.has_folder(path):
            self.make_folders(path.parent)
            with contextlib.suppress(ResourceAlreadyExists):
                self._client.mkdir(_quoted(path))

    def upload(self, source: Path, path: PurePosixPath) -> None:
        with source.open("rb") as file:
            self._client.upload_fileobj(file, _quoted(path), overwrite=True, size=source.stat().st_size)
        if self.size(path) != source.stat().st_size:
            raise UnavailableError("a file did not arrive whole", "check the server and any proxy before it")

    def rename(self, source: PurePosixPath, target: PurePosixPath) -> bool:
        try:
            self._client.move(_quoted(source), _quoted(target), overwrite=False)
        except ResourceAlreadyExists:
            return False
        except ResourceNotFound:
            raise FileNotFoundError from None
        return True

    def delete(self, path: PurePosixPath) -> None:
        with contextlib.suppress(ResourceNotFound):
            self._client.remove(_quoted(path))

    def _properties(self, path: str) -> Any:
        try:
            responses = self._client.propfind(path, headers={"Depth": "0"}).responses
        except ResourceNotFound:
            return None
        response = next(iter(responses.values()))
        return None if response.status_code == httpx.codes.NOT_FOUND else response.properties


def _quoted(path: PurePosixPath) -> str:
    """Quote a path. The library would take a title's `%41` or `#` for parts of the URL."""
    return quote(str(path), errors="replace")
