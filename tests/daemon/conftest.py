"""One station serves all these tests, since starting the engine costs more than any of them."""

import shutil
import signal
from pathlib import Path

import pytest

from tests.daemon.station.bench import Bench, page, python_path
from tools.rig.scanner import build_backend, compile_library

FAULTS = Path(__file__).with_name("station") / "faults"
_RIG_FILES = {"dll.conf", "devices", "log", "lock", "feeder", "glass.pnm"}


@pytest.fixture(scope="session")
def libraries(tmp_path_factory):
    folder = build_backend(tmp_path_factory.mktemp("libraries"))
    compile_library(FAULTS / "system.c", folder / "faults.so")
    return folder


@pytest.fixture(scope="session")
def shared_station(tmp_path_factory, libraries):
    environment = {"PYTHONPATH": python_path(FAULTS), "LD_PRELOAD": str(libraries / "faults.so")}
    bench = Bench(tmp_path_factory.mktemp("station"), libraries, environment)
    yield bench
    bench.close()


@pytest.fixture
def station(shared_station, request):
    """Running and ready, with default settings, page 0 on the glass, and an empty feeder and drop folder."""
    bench, failures = shared_station, request.session.testsfailed
    bench.log_start = len(bench.log())
    bench.scanner.lay(page(0))
    used = bench.config.read_text()
    bench.configure()
    if not bench.is_running():
        bench.start()
    elif used != bench.config.read_text():
        bench.reload()
    bench.scanner.await_poll(rounds=1)
    bench.await_state("ready")
    bench.scanner.set("log")
    yield bench
    print(bench.log()[bench.log_start :])
    if request.session.testsfailed > failures and bench.is_running():
        bench.end(signal.SIGKILL)
    if bench.is_running():
        for draft in bench.status()["drafts"]:
            bench.ask("discard", draft=draft["id"])
    else:
        shutil.rmtree(bench.state_dir)
    for path in [*bench.scanner.folder.iterdir(), *bench.scanner.loaded()]:
        if path.name not in _RIG_FILES:
            path.unlink(missing_ok=True)
    bench.scanner.set("devices", "one\n")
    shutil.rmtree(bench.drop, ignore_errors=True)


@pytest.fixture
def stopped(tmp_path, libraries):
    """A scanner and settings, with no station running."""
    bench = Bench(tmp_path, libraries)
    bench.scanner.lay(page(0))
    yield bench
    print(bench.log())
    bench.close()
