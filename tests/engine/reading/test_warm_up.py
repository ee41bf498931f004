from unittest import mock

from scanwright.engine import Reader
from scanwright.engine.reading.reader import compile_kernels


def test_kernels_are_compiled_ahead_once_for_each_kind_of_reader(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    with mock.patch.object(Reader, "warm_up") as warm_up:
        for compression, expected in ((None, 1), (None, 1), ("faithful", 2), ("faithful", 2)):
            compile_kernels(Reader(compression=compression))
            assert warm_up.call_count == expected
