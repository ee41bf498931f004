"""Bit counts and operations on 64 lanes at once, one lane for each configuration of a class.

They are written as generic LLVM vectors, which LLVM lowers to whatever the processor has (AVX-512, AVX2, NEON or
nothing). Plain loops will not do: at a fixed 64 rounds they are unrolled into scalar code before the vectoriser runs.
The arrays must be contiguous and 64 long. Only kernels can call these.
"""

from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic

LANES = 64


def _lanes_of(context: Any, builder: Any, array_type: Any, array: Any) -> Any:
    vector = ir.VectorType(ir.IntType(array_type.dtype.bitwidth), LANES)
    return builder.bitcast(context.make_array(array_type)(context, builder, array).data, vector.as_pointer())


def _spread(builder: Any, vector: Any, bits: Any, value: Any) -> Any:
    """`value` in the lanes whose bit is set, and zero in the others."""
    first = builder.insert_element(vector(None), builder.trunc(value, vector.element), ir.IntType(32)(0))
    everywhere = builder.shuffle_vector(first, first, ir.VectorType(ir.IntType(32), LANES)(None))
    return builder.select(builder.bitcast(bits, ir.VectorType(ir.IntType(1), LANES)), everywhere, vector(None))


@intrinsic
def raise_lanes(_: Any, lanes: Any, bits: Any, value: Any) -> Any:
    """lanes[i] = max(lanes[i], value) for each set bit i."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        pointer = _lanes_of(context, builder, signature.args[0], arguments[0])
        old = builder.load(pointer, align=1)
        new = _spread(builder, old.type, arguments[1], arguments[2])
        builder.store(builder.select(builder.icmp_unsigned(">", new, old), new, old), pointer, align=1)

    return types.void(lanes, types.uint64, types.int64), generate


@intrinsic
def add_to_lanes(_: Any, lanes: Any, bits: Any, value: Any) -> Any:
    """lanes[i] += value for each set bit i."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        pointer = _lanes_of(context, builder, signature.args[0], arguments[0])
        old = builder.load(pointer, align=1)
        builder.store(builder.add(old, _spread(builder, old.type, arguments[1], arguments[2])), pointer, align=1)

    return types.void(lanes, types.uint64, types.int64), generate


@intrinsic
def drain_lanes(_: Any, totals: Any, lanes: Any) -> Any:
    """totals += lanes; lanes = 0. `totals` has the wider type."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        wide, narrow = (_lanes_of(context, builder, *pair) for pair in zip(signature.args, arguments, strict=True))
        old, added = builder.load(wide, align=1), builder.load(narrow, align=1)
        builder.store(builder.add(old, builder.zext(added, old.type)), wide, align=1)
        builder.store(added.type(None), narrow, align=1)

    return types.void(totals, lanes), generate


@intrinsic
def count_bits(_: Any, word: Any) -> Any:
    return types.int64(types.uint64), lambda context, builder, signature, arguments: builder.ctpop(arguments[0])


@intrinsic
def lowest_bit(_: Any, word: Any) -> Any:
    """The position of the lowest set bit of a word that is not zero."""
    return types.uint64(types.uint64), lambda context, builder, signature, arguments: builder.cttz(
        arguments[0], ir.IntType(1)(1)
    )
