"""Compiles the kernels for each level of processor, into the installation whose Python runs this.

    python kernels.py CACHE

A kernel is compiled by being run, so a level that this machine lacks is left out. CACHE keeps them between builds.
"""

import os
import shutil
import subprocess
import sys
from pathlib import Path
from typing import get_args

from scanwright.engine.ink.enhance import IDENTITY
from scanwright.engine.kernels.levels import LEVELS, levels_here, variables_for
from scanwright.engine.kernels.store import SHIPPED
from scanwright.engine.reading.reader import Reader, compile_kernels
from scanwright.engine.records import Compression, EngineName


def use_every_kernel() -> None:
    for engine in get_args(EngineName):
        for compression in (None, *get_args(Compression)):
            compile_kernels(Reader(engine=engine, compression=compression))
    Reader(enhance=IDENTITY).warm_up()


def ship(cache: Path) -> None:
    plain = {name: value for name, value in os.environ.items() if not name.startswith("NUMBA_")}
    SHIPPED.mkdir()
    for level in levels_here():
        variables = plain | variables_for(level) | {"NUMBA_CACHE_DIR": str(cache / level)}
        # A failed self-test is only a warning, and would leave nothing to ship.
        subprocess.run([sys.executable, "-I", "-B", "-W", "error:Scanwright", __file__], env=variables, check=True)
        for file in (files := list((cache / level).rglob("*.kernel"))):
            shutil.copy(file, SHIPPED)
        print(f"{len(files)} for {level}")
    for level in set(LEVELS) - set(levels_here()):
        print(f"none for {level}, which this processor cannot run")


if __name__ == "__main__":
    if len(sys.argv) > 1:
        ship(Path(sys.argv[1]))
    else:
        use_every_kernel()
