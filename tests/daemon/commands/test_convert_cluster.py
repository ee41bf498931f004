"""`--cluster`, on a real scheduler and real workers, whose working folder is not the client's."""

import socket
from pathlib import Path

import dask
import pikepdf
import pytest
from PIL import Image

from scanwright.daemon import cli
from scanwright.daemon.batch.progress import Progress
from scanwright.engine.reading.reader import Reader, compile_kernels
from tests.drivers.images.forms import add_scan, add_typeset
from tests.pages import render
from tests.paper import DPI, three_receipts
from tests.viewers import run
from tools.rig.cluster import LoopbackCluster

DYING = """
import os
from scanwright.daemon.batch.cluster import worker
def answer(recipe, order, *rest, answer=worker._answer):
    return os.kill(os.getpid(), 9) if {} in order else answer(recipe, order, *rest)
worker._answer = answer
"""
OLDER = """
from scanwright.engine.formats import facts
facts.RELEASE = "0.0.1"
"""


@pytest.fixture(scope="module")
def scheduler(tmp_path_factory):
    """It gives up on a task at the first death of its worker."""
    with LoopbackCluster(tmp_path_factory.mktemp("cluster"), allowed_failures=0) as cluster:
        yield cluster


@pytest.fixture
def add_workers(scheduler):
    workers = []
    yield lambda *arguments: workers.extend(added := scheduler.add_workers(*arguments)) or added
    for worker in workers:
        worker.kill()
        worker.wait()


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("in/below").mkdir(parents=True)


def page(text):
    return Image.fromarray(render(f"This is {text} and no more."))


def convert(line):
    return cli.run(["convert", *line.split()])


def results(folder):
    files = {path.relative_to(folder): path for path in Path(folder).rglob("*") if path.is_file()}
    return {name: run("pdftotext", p, "-") if p.suffix == ".pdf" else p.read_text() for name, p in files.items()}


def test_a_cluster_that_loses_a_worker_does_as_a_local_run(scheduler, add_workers, capsys, monkeypatch):
    page("a picture").save("in/below/$(one) *.png")
    page("one").save("in/long.tif", save_all=True, append_images=[page("two"), page("three")])
    Image.fromarray(three_receipts()).save("in/glass.tif", dpi=DPI)
    Path("in/cut.png").write_bytes(Path("in/below/$(one) *.png").read_bytes()[:900])
    with pikepdf.new() as pdf:
        add_scan(pdf, page("a scan"))
        add_typeset(pdf, b"BT /F 12 Tf 72 700 Td (This was typeset) Tj ET")
        pdf.save("in/mixed.pdf")
    compile_kernels(Reader())  # or the local run would announce it
    steps, outcomes = [], []
    monkeypatch.setattr(Progress, "step", lambda self: steps.append(1))
    (doomed,), _ = add_workers(1, "--preload", DYING.format('b""')), add_workers(1)
    for where in ("--jobs 1", f"--cluster {scheduler.address}"):
        code = convert(f"in --out-dir out --format pdf,txt --divide items --separate {where}")
        outcomes.append((code, len(steps), sorted(capsys.readouterr().err.splitlines()), results("out")))
        Path("out").rename(f"out-{len(outcomes)}")
        steps.clear()
    assert outcomes[1] == outcomes[0] and doomed.poll() == -9
    code, pages, lines, files = outcomes[1]
    assert (code, pages, len(files)) == (8, 8, 12) and "three" in files[Path("long-1.txt")]
    undivided = [line for line in lines if "Nothing to divide" in line]
    assert len(undivided) == 6 and not any("glass" in line for line in undivided)
    assert [line.split(": ")[1] for line in lines if line not in undivided] == ["in/cut.png", "out/mixed-1.pdf"]


def test_a_file_that_kills_workers_is_passed_over_and_its_neighbours_are_not(scheduler, add_workers, capsys):
    for name in ("killer", "a", "b", "c", "m", "n"):
        page(name).save(f"in/{name}.png")
    add_workers(3, "--preload", DYING.format('b"killer.png"'))
    assert convert(f"in --out-dir out --format txt --cluster {scheduler.address}") == 8
    assert sorted(path.stem for path in results("out")) == list("abcmn")
    (line,) = capsys.readouterr().err.splitlines()
    assert "in/killer.png" in line and "died" in line


@pytest.mark.parametrize("joins_later", [False, True])
def test_a_worker_with_another_release_is_refused(joins_later, scheduler, add_workers, capsys, monkeypatch):
    page("a picture").save("in/page.png")
    if joins_later:
        monkeypatch.setattr(Progress, "note", lambda self, waiting: add_workers(1, "--preload", OLDER))
    else:
        add_workers(1, "--preload", OLDER)
    assert convert(f"in --out-dir out --cluster {scheduler.address}") == 7
    (line,) = capsys.readouterr().err.splitlines()
    assert "tcp://127.0.0.1:" in line and "has Scanwright 0.0.1" in line and not Path("out").exists()


def test_a_scheduler_that_is_lost_or_absent_is_one_line(scheduler, capsys, monkeypatch):
    """The last that needs the scheduler."""
    page("a picture").save("in/page.png")
    monkeypatch.setattr(Progress, "note", lambda self, waiting: scheduler.scheduler.kill())
    with dask.config.set({"distributed.comm.timeouts.connect": "1s"}), socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        for address, words in (scheduler.address, "was lost"), (f"127.0.0.1:{deaf.getsockname()[1]}", "no Dask"):
            assert convert(f"in --out-dir out --cluster {address}") == 9
            (line,) = capsys.readouterr().err.splitlines()
            assert words in line and address in line


@pytest.mark.parametrize(
    "line",
    [
        "--out-dir out --cluster tcp://127.0.0.1",
        "--out-dir out --cluster http://127.0.0.1:1",
        "--out-dir out --cluster tcp://127.0.0.1:99999",
        "--out-dir out --cluster tcp://127.0.0.1:1 --jobs 2",
        "-o out.pdf --cluster tcp://127.0.0.1:1",
    ],
)
def test_a_wrong_use_is_refused_before_any_work(line, capsys):
    assert convert(f"missing.png {line}") == 2
    assert "--cluster" in capsys.readouterr().err
