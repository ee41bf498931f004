"""A station in the test's own process, whose threads have not been started: it scans and reads nothing by itself."""

import threading
from contextlib import contextmanager

from scanwright.daemon.settings.schema import Settings, WebSettings
from scanwright.daemon.station.spool.page_file import PageHeader, PageWriter
from scanwright.daemon.station.station import Station
from scanwright.daemon.web.server import start_web
from tools.rig.web import WebClient


def settings_in(folder, **settings):
    output = {"folder": folder / "drop"} | settings.pop("output", {})
    return Settings.model_validate({"state_dir": folder / "state", "output": output, **settings})


@contextmanager
def idle_station(folder, delivering=False, **settings):
    station = Station(settings_in(folder, **settings))
    if delivering:
        threading.Thread(target=station.delivery.run, daemon=True).start()
    try:
        yield station
    finally:
        station.delivery.stop()
        station._lock.close()


@contextmanager
def served(station, **settings):
    server = start_web(station, WebSettings(**{"port": 0, **settings}))
    try:
        yield WebClient(server.port)
    finally:
        server.stop()


def messages(station, code=None):
    return [event.message for event in station.events.current() if code in (None, event.kind.code)]


def write_page(job, number, announced=3, lines=3, finish=True, press=1, feeder=False):
    with PageWriter(job.page(number), PageHeader(4, announced, 1, (300, 300), press, feeder)) as writer:
        writer.add(b"\x80" * round(4 * lines))
        if finish:
            writer.finish()
