"""Tries `convert --cluster` on a scheduler and workers that it starts on the loopback address.

    python -m tools.bench.cluster equal FOLDER
    python -m tools.bench.cluster cost [--files 100000] [--stop-after 10000] [--kilobytes 0]

`equal` kills one of two workers once a third of the texts are there, and compares all with those of a local run.
`cost` converts tiny files, so that what is measured is the handing round, and ends the run early if asked to.
"""

import argparse
import io
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

import psutil
from PIL import Image

from tools.rig.cluster import LoopbackCluster
from tools.rig.scanner import wait_for

CONVERT = [sys.executable, "-m", "scanwright.daemon.cli", "convert", "--format", "txt"]
WARM = 100  # tasks, by which every process has loaded what it needs
FILES_IN_A_FOLDER = 1000
PATIENCE = 3600  # seconds


class Use(NamedTuple):
    seconds: float
    megabytes: float


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    trials = parser.add_subparsers(dest="trial", required=True)
    trials.add_parser("equal").add_argument("folder", type=Path)
    costing = trials.add_parser("cost")
    costing.add_argument("--files", type=int, default=100_000)
    costing.add_argument("--stop-after", type=int, help="tasks; by default nearly all")
    costing.add_argument("--kilobytes", type=int, default=0, help="of padding in each file, for the cost of its bytes")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as name, LoopbackCluster(Path(name, "cluster")) as cluster:
        if arguments.trial == "equal":
            sys.exit(0 if is_equal(cluster, arguments.folder, Path(name)) else 1)
        make_files(Path(name, "in"), arguments.files, arguments.kilobytes)
        measure_cost(cluster, Path(name), arguments.stop_after or arguments.files - WARM)


def texts_in(folder: Path) -> dict[Path, bytes]:
    return {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*.txt")}


def is_equal(cluster: LoopbackCluster, pages: Path, scratch: Path) -> bool:
    local = subprocess.run([*CONVERT, pages, "--out-dir", scratch / "local", "--jobs", "1"])
    wanted, (doomed, _) = texts_in(scratch / "local"), cluster.add_workers(2)
    with subprocess.Popen([*CONVERT, pages, "--out-dir", scratch / "out", "--cluster", cluster.address]) as client:
        wait_for(
            lambda: 3 * len(texts_in(scratch / "out")) >= len(wanted) or client.poll() is not None, seconds=PATIENCE
        )
        doomed.kill()
        print(f"killed a worker after {len(texts_in(scratch / 'out'))} of {len(wanted)} files")
    found = texts_in(scratch / "out")
    print(f"{sum(found.get(name) == text for name, text in wanted.items())} of {len(wanted)} texts are equal")
    print(f"exit code {client.returncode}, locally {local.returncode}")
    return found == wanted and client.returncode == local.returncode


def make_files(folder: Path, count: int, kilobytes: int) -> None:
    Image.new("L", (8, 8), "white").save(image := io.BytesIO(), "PNG")
    content = image.getvalue() + os.urandom(1000 * kilobytes)
    for number in range(count):
        path = folder / f"box-{number // FILES_IN_A_FOLDER}" / f"page-{number}.png"
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content)


def use_of(processes: list[psutil.Process]) -> Use:
    """Their CPU time so far, and the memory that they hold now."""
    return Use(sum(sum(p.cpu_times()[:2]) for p in processes), sum(p.memory_info().rss for p in processes) / 1e6)


def measure_cost(cluster: LoopbackCluster, scratch: Path, tasks: int) -> None:
    workers = [psutil.Process(worker.pid) for worker in cluster.add_workers(2)]
    client = psutil.Popen([*CONVERT, scratch / "in", "--out-dir", scratch / "out", "--cluster", cluster.address])

    def after(count: int) -> tuple[int, dict[str, Use]]:
        last = scratch / "out" / f"box-{count // FILES_IN_A_FOLDER}" / f"page-{count}.txt"
        wait_for(lambda: last.exists() or client.poll() is not None, seconds=PATIENCE)
        parts = {"client": [client], "scheduler": [psutil.Process(cluster.scheduler.pid)], "workers": workers}
        parts["reading"] = [child for worker in workers for child in worker.children()]
        uses = {name: use_of(processes) for name, processes in parts.items()}
        return sum(name.endswith(".txt") for _, _, names in os.walk(scratch / "out") for name in names), uses

    try:
        (first, early), began = after(WARM), time.monotonic()
        (last, late), seconds = after(tasks), time.monotonic() - began
        peak = Path(f"/proc/{client.pid}/status").read_text().partition("VmHWM:")[2].split()[0]
    finally:
        client.terminate()
        client.wait()
    print(f"client: {early['client'].seconds:.1f} s of CPU until task {first}, at most {int(peak) * 1024e-6:.0f} MB")
    print(f"from there to task {last}: {(last - first) / seconds:.0f} tasks a second")
    for name, use in late.items():
        print(f"{name}: {1000 * (use.seconds - early[name].seconds) / (last - first):.2f} ms of CPU a task,", end=" ")
        print(f"{early[name].megabytes:.0f} to {use.megabytes:.0f} MB")


if __name__ == "__main__":
    main()
