import contextlib

import pytest

from scanwright.daemon.station.delivery.destinations import paperless
from scanwright.daemon.station.delivery.destinations.remote import Remote
from tools.rig.servers import Authority


@pytest.fixture(autouse=True)
def without_pauses(monkeypatch):
    monkeypatch.setattr(Remote, "pauses", (0.01, 0.01))
    monkeypatch.setattr(paperless, "POLL_SECONDS", (0.0, 0.0))
    monkeypatch.setattr("scanwright.daemon.station.delivery.worker.TICK_SECONDS", 0.02)


@pytest.fixture(scope="session")
def authority(tmp_path_factory):
    return Authority(tmp_path_factory.mktemp("authority"))


@pytest.fixture
def running():
    """Takes a server, and closes it after the test."""
    with contextlib.ExitStack() as stack:
        yield lambda server: stack.enter_context(contextlib.closing(server))
