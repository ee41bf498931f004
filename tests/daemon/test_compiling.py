from scanwright.daemon.compiling import compiling_announced
from scanwright.engine.kernels.decorators import kernel


def test_compiling_is_announced_once_and_only_when_it_happens(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))

    def successor(value):
        return value + 1

    said = []
    for _ in range(2):
        with compiling_announced(said.append):
            assert (kernel(successor)(1), kernel(successor)(0.5)) == (2, 1.5)
        assert len(said) == 1 and "compiling" in said[0]
