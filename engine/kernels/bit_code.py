"""The code that LLVM is given for each function in `bits`."""

from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import extending, types
from numba.core.typing import signature as signature_of

_LANES = 64  # one for each bit of a word
_INDEX = ir.IntType(32)
_BYTES = ir.VectorType(ir.IntType(8), 8)
GENERATED: dict[str, Any] = {}


def _intrinsic(function: Callable[..., Any]) -> None:
    GENERATED[function.__name__] = extending.intrinsic(function)


class _Lanes(types.Type):
    def __init__(self, bits: int) -> None:
        self.vector = ir.VectorType(ir.IntType(bits), _LANES)
        super().__init__(f"lanes{bits}")


@extending.register_model(_Lanes)
class _LanesModel(extending.models.PrimitiveModel):
    def __init__(self, manager: Any, lanes: _Lanes) -> None:
        super().__init__(manager, lanes, lanes.vector)


_NARROW, _WIDE = _Lanes(8), _Lanes(16)


def _everywhere(builder: Any, vector: Any, value: Any) -> Any:
    first = builder.insert_element(vector(None), builder.trunc(value, vector.element), _INDEX(0))
    return builder.shuffle_vector(first, first, ir.VectorType(_INDEX, vector.count)(None))


def _spread(builder: Any, vector: Any, bits: Any, value: Any) -> Any:
    """Return `value` in the lanes whose bit is set, and zero in the others."""
    chosen = builder.bitcast(bits, ir.VectorType(ir.IntType(1), _LANES))
    return builder.select(chosen, _everywhere(builder, vector, value), vector(None))


def _greater(builder: Any, one: Any, other: Any) -> Any:
    return builder.select(builder.icmp_unsigned(">", one, other), one, other)


@_intrinsic
def narrow_zeros(_: Any) -> Any:
    """Return lanes of 8 bits, all zero."""
    return signature_of(_NARROW), lambda context, builder, signature, arguments: _NARROW.vector(None)


@_intrinsic
def wide_zeros(_: Any) -> Any:
    """Return lanes of 16 bits, all zero."""
    return signature_of(_WIDE), lambda context, builder, signature, arguments: _WIDE.vector(None)


@_intrinsic
def raised(_: Any, lanes: Any, bits: Any, value: Any) -> Any:
    """Return the lanes, with each whose bit is set raised to at least `value`."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return _greater(builder, arguments[0], _spread(builder, lanes.vector, *arguments[1:]))

    return lanes(lanes, types.uint64, types.int64), generate


@_intrinsic
def raised_bytes(_: Any, word: Any, mask: Any, value: Any) -> Any:
    """Return the word, with each byte that is set in the mask raised to at least `value`."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        old, chosen = (builder.bitcast(argument, _BYTES) for argument in arguments[:2])
        new = builder.and_(chosen, _everywhere(builder, _BYTES, arguments[2]))
        return builder.bitcast(_greater(builder, old, new), arguments[0].type)

    return types.uint64(types.uint64, types.uint64, types.int64), generate


@_intrinsic
def increased(_: Any, lanes: Any, bits: Any, value: Any) -> Any:
    """Return the lanes, with `value` added to each whose bit is set."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.add(arguments[0], _spread(builder, lanes.vector, *arguments[1:]))

    return lanes(lanes, types.uint64, types.int64), generate


@_intrinsic
def summed(_: Any, wide: Any, narrow: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.add(arguments[0], builder.zext(arguments[1], _WIDE.vector))

    return _WIDE(_WIDE, _NARROW), generate


@_intrinsic
def store_lanes(_: Any, lanes: Any, array: Any) -> Any:
    """Store the lanes in a contiguous array of 64 numbers of their width."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        start = context.make_array(array)(context, builder, arguments[1]).data
        builder.store(arguments[0], builder.bitcast(start, lanes.vector.as_pointer()), align=1)

    return types.void(lanes, array), generate


@_intrinsic
def count_bits(_: Any, word: Any) -> Any:
    return types.int64(types.uint64), lambda context, builder, signature, arguments: builder.ctpop(arguments[0])


@_intrinsic
def lowest_bit(_: Any, word: Any) -> Any:
    """Return the position of the lowest set bit of a word that is not zero."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.cttz(arguments[0], ir.IntType(1)(1))

    return types.uint64(types.uint64), generate
