import numba

from scanwright.daemon.compiling import compiling_announced


def test_compiling_is_announced_once_and_only_when_it_happens():
    said, one, two = [], numba.njit(lambda: 1), numba.njit(lambda: 2)
    for _ in range(2):
        with compiling_announced(said.append):
            one(), two()
        assert len(said) == 1 and "compiling" in said[0]
