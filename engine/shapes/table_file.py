"""The static classifier's trained file: a NumPy archive of plain arrays, one row for each class.

Format 1 holds `version`, `names`, `statures` and each field of `Tables`; the pruner is stored by class, four
weights to a byte, the lowest bits first.
"""

import zipfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from scanwright.engine.errors import TrainedFileError
from scanwright.engine.language.catalogue import Language
from scanwright.engine.shapes.stature import MODES, STATURE
from scanwright.engine.shapes.tables import Tables, empty_tables

VERSION = 1
SHIPPED = Path(__file__).parents[1] / "data" / "shapes.npz"
PACK_TABLES = "shapes.npz"
"""The file in a pack's folder that holds its tables."""
_SHIFTS = np.arange(0, 8, 2, dtype=np.uint8)


@dataclass(frozen=True)
class TrainedShapes:
    names: tuple[str, ...]
    tables: Tables
    statures: NDArray[np.void]
    """The usual statures, by [class, mode]."""


def letters_of(language: Language) -> set[str]:
    """Return the language's letters, small and capital."""
    capitals = {capital for letter in language.letters for capital in (letter.upper(), language.upper(letter))}
    return {letter for letter in (*language.letters, *capitals) if len(letter) == 1}


def save_shapes(shapes: TrainedShapes, path: Path) -> None:
    arrays = shapes.tables._asdict()
    arrays["pruner"] = (shapes.tables.pruner.T.reshape(len(shapes.names), -1, 4) << _SHIFTS).sum(2, dtype=np.uint8)
    arrays |= {"version": np.array(VERSION), "names": np.array(shapes.names), "statures": shapes.statures}
    with zipfile.ZipFile(path, "w") as archive:
        for name, array in arrays.items():
            with archive.open(zipfile.ZipInfo(f"{name}.npy"), "w") as member:  # undated, so training is reproducible
                np.lib.format.write_array(member, np.ascontiguousarray(array), allow_pickle=False)


def load_shapes(path: Path = SHIPPED, wanted: Callable[[str], bool] = bool) -> TrainedShapes:
    """Return the classes whose names are `wanted`."""
    try:
        with np.load(path, allow_pickle=False) as archive:
            if (version := archive["version"].item()) > VERSION:
                raise TrainedFileError(f"{path} has format {version}, which needs a later release of Scanwright")
            names = archive["names"].tolist()
            kept = [number for number, name in enumerate(names) if wanted(name)]
            arrays = {field: archive[field][kept] for field in Tables._fields}
            statures = archive["statures"][kept]
        by_cell = np.ascontiguousarray(arrays["pruner"].T)
        arrays["pruner"] = np.stack([by_cell >> shift & 3 for shift in _SHIFTS], 1).reshape(-1, len(kept))
        tables = Tables(**arrays)
        _check(tables, statures)
    except (OSError, KeyError, ValueError, IndexError, TypeError, EOFError, zipfile.BadZipFile) as error:
        raise TrainedFileError(f"cannot read the shape tables {path}: {error}") from error
    return TrainedShapes(tuple(names[number] for number in kept), tables, statures)


def _form(tables: Tables) -> list[object]:
    return [(array.shape, array.dtype) for array in tables._asdict().values()]


def _check(tables: Tables, statures: NDArray[np.void]) -> None:
    """Check whatever the kernels index by, since they do not check bounds."""
    if _form(tables) != _form(empty_tables(len(statures))):
        raise ValueError("a table has the wrong size")
    if statures.dtype != STATURE or statures.shape[1:] != (MODES,):
        raise ValueError("the statures have the wrong size")
    if not tables.in_bounds():
        raise ValueError("a table points past its prototypes")
