"""Bit counts, and numbers in 64 lanes at once, one lane for each configuration of a class. Only kernels can use these.

Lanes are generic LLVM vectors, which LLVM keeps in whatever registers the processor has (AVX-512, AVX2, NEON or
plain ones). Loops over arrays will not do: at a fixed 64 rounds they are unrolled before the vectoriser runs.
"""

from typing import Any

from scanwright.engine.kernel import Deferred

LANES = 64


def _generated(name: str) -> Any:
    def make() -> Any:
        from scanwright.engine.shapes.lane_code import GENERATED

        return GENERATED[name]

    return Deferred(make)


narrow_zeros = _generated("narrow_zeros")
wide_zeros = _generated("wide_zeros")
raised = _generated("raised")
raised_bytes = _generated("raised_bytes")
increased = _generated("increased")
summed = _generated("summed")
store_lanes = _generated("store_lanes")
count_bits = _generated("count_bits")
lowest_bit = _generated("lowest_bit")
