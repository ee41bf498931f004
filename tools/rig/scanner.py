"""The hands that operate the backend in sane_backend.c: they lay paper, press buttons and cause faults."""

import itertools
import subprocess
import time
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray
from PIL import Image

Result = TypeVar("Result")
DEADLINE_SECONDS = 120.0


def wait_for(condition: Callable[[], Result], what: object = "", seconds: float = DEADLINE_SECONDS) -> Result:
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        if time.monotonic() > deadline:
            raise TimeoutError(f"waited {seconds:g} s in vain for {what or condition}")
        time.sleep(0.03)
    return result


def compile_library(source: Path, library: Path) -> Path:
    subprocess.run(["cc", "-shared", "-fPIC", "-Wall", "-Werror", "-o", library, source, "-ldl"], check=True)
    return library


def build_backend(folder: Path) -> Path:
    """Build the backend, and return the folder, for LD_LIBRARY_PATH."""
    return compile_library(Path(__file__).with_name("sane_backend.c"), folder / "libsane-rig.so.1").parent


class RigScanner:
    def __init__(self, folder: Path, backend: Path) -> None:
        self.folder = folder
        (folder / "feeder").mkdir(parents=True)
        # Only this backend: the network ones would search the network as they load.
        self.set("dll.conf", "rig\n")
        self.set("devices", "one\n")
        self.set("log", "")
        self.environment = {"SANE_CONFIG_DIR": str(folder), "RIG_SCANNER": str(folder), "LD_LIBRARY_PATH": str(backend)}
        self._sheets = itertools.count(1)

    def set(self, name: str, value: object = "") -> None:
        (self.folder / ".new").write_text(str(value))
        (self.folder / ".new").rename(self.folder / name)

    def clear(self, *names: str) -> None:
        for name in names:
            (self.folder / name).unlink(missing_ok=True)

    def lay(self, pixels: NDArray[np.uint8]) -> None:
        self._save(pixels, "glass.pnm")

    def load(self, *sheets: NDArray[np.uint8]) -> list[str]:
        """Put sheets under those in the feeder. Returns their names in the log."""
        return [self._save(pixels, f"feeder/{next(self._sheets):06}.pnm") for pixels in sheets]

    def _save(self, pixels: NDArray[np.uint8], name: str) -> str:
        Image.fromarray(pixels).save(self.folder / ".new", "PPM")
        (self.folder / ".new").rename(self.folder / name)
        return name

    def loaded(self) -> list[Path]:
        return sorted((self.folder / "feeder").iterdir())

    def press(self) -> None:
        self.set("scan")

    def fail(self, call: str, kind: str, skip: int = 0) -> None:
        self.set("fault", f"{call} {kind} {skip}")

    def await_poll(self, rounds: int = 4) -> None:
        """Until every sensor has been read so often. After four rounds, the station has acted on the first."""
        for _ in range(rounds):
            self.set("unseen")
            wait_for(lambda: not (self.folder / "unseen").exists(), "the sensors to be read")

    def log(self, verb: str) -> list[str]:
        """Return the rest of each line of the log that starts with this word."""
        lines = (line.partition(" ") for line in (self.folder / "log").read_text().splitlines())
        return [rest for first, _, rest in lines if first == verb]
