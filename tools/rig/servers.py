"""Real servers on loopback for the station to deliver to: WebDAV and SMTP behind a private authority, and SFTP."""

import logging
import os
import socket
import ssl
import subprocess
import threading
from collections.abc import Callable, Iterable
from email import message_from_bytes, policy
from email.message import EmailMessage
from pathlib import Path
from typing import Any

import trustme
from aiosmtpd.controller import Controller
from aiosmtpd.smtp import AuthResult
from cheroot import wsgi
from cheroot.ssl.builtin import BuiltinSSLAdapter
from cryptography.hazmat.primitives import serialization
from cryptography.hazmat.primitives.asymmetric import ec
from wsgidav.wsgidav_app import WsgiDAVApp

from tools.rig.scanner import wait_for

LOOPBACK = "127.0.0.1"
USER = "station"
WsgiApp = Callable[[dict[str, Any], Callable[..., Any]], Iterable[bytes]]


def free_port() -> int:
    with socket.create_server((LOOPBACK, 0)) as probe:
        return probe.getsockname()[1]


def secret_file(path: Path, secret: str) -> str:
    path.write_text(f"{secret}\n")
    return str(path)


class Authority:
    def __init__(self, folder: Path) -> None:
        authority = trustme.CA()
        self.file, self.server_file = folder / "authority.pem", folder / "server.pem"
        authority.cert_pem.write_to_path(str(self.file))
        authority.issue_cert(LOOPBACK).private_key_and_cert_chain_pem.write_to_path(str(self.server_file))

    def server_context(self) -> ssl.SSLContext:
        context = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
        context.load_cert_chain(self.server_file)
        return context


class WebServer:
    """Serves a WSGI application. `before` may answer a request in its place, with a status and headers."""

    def __init__(self, application: WsgiApp, authority: Authority | None = None) -> None:
        self.before: Callable[[dict[str, Any]], tuple[str, list[tuple[str, str]]] | None] = lambda _: None
        self._application = application
        self._server = wsgi.Server((LOOPBACK, 0), self._serve, shutdown_timeout=1)
        self._server.error_log = lambda *_, **__: None  # type: ignore[method-assign]
        if authority:
            self._server.ssl_adapter = BuiltinSSLAdapter(str(authority.server_file), str(authority.server_file))
        self._server.prepare()
        self.port: int = self._server.socket.getsockname()[1]
        threading.Thread(target=self._server.serve, daemon=True).start()

    def _serve(self, request: dict[str, Any], respond: Callable[..., Any]) -> Iterable[bytes]:
        if answer := self.before(request):
            request["wsgi.input"].read()
            respond(*answer)
            return []
        return self._application(request, respond)

    def close(self) -> None:
        self._server.stop()


class WebDavServer(WebServer):
    PASSWORD = "dav-sésame-7141"

    def __init__(self, folder: Path, authority: Authority) -> None:
        self.root = folder / "webdav"
        self.root.mkdir()
        settings = {
            "provider_mapping": {"/dav": str(self.root)},
            "simple_dc": {"user_mapping": {"*": {USER: {"password": self.PASSWORD}}}},
            "http_authenticator": {"accept_digest": False, "default_to_digest": False},
            "logging": {"enable": False},
        }
        logging.getLogger("wsgidav").setLevel(logging.CRITICAL)
        super().__init__(WsgiDAVApp(settings), authority)
        self._login = {"user": USER, "password_file": secret_file(folder / "webdav.secret", self.PASSWORD)}
        self._authority = authority

    def settings(self, port: int | None = None) -> dict[str, Any]:
        url = f"https://{LOOPBACK}:{port or self.port}/dav/My%20scans"
        return {"type": "webdav", "url": url, "ca_file": str(self._authority.file), **self._login}


class MailServer:
    PASSWORD = "smtp-secret-5820"

    def __init__(self, folder: Path, authority: Authority, security: str = "starttls", most_bytes: int = 10**6) -> None:
        self.mails: list[tuple[list[str], EmailMessage]] = []
        self.refusal: Callable[[str], str | None] = lambda _: None
        """This is given each recipient, and may return an answer that refuses it."""
        self.port = free_port()
        self._settings = {"type": "mail", "host": LOOPBACK, "security": security, "ca_file": str(authority.file)}
        self._settings |= {"user": USER, "password_file": secret_file(folder / "mail.secret", self.PASSWORD)}
        logging.getLogger("mail.log").setLevel(logging.CRITICAL)
        self._controller = Controller(
            self,
            LOOPBACK,
            self.port,
            server_hostname="localhost",
            ready_timeout=60,
            ssl_context=authority.server_context() if security == "tls" else None,
            tls_context=authority.server_context() if security == "starttls" else None,
            authenticator=self._authenticate,
            auth_required=security == "starttls",
            auth_require_tls=security == "starttls",
            data_size_limit=most_bytes,
        )
        self._controller.start()

    def settings(self, port: int | None = None) -> dict[str, Any]:
        addresses = {"from": "Scan station <station@example.org>", "to": "books@example.org"}
        return {**self._settings, **addresses, "port": port or self.port}

    def _authenticate(self, *arguments: Any) -> AuthResult:
        return AuthResult(success=arguments[-1] == (USER.encode(), self.PASSWORD.encode()), handled=False)

    async def handle_RCPT(self, server: Any, session: Any, envelope: Any, address: str, options: Any) -> str:
        if refusal := self.refusal(address):
            return refusal
        envelope.rcpt_tos.append(address)
        return "250 OK"

    async def handle_DATA(self, server: Any, session: Any, envelope: Any) -> str:
        self.mails.append((envelope.rcpt_tos, message_from_bytes(envelope.content, policy=policy.default)))
        return "250 OK"

    def close(self) -> None:
        self._controller.stop()


class SftpServer:
    PASSWORD = "sftp-secret-3306"

    def __init__(self, folder: Path) -> None:
        self.root, self.port, self._folder = folder / "sftp", free_port(), folder
        self.root.mkdir()
        key, form = ec.generate_private_key(ec.SECP256R1()), serialization.PrivateFormat.TraditionalOpenSSL
        (folder / "host.key").write_bytes(
            key.private_bytes(serialization.Encoding.PEM, form, serialization.NoEncryption())
        )
        words = ["serve", "sftp", self.root, "--addr", f"{LOOPBACK}:{self.port}", "--key", folder / "host.key"]
        options = {"USER": USER, "PASS": self.PASSWORD, "CONFIG": os.devnull, "DIR_CACHE_TIME": "0s"}
        self._process = subprocess.Popen(
            ["rclone", *map(str, words), "--authorized-keys", ""],
            env=os.environ | {f"RCLONE_{name}": value for name, value in options.items()},
            stderr=subprocess.DEVNULL,
        )
        obscuring = ["rclone", "--config", os.devnull, "obscure", "-"]
        self.obscured = subprocess.check_output(obscuring, input=self.PASSWORD, text=True).strip()
        wait_for(self._listens, "the SFTP server")

    def _listens(self) -> bool:
        with socket.socket() as probe:
            return probe.connect_ex((LOOPBACK, self.port)) == 0

    def settings(self, port: int | None = None) -> dict[str, Any]:
        fields = {"type": "sftp", "host": LOOPBACK, "port": port or self.port, "user": USER, "pass": self.obscured}
        fields |= {"shell_type": "none", "disable_hashcheck": "true"}
        file = self._folder / f"rclone-{fields['port']}.conf"
        file.write_text("[nas]\n" + "".join(f"{key} = {value}\n" for key, value in fields.items()))
        return {"type": "rclone", "remote": "nas:My scans", "config_file": str(file)}

    def close(self) -> None:
        self._process.kill()
        self._process.wait()
