"""libsane's own `test` and `pnm` backends in all their modes, scanned as the station does it.

`test` is compared with what scanimage makes of the same settings, and `pnm` with the file that it serves. A child
process does the scanning, since `test` now and then deadlocks as it cancels its reader thread.
"""

import itertools
import os
import subprocess
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

from scanwright.daemon.settings.schema import Settings
from scanwright.daemon.station.scanner.link import BatchObserver, ScannerLink
from scanwright.daemon.station.spool.jobs import Spool
from scanwright.drivers.errors import DeviceError, NoPaperError, ScanCancelledError, ScanError
from scanwright.drivers.sane import session
from scanwright.drivers.scanner import DeviceInfo, ScanRequest
from tools.rig.scanner import wait_for

PICTURE = {"test-picture": "Color pattern", "br-x": "41", "br-y": "30"}


@pytest.fixture(scope="module")
def links(tmp_path_factory):
    """An open link for each device, shared so that not every case starts a process."""
    folder, opened = tmp_path_factory.mktemp("sane"), {}
    (folder / "dll.conf").write_text("test\npnm\n")

    def link_to(device):
        link = opened.setdefault(device, ScannerLink(Settings(device=device)))
        if not link.is_open:
            link.connect()
        return link

    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("SANE_CONFIG_DIR", str(folder))
        yield link_to
        for link in opened.values():
            link.close()


def scan(link, folder, **wanted):
    profile = Settings(scan={"resolution": 100, "source": "flatbed", **wanted}).profile()
    job = Spool(folder).new_job("default", profile)
    batch = link.scan_batch(job, 1, BatchObserver())
    link.rest()
    if batch.failure:
        raise batch.failure
    return [np.asarray(Image.open(job.page(number))) for number in job.page_numbers()]


def scanimage(folder, mode, depth, *options):
    words = [
        "scanimage",
        "-d",
        "test",
        "--mode",
        mode,
        "--depth",
        str(depth),
        "--resolution",
        "100",
        "-x",
        "41",
        "-y",
        "30",
    ]
    words += ["--test-picture", "Color pattern", "--format", "pnm", *options]
    data = subprocess.run(words, capture_output=True, check=True, timeout=60).stdout
    (folder / "reference.pnm").write_bytes(data)
    image = Image.open(folder / "reference.pnm")
    if depth == 16:
        shape = (image.height, image.width, 3)[: 3 if mode == "Color" else 2]
        return np.frombuffer(data[-2 * np.prod(shape) :], np.uint8)[::2].reshape(shape)
    return np.asarray(image.convert("RGB" if mode == "Color" else "L"))


LAYOUTS = [("grey", {}), ("colour", {}), ("colour", {"three-pass": "yes", "three-pass-order": "GBR"})]
QUIRKS = [{}, {"ppl-loss": "7"}, {"read-limit": "yes", "read-limit-size": "37"}, {"fuzzy-parameters": "yes"}]
QUIRKS += [{"read-delay": "yes", "non-blocking": "yes", "select-fd": "yes"}]


@pytest.mark.parametrize(("layout", "depth"), [*itertools.product(LAYOUTS, [8, 16]), (LAYOUTS[0], 1)], ids=str)
def test_every_depth_and_layout_agrees_with_scanimage_whatever_the_padding_and_reads(links, tmp_path, layout, depth):
    (mode, passes), link = layout, links("test:0")
    expected = scanimage(tmp_path, "Gray" if mode == "grey" else "Color", depth)
    assert len(np.unique(expected)) > 1
    for quirk in QUIRKS:
        (pixels,) = scan(link, tmp_path, mode=mode, options={"depth": depth, **PICTURE, **passes, **quirk})
        assert np.array_equal(pixels, expected[:, : expected.shape[1] - int(quirk.get("ppl-loss", 0))])


def test_colour_of_depth_one_agrees_with_depth_eight_and_with_three_passes(links, tmp_path):
    """scanimage cannot write this."""

    def colour(picture, depth, passes="no"):
        options = PICTURE | {"test-picture": picture, "depth": depth, "three-pass": passes}
        return scan(links("test:0"), tmp_path, mode="colour", options=options)[0]

    assert np.array_equal(colour("Grid", 1), colour("Grid", 8))
    pattern = colour("Color pattern", 1)
    assert np.array_equal(pattern, colour("Color pattern", 1, passes="yes"))
    assert len(np.unique(pattern.reshape(-1, 3), axis=0)) == 8


@pytest.mark.parametrize("layout", LAYOUTS, ids=str)
def test_a_hand_scanner_has_no_known_length(links, tmp_path, layout):
    (mode, passes), link = layout, links("test:0")
    (pixels,) = scan(link, tmp_path, mode=mode, options={"hand-scanner": "yes", **passes})
    assert pixels.shape[:2] == (int(170 / 25.4 * 100), int(110 / 25.4 * 100))


def test_the_feeder_gives_its_ten_sheets(links, tmp_path):
    assert len(scan(links("test:1"), tmp_path, source="feeder", options=PICTURE)) == 10


@pytest.mark.parametrize(
    ("status", "kind"),
    [
        *itertools.product(["UNSUPPORTED", "DEVICE_BUSY", "INVAL", "JAMMED", "COVER_OPEN"], [ScanError]),
        ("CANCELLED", ScanCancelledError),
        *itertools.product(["NO_MEM", "ACCESS_DENIED"], [ScanError]),
        *itertools.product(["EOF", "NO_DOCS"], [NoPaperError]),
        ("IO_ERROR", DeviceError),
    ],
)
def test_every_status_is_an_error_of_its_kind_and_leaves_no_page(links, tmp_path, status, kind):
    with pytest.raises(kind) as caught:
        scan(links("test:0"), tmp_path, options={"read-return-value": f"SANE_STATUS_{status}", **PICTURE})
    assert caught.type is kind and not list(tmp_path.rglob("*.pnm"))


@pytest.mark.parametrize(
    ("mode", "options"),
    [("1", {}), ("L", {}), ("RGB", {}), ("RGB", {"three-pass": "yes"}), ("L", {"hand-scanner": "yes"})],
    ids=str,
)
def test_pnm_gives_back_its_file(links, tmp_path, mode, options):
    image = Image.fromarray(np.random.default_rng(1).integers(0, 256, (45, 67, 3), np.uint8)).convert(mode)
    image.save(tmp_path / "served.pnm")
    (pixels,) = scan(links("pnm:0"), tmp_path, options={"filename": str(tmp_path / "served.pnm"), **options})
    assert np.array_equal(pixels, image.convert("RGB" if mode == "RGB" else "L"))


def test_pnm_can_turn_colour_to_grey(links, tmp_path):
    Image.new("RGB", (20, 10), (30, 60, 90)).save(tmp_path / "served.pnm")
    (pixels,) = scan(links("pnm:0"), tmp_path, options={"filename": str(tmp_path / "served.pnm"), "grayify": "yes"})
    assert (pixels == 60).all()


def test_through_saned_on_loopback(sane_config, tmp_path, monkeypatch):
    expected = scanimage(tmp_path, "Color", 16)
    Image.fromarray(expected).save(tmp_path / "served.pnm")
    (sane_config / "saned.conf").write_text("127.0.0.1\n")
    # The net backend knows no other port than 6566.
    with subprocess.Popen(
        ["/usr/sbin/saned", "--listen", "--bind", "127.0.0.1", "--stderr"], start_new_session=True
    ) as saned:
        try:
            wait_for(lambda: saned.poll() is not None or listens(saned.pid))
            assert saned.poll() is None, "port 6566 is taken"
            client = tmp_path / "client"
            client.mkdir()
            (client / "dll.conf").write_text("net\n")
            (client / "net.conf").write_text("127.0.0.1\n")
            monkeypatch.setenv("SANE_CONFIG_DIR", str(client))
            drawn, served = {"depth": 16, **PICTURE}, {"filename": str(tmp_path / "served.pnm")}
            # Three passes come from `pnm`. saned reads ahead, and `test` names the next colour once a pass has been
            # read, so with it the answer to sane_get_parameters is a race.
            for device, options, passes in (("test:0", drawn, "no"), ("pnm:0", served, "no"), ("pnm:0", served, "yes")):
                with ScannerLink(Settings(device=f"net:127.0.0.1:{device}")) as link:
                    link.connect()
                    (pixels,) = scan(link, tmp_path, mode="colour", options=options | {"three-pass": passes})
                assert np.array_equal(pixels, expected)
        finally:
            os.killpg(saned.pid, 9)


def listens(pid):
    own = {link.resolve().name for link in Path(f"/proc/{pid}/fd").iterdir()}  # any may be closed meanwhile
    rows = map(str.split, Path("/proc/net/tcp").read_text().splitlines())
    return any(row[1].endswith(f":{6566:04X}") and row[3] == "0A" and f"socket:[{row[9]}]" in own for row in rows)


def test_an_unknown_python_sane_falls_back_to_whole_pages(sane_config, tmp_path, monkeypatch, caplog):
    pixels = np.random.default_rng(2).integers(0, 256, (30, 40), np.uint8)
    Image.fromarray(pixels).save(tmp_path / "served.pnm")
    assert session.handle_of(object()) is None
    monkeypatch.setattr(session, "handle_of", lambda _: None)
    session.list_devices()
    with session.SaneScanner(DeviceInfo("pnm:0", "", "", "")) as scanner:
        page = scanner.first_page(ScanRequest(options={"filename": str(tmp_path / "served.pnm")}))
        assert np.array_equal(*page.bands, pixels)
    assert "cannot stream" in caplog.text
