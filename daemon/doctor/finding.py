"""What a check says."""

from typing import NamedTuple

from scanwright.daemon.errors import ExitCode, explain


class Finding(NamedTuple):
    subject: str
    text: str
    remedy: str = ""
    """With no fault, a remedy makes this a warning."""
    fault: ExitCode = ExitCode.OK


def failure(subject: str, error: Exception, remedy: str = "") -> Finding:
    code, message = explain(error)
    return Finding(subject, message, remedy, code)
