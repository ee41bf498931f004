"""A mail with the document's files attached.

SMTP cannot be asked what it has. If the connection breaks after the server has taken a mail and before it says so, the
mail is sent again, with the same Message-ID.
"""

import base64
import contextlib
import smtplib
from collections.abc import Iterator
from email import encoders, utils
from email.header import Header
from email.mime.base import MIMEBase
from email.mime.multipart import MIMEMultipart
from email.mime.text import MIMEText

from scanwright.daemon.errors import one_line
from scanwright.daemon.station.delivery.destinations.destination import (
    RejectedError,
    SendError,
    Shipment,
    UnavailableError,
)
from scanwright.daemon.station.delivery.destinations.remote import Remote
from scanwright.daemon.station.events.wording import counted
from scanwright.daemon.station.spool.stored_document import file_ending, media_type

PORTS = {"starttls": 587, "tls": 465, "none": 25}
MOST_BYTES = 50_000_000  # a mail is put together in memory, and hardly a server takes a larger one
_BASE64_GROWTH = 1.37
_TOO_LARGE, _NEEDS_LOGIN = 552, 530
_SMALLER = "make the document again with `compact`, or split it"


class Mail(Remote):
    def transfer(self, shipment: Shipment, secret: str) -> str:
        document, sent = shipment.document, shipment.progress.get("sent", [])
        size = _BASE64_GROWTH * sum(document.file(key).stat().st_size for key in document.record.formats)
        if recipients := [address for address in self._recipients if address not in sent]:
            with self._session(secret) as smtp:
                stated = smtp.esmtp_features.get("size", "")
                limit = min(int(stated) or MOST_BYTES, MOST_BYTES) if stated.isdecimal() else MOST_BYTES
                if size > limit:
                    raise RejectedError(f"the mail is too large: {size / 1e6:.3g} MB, of {limit / 1e6:.3g}", _SMALLER)
                refused = smtp.sendmail(self._sender, recipients, self._message(shipment))
                shipment.remember(sent=[*sent, *(address for address in recipients if address not in refused)])
                if refused:
                    raise smtplib.SMTPRecipientsRefused(refused)
        return ", ".join(self._recipients)

    def probe(self, secret: str) -> str:
        with self._session(secret) as smtp:
            code, words = smtp.mail(self._sender)
            if code != 250:
                raise smtplib.SMTPSenderRefused(code, words, self._sender)
            answers = {address: smtp.rcpt(address) for address in self._recipients}
            if refused := {address: answer for address, answer in answers.items() if answer[0] >= 300}:
                raise smtplib.SMTPRecipientsRefused(refused)
            smtp.rset()
        return f"it would take mail for {', '.join(self._recipients)}"

    @property
    def _sender(self) -> str:
        return utils.parseaddr(self.settings.from_)[1]

    @property
    def _recipients(self) -> list[str]:
        return [utils.parseaddr(address)[1] for address in self.settings.to]

    @contextlib.contextmanager
    def _session(self, secret: str) -> Iterator[smtplib.SMTP]:
        settings = self.settings
        host, port = settings.host, settings.port or PORTS[settings.security]
        own_name = self._sender.partition("@")[2]  # looking up this machine's name can take long
        try:
            if settings.security == "tls":
                smtp: smtplib.SMTP = smtplib.SMTP_SSL(
                    host, port, own_name, timeout=settings.timeout, context=self.tls_context
                )
            else:
                smtp = smtplib.SMTP(host, port, own_name, timeout=settings.timeout)
            with contextlib.closing(smtp):
                self._log_in(smtp, secret)
                yield smtp
                with contextlib.suppress(OSError):  # the mail has been taken
                    smtp.quit()
        except smtplib.SMTPRecipientsRefused as error:
            address, (code, words) = min(error.recipients.items(), key=lambda refusal: refusal[1][0])
            raise _refusal(f"it refused the recipient {address}", code, words, "check `to`") from None
        except smtplib.SMTPAuthenticationError:
            raise UnavailableError("it refused the password", "check `user`, and what is in `password_file`") from None
        except smtplib.SMTPSenderRefused as error:
            remedy = "check `from`, and the user's permission to send as that"
            raise _refusal("it refused the sender", error.smtp_code, error.smtp_error, remedy) from None
        except smtplib.SMTPDataError as error:
            raise _refusal("it refused the mail", error.smtp_code, error.smtp_error, "see the server's log") from None

    def _log_in(self, smtp: smtplib.SMTP, secret: str) -> None:
        smtp.ehlo_or_helo_if_needed()
        if self.settings.security == "starttls":
            if not smtp.has_extn("starttls"):
                raise UnavailableError("it does not offer STARTTLS, so nothing was sent", "check `port` and `security`")
            smtp.starttls(context=self.tls_context)
            smtp.ehlo_or_helo_if_needed()
        if not (user := self.settings.user):
            return
        if not smtp.has_extn("auth"):
            raise UnavailableError("it offers no login", "check `port` and `security`, or leave out `user`")
        if (user + secret).isascii():
            smtp.login(user, secret)
            return
        # smtplib logs in with ASCII only.
        code, words = smtp.docmd("AUTH", "PLAIN " + base64.b64encode(f"\0{user}\0{secret}".encode()).decode())
        if code != 235:
            raise smtplib.SMTPAuthenticationError(code, words)

    def _message(self, shipment: Shipment) -> bytes:
        """Build the mail with the older classes, which encode a header's text and never interpret it."""
        document, name = shipment.document, shipment.name().name
        message = MIMEMultipart()
        message["From"] = utils.formataddr(utils.parseaddr(self.settings.from_))
        message["To"] = ", ".join(utils.formataddr(utils.parseaddr(address)) for address in self.settings.to)
        message["Subject"] = Header(one_line(document.record.title or name), "utf-8", header_name="Subject")  # type: ignore[assignment]
        message["Date"] = utils.formatdate(localtime=True)
        message["Message-ID"] = f"<{document.id}.{self.name}@{self._sender.partition('@')[2]}>"
        message["Auto-Submitted"] = "auto-generated"
        lines = [f"{counted(document.record.pages, 'page')}, scanned on {document.created:%Y-%m-%d at %H:%M}."]
        message.attach(MIMEText("\n\n".join([*lines, *document.notes()]) + "\n", "plain", "utf-8"))
        for key in document.record.formats:
            file_name = name + file_ending(key)
            part = MIMEBase(*media_type(key).split("/"))
            part.set_payload(document.file(key).read_bytes())
            encoders.encode_base64(part)
            is_plain = file_name.isascii() and "=" not in file_name
            part.add_header(
                "Content-Disposition", "attachment", filename=file_name if is_plain else ("utf-8", "", file_name)
            )
            message.attach(part)
        return message.as_bytes(policy=message.policy.clone(linesep="\r\n"))


def _refusal(what: str, code: int, words: bytes | str, remedy: str) -> SendError:
    cause = f"{what} ({code} {words.decode(errors='replace') if isinstance(words, bytes) else words})"
    if code == _NEEDS_LOGIN:
        return UnavailableError(cause, "set `user`, `password_file` and `security`")
    if code == _TOO_LARGE:
        return RejectedError(cause, _SMALLER)
    return RejectedError(cause, remedy) if code >= 500 else UnavailableError(cause, remedy)
