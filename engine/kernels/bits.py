"""Bit counts, and numbers in 64 lanes at once, one lane for each configuration of a class. Only kernels can use these.

Lanes are generic LLVM vectors, which LLVM keeps in whatever registers the processor has (AVX-512, AVX2, NEON or
plain ones). Loops over arrays will not do: at a fixed 64 rounds they are unrolled before the vectoriser runs.
"""

from pathlib import Path
from typing import Any

from scanwright.engine.kernels.decorators import Deferred

LANES = 64


def _generated(name: str) -> Any:
    def make() -> Any:
        from scanwright.engine.kernels.bit_code import GENERATED

        return GENERATED[name]

    return Deferred(make, Path(__file__).with_name("bit_code.py"))


count_bits, lowest_bit = map(_generated, ("count_bits", "lowest_bit"))
narrow_zeros, wide_zeros, store_lanes = map(_generated, ("narrow_zeros", "wide_zeros", "store_lanes"))
raised, raised_bytes, increased, summed = map(_generated, ("raised", "raised_bytes", "increased", "summed"))
