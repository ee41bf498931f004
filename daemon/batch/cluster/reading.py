"""The program that reads for one thread of a Dask worker. Its argument is a scratch folder.

It gets a recipe and then orders. After each page but a file's last it says how many are read, and then the answer,
which it pickles once more since the worker only passes it on.
"""

import contextlib
import fcntl
import itertools
import pickle
import shutil
import tempfile
from collections.abc import Callable
from dataclasses import replace
from multiprocessing.connection import Connection
from pathlib import Path

from scanwright.daemon.batch.allocator import keep_freed_memory
from scanwright.daemon.batch.cluster.messages import Answer, Made, Order, unpacked
from scanwright.daemon.batch.conversion import Conversion
from scanwright.daemon.batch.naming import Document, main_file, names_of
from scanwright.daemon.batch.shares import PageAt, Share
from scanwright.daemon.child_process import connect_to_parent
from scanwright.daemon.errors import ExitCode, explain
from scanwright.engine.formats.suffixes import SUFFIXES
from scanwright.engine.reading.reader import compile_kernels

_IDLE_SECONDS = 60  # after which it ends, and leaves the memory to the cluster's other users


def serve(pipe: Connection, folder: Path) -> None:
    keep_freed_memory()
    recipe, order = pipe.recv(), pickle.loads(pipe.recv())
    try:
        conversion = _prepared(recipe, folder)
    except Exception as error:
        pipe.send(pickle.dumps(Answer([], [explain(error)], ends_batch=True)))
        return
    while True:
        with tempfile.TemporaryDirectory(dir=folder) as scratch:
            pipe.send(pickle.dumps(_answer(order, conversion, Path(scratch), pipe.send)))
        if not pipe.poll(_IDLE_SECONDS):
            return
        order = pickle.loads(pipe.recv())


def _prepared(recipe: bytes, folder: Path) -> Conversion:
    conversion = unpacked(recipe, folder).conversion()
    # One process of a machine compiles the kernels, and the others wait for them.
    with Path(__file__).open("rb") as turn:
        with contextlib.suppress(OSError):  # NFS locks only what is open for writing
            fcntl.flock(turn, fcntl.LOCK_EX)
        compile_kernels(conversion.reader)
    return conversion


def _answer(order: Order, conversion: Conversion, scratch: Path, say: Callable[[int], object]) -> Answer:
    copy, counts = scratch / "input", itertools.count(1)
    try:
        copy.write_bytes(order.content)
    except OSError as error:
        return Answer([], [(ExitCode.OUTPUT, f"{order.path}: a worker cannot store it in {scratch}: {error.strerror}")])
    targets = {name: scratch / f"result{SUFFIXES[name]}" for name in order.formats}
    share = Share(Document([copy], targets, numbered=order.numbered), [PageAt(copy, n) for n in range(order.pages)])

    def tick() -> None:
        if (count := next(counts)) < order.pages:
            say(count)

    outcome = conversion.convert(share, tick)

    def for_client(message: str) -> str:
        named = message.replace(str(copy), str(order.path))
        return named if str(copy) in message else f"{order.path}: on a worker, {message}"

    about_input = [replace(note, source=order.path) for note in outcome.notes if note.source == copy]
    documents = []
    for names in itertools.islice(names_of(share.document), outcome.written):
        notes = [replace(note, source=None) for note in outcome.notes if note.source == main_file(names)]
        documents.append(Made({name: _contents(path) for name, path in names.items()}, about_input + notes))
        about_input = []
    return Answer(documents, [(code, for_client(message)) for code, message in outcome.failures])


def _contents(target: Path) -> list[bytes]:
    files = [target] if target.exists() else sorted(target.parent.glob(f"{target.stem}-*{target.suffix}"))
    return [file.read_bytes() for file in files]


if __name__ == "__main__":
    connection, (scratch_folder,) = connect_to_parent(die_with_it=False)  # it has a folder to clear away
    with contextlib.suppress(EOFError, ConnectionError):  # the worker has ended
        serve(connection, Path(scratch_folder).resolve())
    shutil.rmtree(scratch_folder, ignore_errors=True)
