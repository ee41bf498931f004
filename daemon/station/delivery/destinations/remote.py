"""What the destinations on the network share: their secret, their certificates, and naming the cause of a failure."""

import base64
import contextlib
import errno
import socket
import ssl
from collections.abc import Iterator
from functools import cached_property

from scanwright.daemon.errors import SettingsError
from scanwright.daemon.settings.destinations import DestinationSettings
from scanwright.daemon.settings.secrets import read_secret
from scanwright.daemon.station.delivery.destinations.destination import (
    Destination,
    NotYetError,
    SendError,
    Shipment,
    UnavailableError,
)
from scanwright.daemon.station.spool.stored_document import StoredDocument

_LONGEST_CAUSE = 400  # characters: a server may answer with a whole page


class Remote(Destination):
    def __init__(self, name: str, settings: DestinationSettings) -> None:
        self.name, self.settings = name, settings

    def place(self, document: StoredDocument) -> str:
        return f"`{self.name}`"

    def send(self, shipment: Shipment) -> str:
        where = self.settings.url or self.settings.remote or self.settings.host
        if shipment.progress.get("where", where) != where:  # the settings have changed, so nothing of it is there
            shipment.progress.clear()
        shipment.progress["where"] = where
        with self._explained() as secret:
            return self.transfer(shipment, secret)

    def check(self) -> str:
        """Try the destination without leaving anything there. Say what works, or raise `SendError`."""
        with self._explained() as secret:
            return self.probe(secret)

    def transfer(self, shipment: Shipment, secret: str) -> str:
        raise NotImplementedError

    def probe(self, secret: str) -> str:
        raise NotImplementedError

    @cached_property
    def tls_context(self) -> ssl.SSLContext:
        """Return a context that trusts the system's authorities, and the one in `ca_file`. Making it is slow."""
        context = ssl.create_default_context()
        try:
            if self.settings.ca_file:
                context.load_verify_locations(self.settings.ca_file)
        except OSError as error:
            cause = "it holds no certificate" if isinstance(error, ssl.SSLError) else error.strerror
            raise UnavailableError(f"{self.settings.ca_file} cannot be used ({cause})", "mend `ca_file`") from None
        return context

    @contextlib.contextmanager
    def _explained(self) -> Iterator[str]:
        """Yield the secret. Whatever fails meanwhile comes out as a `SendError` that does not hold it."""
        path, secret = self.settings.token_file or self.settings.password_file, ""
        try:
            secret = read_secret(path) if path else ""
            yield secret
        except NotYetError:
            raise
        except SettingsError as error:
            raise UnavailableError(str(error), "mend that file, or its permissions") from None
        except Exception as error:
            failure = error if isinstance(error, SendError) else _network_failure(error)
            cause = " ".join(_without(secret, self.settings.user, str(failure)).split())
            raise type(failure)(cause[:_LONGEST_CAUSE], failure.remedy) from None


def _without(secret: str, user: str, text: str) -> str:
    """Take a secret out of a message, in the forms in which it was sent. A server may quote what it was told."""
    if not secret:
        return text
    for form in (f"{user}:{secret}", f"\0{user}\0{secret}", secret):
        text = text.replace(base64.b64encode(form.encode()).decode(), "…")
    return text.replace(secret, "…")


def _network_failure(error: BaseException) -> UnavailableError:
    """Name the cause by the system's error, which libraries wrap in their own."""
    link: BaseException | None = error
    while link:
        if isinstance(link, socket.gaierror):
            return UnavailableError("its host's name is not known", "check the name, and this machine's network")
        if isinstance(link, ConnectionRefusedError):
            return UnavailableError("nothing listens on its port", "check the port, and that the server is running")
        if isinstance(link, ssl.SSLCertVerificationError):
            remedy = "use the name that is in the certificate, and name a private authority in `ca_file`"
            return UnavailableError(f"its certificate is not trusted ({link.verify_message})", remedy)
        if isinstance(link, ssl.SSLError) and link.reason in ("WRONG_VERSION_NUMBER", "RECORD_LAYER_FAILURE"):
            return UnavailableError("its port does not speak TLS", "check the port, and `https` or `security`")
        if isinstance(link, TimeoutError):
            return UnavailableError("it did not answer in time", "check the server, the port and the network")
        if isinstance(link, OSError) and link.errno in (errno.EHOSTUNREACH, errno.ENETUNREACH):
            return UnavailableError("its host cannot be reached", "check that it is switched on, and the network")
        link = link.__cause__ or link.__context__
    return UnavailableError(f"the transfer broke off ({str(error) or type(error).__name__})", "check the server")
