"""Calling kernels from Python."""

import sys
import threading
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pytest

from scanwright.engine.kernels.decorators import inlined, kernel

RECORD = np.dtype([("count", np.int16), ("weight", np.float32)])


class Pair(NamedTuple):
    values: np.ndarray
    scale: float


@inlined
def double(value):
    return 2 * value


@kernel
def same(value):
    return value


@kernel
def doubled_total(values):
    total = 0.0
    for row in values:
        for value in row:
            total += double(value)
    return total


@kernel
def zeros(count):
    return np.zeros(count, np.uint8)


@kernel
def refuse(count, share):
    raise ValueError(count + 1, "of", share / 2)


@kernel
def weigh(records, pair):
    for place in range(len(records)):
        records[place].weight = pair.values[place] * pair.scale


@kernel
def work_for_a_while(flags, values):
    flags[0] = 1
    total = 0.0
    for round_ in range(200_000_000):
        total = total * 0.5 + values[round_ & 1]  # which might be the flags, so the compiler must have set them
    flags[0] = 2
    return total


@pytest.mark.parametrize(
    "value", [True, False, np.True_, -(2**62), np.uint8(200), np.int16(-3), np.uint64(2**64 - 1), 0.1, np.float32(0.1)]
)
def test_numbers_pass_in_and_out_unchanged(value):
    assert same(value) == value


def test_tuples_and_arrays_come_back_as_copies():
    values = np.arange(6, dtype=np.int32).reshape(2, 3)
    pair, (records, nothing) = same((Pair(values, 1.5), (np.ones(2, RECORD), np.empty(0))))
    assert type(pair) is Pair and pair.scale == 1.5 and pair.values.dtype == np.int32
    assert np.array_equal(pair.values, values) and not np.shares_memory(pair.values, values)
    assert records.tolist() == [(1, 1.0), (1, 1.0)] and nothing.shape == (0,)


def test_each_kind_of_array_gets_its_own_code():
    grid = np.arange(24).reshape(4, 6)
    read_only = np.frombuffer(grid.tobytes(), grid.dtype).reshape(4, 6)
    kinds = [grid, grid.astype(np.float64), grid.astype(np.uint8), grid.T, grid[::2, ::-2], read_only]
    for values in (*kinds, *kinds):
        assert doubled_total(values) == 2 * values.sum()
    assert len(doubled_total.variants) == len(kinds)


def test_records_of_one_size_but_other_fields_are_not_confused():
    swapped = np.dtype([("weight", np.float32), ("count", np.int16)])
    for dtype in (RECORD, swapped):
        records = np.zeros(2, dtype)
        assert weigh(records, Pair(np.array([1.0, 2.0]), 3.0)) is None
        assert records["weight"].tolist() == [3, 6] and not records["count"].any()


def test_what_goes_wrong_in_a_kernel_is_raised_in_python():
    with pytest.raises(ValueError, match="negative"):
        zeros(-1)
    with pytest.raises(MemoryError):
        zeros(2**62)
    with pytest.raises(ValueError) as raised:
        refuse(41, 5.0)
    assert raised.value.args == (42, "of", 2.5)


def test_what_python_cannot_pass_is_refused():
    with pytest.raises(TypeError, match="cannot pass"):
        same("text")


def test_calls_leak_neither_memory_nor_references():
    def resident_pages():
        return int(Path("/proc/self/statm").read_text().split()[1])

    values = np.ones((2, 2))
    zeros(1), same(Pair(values, 1.0))
    pages, references = resident_pages(), sys.getrefcount(values)
    for _ in range(2000):
        zeros(100_000), same(Pair(values, 1.0))
    assert sys.getrefcount(values) == references
    assert resident_pages() - pages < 2000


def test_other_threads_run_meanwhile():
    flags, seen = np.zeros(1, np.int64), set()
    thread = threading.Thread(target=work_for_a_while, args=(flags, np.ones(2, np.int64)))
    thread.start()
    while thread.is_alive():
        seen.add(int(flags[0]))
    assert 1 in seen
