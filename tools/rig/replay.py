"""Makes a scanner of a file from `scanwright doctor --report`, under its own backend's name, for the real libsane.

    python -m tools.rig.replay REPORT

prints what this checkout makes of the owner's presses. A report comes from a stranger, so nothing of it reaches the
compiler but numbers and escaped bytes.
"""

import json
import os
import re
import shutil
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from scanwright.daemon.doctor.report import REPORT_VERSION
from scanwright.daemon.doctor.scanner import Moment, trace
from scanwright.daemon.settings.schema import FINISH, IGNORE, Settings
from scanwright.daemon.station.scanner.link import ScannerLink
from scanwright.drivers.sane.options import FIXED, INT, SOFT_DETECT, STRING, WORD_BYTES
from scanwright.drivers.scanner import DeviceInfo
from tools.rig.scanner import compile_library

_FIXED_ONE = 1 << 16
_COUNT = {"name": "", "type": INT, "unit": 0, "size": WORD_BYTES, "capabilities": SOFT_DETECT}


class Replay:
    def __init__(self, path: Path, folder: Path) -> None:
        self.report = json.loads(path.read_bytes())
        if self.report.get("version") != REPORT_VERSION or "options" not in self.report:
            raise ValueError(f"{path} is no report of version {REPORT_VERSION} about a scanner that could be opened")
        backend = self.report["device"]["name"].partition(":")[0]
        if not re.fullmatch(r"\w+", backend, re.ASCII):
            raise ValueError(f"{path} names no backend")
        folder.mkdir(parents=True, exist_ok=True)
        (folder / "report.h").write_text("\n".join(_header(backend, self.report)) + "\n")
        source = shutil.copy(Path(__file__).with_name("replay_backend.c"), folder)
        compile_library(Path(source), folder / f"libsane-{backend}.so.1")
        (folder / "dll.conf").write_text(f"{backend}\n")
        self.environment = dict.fromkeys(["SANE_CONFIG_DIR", "LD_LIBRARY_PATH", "RIG_REPLAY"], str(folder))
        self._go = folder / "go"

    def start(self) -> None:
        self._go.touch()

    def is_over(self) -> bool:
        return not self._go.exists()

    def moments(self) -> Iterator[Moment]:
        """Play it to the station's own watch, with the owner's buttons. `environment` must be this process's."""
        buttons = self.report["buttons"]
        profiles: dict[str, Any] = {name: {} for name in set(buttons.values()) - {"default", FINISH, IGNORE}}
        with ScannerLink(Settings(profiles=profiles, buttons=buttons)) as link:
            for turn, moments in enumerate(trace(link, link.connect())):
                yield from moments
                if turn == 0:
                    self.start()
                elif self.is_over():
                    return


def _header(backend: str, report: dict[str, Any]) -> Iterator[str]:
    device = report["device"] | {"name": report["device"]["name"].partition(":")[2]}
    options: list[dict[str, Any]] = [_COUNT | {"value": len(report["options"]) + 1}, *report["options"]]
    numbers = {option["name"]: number for number, option in enumerate(options)}
    first, *later = [entry["sensors"] for entry in report["trace"] if "sensors" in entry] or [{}]
    yield f"#define ENTRY(name) sane_{backend}_##name"
    yield f"static const SANE_Device device = {{{', '.join(map(_text, DeviceInfo(**device)))}}};"
    yield "static const SANE_Option_Descriptor options[] = {"
    for option in options:
        facts = ", ".join(str(int(option[key])) for key in ("type", "unit", "size", "capabilities"))
        yield f'{{{_text(option["name"])}, "", "", {facts}, {_constraint(option)}}},'
    yield "};\nstatic Value values[] = {"
    yield from (f"{_value(option, first.get(option['name'], option['value']))}," for option in options)
    yield "};\nstatic const Change trace[] = {"
    for reading, sensors in enumerate(later):
        for name in sensors.keys() & numbers.keys():
            yield f"{{{reading}, {numbers[name]}, {_value(options[numbers[name]], sensors[name])}}},"
    yield "{-1}};"


def _constraint(option: dict[str, Any]) -> str:
    if limits := option.get("range"):
        return f"SANE_CONSTRAINT_RANGE, {{.range = &(const SANE_Range){{{_words(option, limits)}}}}}"
    if not (choices := option.get("choices")):
        return "SANE_CONSTRAINT_NONE"
    if option["type"] == STRING:
        texts = ", ".join(map(_text, choices))
        return f"SANE_CONSTRAINT_STRING_LIST, {{.string_list = (const SANE_String_Const[]){{{texts}, 0}}}}"
    return (
        f"SANE_CONSTRAINT_WORD_LIST, {{.word_list = (const SANE_Word[]){{{len(choices)}, {_words(option, choices)}}}}}"
    )


def _value(option: dict[str, Any], value: Any) -> str:
    return f"{{0, {_text(value or '')}}}" if option["type"] == STRING else f'{{{_words(option, [value or 0])}, ""}}'


def _words(option: dict[str, Any], numbers: list[float]) -> str:
    return ", ".join(str(round(number * (_FIXED_ONE if option["type"] == FIXED else 1))) for number in numbers)


def _text(text: str) -> str:
    return '"' + "".join(f"\\{byte:03o}" for byte in text.encode(errors="replace")) + '"'


def main(path: str) -> None:
    with tempfile.TemporaryDirectory() as folder:
        replay = Replay(Path(path), Path(folder))
        os.environ |= replay.environment
        for moment in replay.moments():
            print(*moment.lines, sep="\n", end="\n" * bool(moment.lines))


if __name__ == "__main__":
    main(*sys.argv[1:])
