"""The settings of a destination. docs/destinations.md says what each one does."""

import re
from typing import Annotated, Any, Literal, Self
from urllib.parse import urlsplit

from pydantic import BeforeValidator, Field, field_validator, model_validator

from scanwright.daemon.settings.secrets import SecretFile
from scanwright.daemon.settings.values import ONE_OR_MANY, Duration, Section, UserPath, choice

_NEEDED = {
    "paperless": ("url", "token_file"),
    "webdav": ("url",),
    "mail": ("host", "from_", "to"),
    "rclone": ("remote",),
}
_OPTIONAL = {
    "paperless": ("tags", "ca_file"),
    "webdav": ("user", "password_file", "ca_file"),
    "mail": ("port", "security", "user", "password_file", "ca_file"),
    "rclone": ("config_file", "ca_file"),
}
_ADDRESS = re.compile(r"(?:[^<>\r\n]*<)?[^\s<>@,;]+@[^\s<>@,;]+>?")
_INLINE_SECRET = re.compile(r"[:,][\w-]*(pass|password2?|secret|token|key|key_pem|sas_url)=", re.IGNORECASE)
_LONGEST_TAG = 128


def _addresses(value: Any) -> Any:
    return re.split(r"\s*[,;]\s*", value.strip()) if isinstance(value, str) and value.count("@") > 1 else value


class DestinationSettings(Section):
    type: Annotated[
        Literal["paperless", "webdav", "mail", "rclone"],
        choice(*_NEEDED, paperless_ngx="paperless", nextcloud="webdav", smtp="mail", email="mail"),
    ]
    timeout: Duration = 60
    ca_file: UserPath | None = None
    url: str = ""
    token_file: SecretFile | None = None
    tags: Annotated[tuple[Annotated[str, Field(min_length=1, max_length=_LONGEST_TAG)], ...], ONE_OR_MANY] = ()
    user: str = ""
    password_file: SecretFile | None = None
    host: str = ""
    port: int | None = Field(default=None, ge=1, le=65535)
    security: Annotated[Literal["starttls", "tls", "none"], choice("starttls", "tls", "none", ssl="tls")] = "starttls"
    from_: str = ""
    to: Annotated[tuple[str, ...], ONE_OR_MANY, BeforeValidator(_addresses)] = ()
    remote: str = ""
    config_file: SecretFile | None = None

    @field_validator("url")
    @classmethod
    def _plain_url(cls, url: str) -> str:
        """Check the URL without ever quoting it, since it may hold a password."""
        try:
            parts = urlsplit(url)
            is_sound = parts.scheme in ("http", "https") and bool(parts.hostname) and parts.port != 0
        except ValueError:
            is_sound = False
        if url and not is_sound:
            raise ValueError("write it like `https://name.example/path`")
        if url and ("@" in parts.netloc or parts.query or parts.fragment):
            raise ValueError("it must have no user, password, `?` or `#`; secrets belong in their own files")
        return url.rstrip("/")

    @field_validator("from_", "to")
    @classmethod
    def _mail_addresses(cls, value: str | tuple[str, ...]) -> str | tuple[str, ...]:
        for address in [value] if isinstance(value, str) else value:
            if address and not _ADDRESS.fullmatch(address):
                raise ValueError(f"`{address}` is no mail address")
        return value

    @field_validator("remote")
    @classmethod
    def _named_remote(cls, remote: str) -> str:
        if _INLINE_SECRET.search(remote):
            raise ValueError("a secret here would show in the process list; put it into rclone's `config_file`")
        if remote and (":" not in remote or remote.startswith("-")):
            raise ValueError("write it as rclone does, like `nas:scans`")
        return remote

    @model_validator(mode="after")
    def _fits_its_type(self) -> Self:
        allowed = ("type", "timeout", *_NEEDED[self.type], *_OPTIONAL[self.type])
        for key in sorted(self.model_fields_set - set(allowed)):
            known = ", ".join(each.rstrip("_") for each in allowed)
            raise ValueError(f"a destination of the type {self.type} has no `{key.rstrip('_')}`; it takes {known}")
        for key in _NEEDED[self.type]:
            if not getattr(self, key):
                raise ValueError(f"a destination of the type {self.type} needs `{key.rstrip('_')}`")
        if bool(self.user) != bool(self.password_file):
            raise ValueError("`user` and `password_file` go together")
        return self
