from unittest import mock

import pytest

from scanwright.daemon.settings.schema import Profile
from scanwright.daemon.station.reading.process import LAST_LINES, ReadingHost
from scanwright.daemon.station.spool.jobs import Spool
from scanwright.daemon.station.spool.page_file import PageHeader, PageWriter
from scanwright.daemon.station.spool.page_list import Entry
from scanwright.engine.reading.prefetch import Prefetcher

WIDTH, HEIGHT, BAND = 200, 1024, 64


@pytest.mark.parametrize(("announced", "last_prefetch"), [(HEIGHT, HEIGHT - LAST_LINES), (0, HEIGHT - BAND)])
def test_no_prefetch_begins_when_the_last_scanline_is_due(tmp_path, announced, last_prefetch):
    job = Spool(tmp_path).new_job("default", Profile())
    written, chances = [], []

    def scan_on(_):
        writer.add(b"\xff" * WIDTH * BAND)
        written.append(BAND)
        if sum(written) == HEIGHT:
            writer.finish()

    with (
        PageWriter(job.page(1), PageHeader(WIDTH, announced, 1, (300, 300), 1, feeder=False)) as writer,
        mock.patch("time.sleep", scan_on),
        mock.patch.object(Prefetcher, "is_due", lambda *_: chances.append(sum(written))),
    ):
        assert ReadingHost(mock.Mock()).read(job, Entry(1), recognise=True) is not None
    assert chances == list(range(BAND, last_prefetch + 1, BAND))
