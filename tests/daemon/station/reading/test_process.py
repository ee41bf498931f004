from unittest import mock

import pytest

from scanwright.daemon.settings.schema import Profile
from scanwright.daemon.station.reading.process import LAST_LINES, ReadingHost
from scanwright.daemon.station.spool.page_file import PageHeader, PageWriter
from scanwright.engine.reading.prefetch import EarlyLines

WIDTH, HEIGHT, BAND = 200, 1024, 64


@pytest.mark.parametrize(("announced", "last_look"), [(HEIGHT, HEIGHT - LAST_LINES), (0, HEIGHT - BAND)])
def test_no_look_ahead_begins_when_the_last_scanline_is_due(tmp_path, announced, last_look):
    job = mock.Mock(profile=Profile(), original=None, page=lambda _: tmp_path / "page.pnm")
    written, looks = [], []

    def scan_on(_):
        writer.add(b"\xff" * WIDTH * BAND)
        written.append(BAND)
        if sum(written) == HEIGHT:
            writer.finish()

    with (
        PageWriter(job.page(1), PageHeader(WIDTH, announced, 1, (300, 300), 1, feeder=False)) as writer,
        mock.patch("time.sleep", scan_on),
        mock.patch.object(EarlyLines, "look", lambda *_: looks.append(sum(written))),
    ):
        assert ReadingHost(mock.Mock()).read(job, 1, recognise=True) is not None
    assert looks == list(range(BAND, last_look + 1, BAND))
