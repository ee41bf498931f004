"""Speed and memory beside Tesseract and PP-OCRv6 (one thread each) and OCRmyPDF, on a folder's pages, in one run.

    python -m tools.bench.speed FOLDER [--only cpu --only stages ...]

Commands run as whole processes, with warm kernels. Leave the machine idle meanwhile. The part `pp-ocr` needs rapidocr.
"""

import contextlib
import os
import resource
import statistics
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple
from unittest import mock

import click
from PIL import Image

from scanwright.drivers.images.kinds import SUFFIXES
from tools.bench.page_sets import load_grey
from tools.bench.waiting import A4_INCHES
from tools.rig.station import COMMAND

STAGES = {
    "threshold and blobs": ("ink.stream.InkStream._advance",),
    "glyph clusters": ("shapes.page_shapes.PageShapes.add",),
    "layout": ("reading.document.find_by_components", "reading.stages.arrange"),
    "line detector": ("detector.line_detector.LineDetector.detect",),
    "line network": ("recognition.recogniser.cut_strip", "network.line_network.LineNetwork.read"),
    "decoding": ("network.decoding.Decoder.lattices", "network.decoding.Decoder.decode"),
    "second pass": ("rescoring.second_pass.SecondPass._settle",),
    "tables and bullets": ("reading.stages._with_tables_and_bullets",),
    "picture": tuple(f"compress.picture.PictureStream.{name}" for name in ("feed", "feed_dark", "finish")),
    "writing and checking": ("formats.document.DocumentWriter.add", "formats.document.DocumentWriter.close"),
}
REPEATS = 3


class Cost(NamedTuple):
    seconds: float
    cpu: float
    megabytes: float


def _megabytes(process: int) -> float:
    """The PSS of a process and its descendants."""
    with contextlib.suppress(OSError, IndexError):
        own = int(Path(f"/proc/{process}/smaps_rollup").read_text().split("\nPss:")[1].split()[0]) * 1024 / 1e6
        children = Path(f"/proc/{process}/task/{process}/children").read_text().split()
        return own + sum(_megabytes(int(child)) for child in children)
    return 0.0


def run(*command: object, watch_memory: bool = False) -> Cost:
    before, began, peak = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]), time.monotonic(), 0.0
    with tempfile.TemporaryFile() as log:
        environment = os.environ | {"OMP_THREAD_LIMIT": "1", "OPENBLAS_NUM_THREADS": "1", "ORT_DISABLE_TELEMETRY": "1"}
        process = subprocess.Popen([*map(str, command)], env=environment, stdout=log, stderr=log)
        while watch_memory and process.poll() is None:
            peak = max(peak, _megabytes(process.pid))
            time.sleep(0.005)
        if process.wait():
            log.seek(0)
            raise click.ClickException(f"{command[0]} failed: {log.read().decode(errors='replace')}")
    return Cost(time.monotonic() - began, sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before, peak)


def convert(pages: Sequence[Path], *options: object, jobs: int = 1, watch_memory: bool = False) -> Cost:
    return run(*COMMAND, "convert", *pages, "--jobs", jobs, *options, watch_memory=watch_memory)


def _say(what: str, ours: float, other: float, unit: str) -> None:
    click.echo(f"{what:58}{ours:9.3f} /{other:9.3f} {unit:3} = {ours / other:6.3f}")


def _in_turn(ours: Callable[[], float], other: Callable[[], float], rounds: int = REPEATS) -> tuple[float, float]:
    """The median of each over some rounds. Taking turns lets a machine's changing speed strike both alike."""
    first, second = zip(*((ours(), other()) for _ in range(rounds)), strict=True)
    return statistics.median(first), statistics.median(second)


def cpu(pages: list[Path], scratch: Path) -> None:
    def ours(kind: str) -> float:
        return convert(pages, "--out-dir", scratch, "--format", kind).cpu / len(pages)

    def peer(kind: str) -> float:
        return statistics.mean(run("tesseract", page, scratch / "peer", kind).cpu for page in pages)

    for kind in ("txt", "pdf"):
        _say(f"CPU a page for {kind}, to Tesseract's", *_in_turn(partial(ours, kind), partial(peer, kind)), "s")


def pp_ocr(pages: list[Path], scratch: Path) -> None:
    """Like ours, one process reads all the pages."""
    peer = sys.executable, "-m", "tools.bench.pp_ocr", *pages, "--out-dir", scratch
    times = _in_turn(lambda: convert(pages, "--out-dir", scratch, "--format", "txt").cpu, lambda: run(*peer).cpu)
    _say("CPU a page for txt, to PP-OCRv6's", times[0] / len(pages), times[1] / len(pages), "s")


def jobs(pages: list[Path], scratch: Path) -> None:
    def rate(files: list[Path], count: int) -> float:
        return len(files) / convert(files, "--out-dir", scratch, jobs=count).seconds

    for files in (pages, [_copied(page, scratch, copy) for copy in range(4) for page in pages]):
        rates = _in_turn(partial(rate, files, 2), partial(rate, files, 1), 2 * REPEATS + 1)
        _say(f"pages a second with two jobs, to one, on {len(files)} pages", *rates, "")


def start(pages: list[Path], scratch: Path) -> None:
    page, target = pages[len(pages) // 2], scratch / "one.pdf"
    ours, peer = (*COMMAND, "convert", page, "-o", target), ("ocrmypdf", "--image-dpi", 300, page, target)
    _say("one page to PDF, to OCRmyPDF's time", *_in_turn(lambda: run(*ours).seconds, lambda: run(*peer).seconds), "s")
    helps = _in_turn(lambda: run(*COMMAND, "--help").seconds, lambda: run("ocrmypdf", "--help").seconds)
    _say("--help, to OCRmyPDF's", *helps, "s")


def memory(pages: list[Path], scratch: Path) -> None:
    for dpi in (300, 600):
        size = round(A4_INCHES[0] * dpi), round(A4_INCHES[1] * dpi)
        Image.open(pages[len(pages) // 2]).convert("RGB").resize(size).save(page := scratch / "a4.jpg", dpi=(dpi, dpi))
        ours = run(*COMMAND, "convert", page, "-o", scratch / "a4.pdf", watch_memory=True).megabytes
        peer = run("ocrmypdf", page, scratch / "a4.pdf", watch_memory=True).megabytes
        _say(f"peak PSS for colour A4 at {dpi} dpi, to OCRmyPDF's", ours, peer, "MB")


def scaling(pages: list[Path], scratch: Path) -> None:
    """The time of starting up is taken off, or it would flatter the larger job."""
    Image.new("L", (200, 200), 255).save(blank := scratch / "blank.png")
    image = Image.open(pages[len(pages) // 2]).convert("L")
    long = Image.new("L", (image.width, 10 * image.height))
    for number in range(10):
        long.paste(image, (0, number * image.height))
    image.save(scratch / "short.pgm")
    long.save(scratch / "long.pgm")

    def cost(files: Sequence[Path], repeats: int = 1) -> Cost:
        return min(convert(files, "-o", scratch / "all.pdf", watch_memory=True) for _ in range(repeats))

    idle, few = cost([blank], REPEATS).cpu, cost(pages[:4])
    many = cost([_copied(page, scratch, copy) for copy in range(10) for page in pages[:4]])
    _say("ten times the pages: CPU", many.cpu - idle, few.cpu - idle, "s")
    _say("ten times the pages: peak PSS", many.megabytes, few.megabytes, "MB")
    short = cost([_copied(scratch / "short.pgm", scratch, copy) for copy in range(10)]).cpu - idle
    _say("a page ten times as long: CPU", cost([scratch / "long.pgm"]).cpu - idle, short / 10, "s")


def _copied(page: Path, scratch: Path, copy: int) -> Path:
    (copied := scratch / f"{copy}-{page.name}").write_bytes(page.read_bytes())
    return copied


def wait(pages: list[Path], _: Path) -> None:
    subprocess.run([sys.executable, "-m", "tools.bench.waiting", pages[0].parent, "--pages", "11"], check=True)


def stages(pages: list[Path], scratch: Path) -> None:
    from pkgutil import resolve_name

    from scanwright.engine import DocumentWriter, Reader

    spent: defaultdict[str, float] = defaultdict(float)

    def timed(stage: str, function: Callable[..., Any]) -> Callable[..., Any]:
        def call(*arguments: Any, **options: Any) -> Any:
            began = time.process_time()
            result = function(*arguments, **options)
            spent[stage] += time.process_time() - began
            return result

        return call

    with contextlib.ExitStack() as patches:
        for stage, names in STAGES.items():
            for name in (f"scanwright.engine.{name}" for name in names):
                patches.enter_context(mock.patch(name, timed(stage, resolve_name(name))))
        reader = Reader()
        reader.warm_up()
        spent.clear()
        began = time.process_time()
        for page in pages:
            scan = timed("decoding the file", load_grey)(page)
            reader.new_document()
            with DocumentWriter({"pdf": scratch / "stages.pdf"}) as document:
                document.add(reader.read(scan.pixels, scan.dpi))
        spent["the rest"] = time.process_time() - began - sum(spent.values())
    for stage, seconds in spent.items():
        click.echo(f"{stage:28}{1000 * seconds / len(pages):6.0f} ms a page")


PARTS = {part.__name__.replace("_", "-"): part for part in (cpu, pp_ocr, jobs, start, memory, scaling, wait, stages)}


@click.command(help=__doc__)
@click.argument("folder", type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.option("--only", multiple=True, type=click.Choice(list(PARTS)), help="Run only these parts.")
def main(folder: Path, only: tuple[str, ...]) -> None:
    pages = sorted(path for path in folder.iterdir() if path.suffix.lower() in SUFFIXES - {".pdf"})
    if not pages:
        raise click.UsageError(f"{folder} holds no images")
    with tempfile.TemporaryDirectory() as scratch:
        convert(pages[:2], "--out-dir", scratch, jobs=2)  # so that nothing is left to compile
        for name in only or PARTS:
            PARTS[name](pages, Path(scratch))


if __name__ == "__main__":
    main()
