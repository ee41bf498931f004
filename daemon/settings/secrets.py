"""Secrets lie in files of their own. The settings hold only the paths, and a secret is read each time it is used."""

import os
import re
from pathlib import Path
from typing import Annotated, Any

from pydantic import BeforeValidator

from scanwright.daemon.errors import SettingsError
from scanwright.daemon.settings.text_files import TextFileError, read_text
from scanwright.daemon.settings.values import UserPath

SERVICE_CREDENTIALS = "/run/credentials/scanwright.service"
_CREDENTIALS = re.compile(r"^\$(CREDENTIALS_DIRECTORY\b|\{CREDENTIALS_DIRECTORY\})")
_MOST_BYTES = 1 << 20


def _with_credentials(value: Any) -> Any:
    """Expand systemd's variable also outside the service, where commands read the same settings."""
    if not isinstance(value, str):
        return value
    return _CREDENTIALS.sub(lambda _: os.environ.get("CREDENTIALS_DIRECTORY", SERVICE_CREDENTIALS), value.strip())


SecretFile = Annotated[UserPath, BeforeValidator(_with_credentials)]


def read_secrets(path: Path) -> list[str]:
    """Return the lines of a file that are not empty. No error quotes any of it."""
    try:
        lines = [line.strip() for line in read_text(path, _MOST_BYTES).split("\n")]
    except TextFileError as error:
        cause = error.__cause__.strerror if isinstance(error.__cause__, OSError) else "it is not plain text"
        raise SettingsError(f"the secret in {path} cannot be read ({cause})") from None
    if not any(lines):
        raise SettingsError(f"{path} is empty, and should hold a secret")
    return list(filter(None, lines))


def read_secret(path: Path) -> str:
    first, *others = read_secrets(path)
    if others:
        raise SettingsError(f"{path} has several lines, and should hold the secret alone")
    return first
