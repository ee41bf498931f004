"""Python loads this into each of the station's processes, to cause the faults that no scanner or folder can.

They are switched by files in $RIG_SCANNER. `reader-fault` holds "KIND WIDTH" and strikes every page of that width.
"""

import os
import signal
import sys
import time
from pathlib import Path

FOLDER = Path(os.environ["RIG_SCANNER"])


def compile_slowly(seconds):
    from scanwright.engine.kernels.decorators import compiling

    with compiling():
        time.sleep(seconds)


def strike(width):
    if not (FOLDER / "reader-fault").exists():
        return
    kind, victim = (FOLDER / "reader-fault").read_text().split()
    if int(victim) != width:
        return
    if kind == "raise":
        raise ZeroDivisionError("planted")
    if kind == "segfault":
        os.kill(os.getpid(), signal.SIGSEGV)
    if kind == "compile":
        compile_slowly(6)
    while kind == "stall" and (FOLDER / "reader-fault").exists():
        time.sleep(0.05)


def die_at_opening(event, arguments):
    if event == "open" and "/input" in str(arguments[0]) and (FOLDER / "die-at-opening").exists():
        (FOLDER / "die-at-opening").unlink()
        os.kill(os.getpid(), signal.SIGKILL)


def plant_in_reader():
    from scanwright.engine.reading.reader import PageStream

    finish = PageStream.finish

    def faulty_finish(stream):
        page = finish(stream)
        strike(page.width)
        return page

    PageStream.finish = faulty_finish
    sys.addaudithook(die_at_opening)


def plant_in_clock():
    clock = time.clock_gettime
    time.clock_gettime = lambda which: clock(which) + 3600 * (FOLDER / "slept").exists()


if "scanwright.daemon.station.reading.process" in sys.orig_argv:
    plant_in_reader()
if "scanwright.daemon.station.scanner.process" in sys.orig_argv:
    plant_in_clock()
