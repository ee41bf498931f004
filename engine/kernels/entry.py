"""The function through which Python calls a kernel, generated in LLVM's language.

It is a CPython built-in whose `self` is a tuple of constants. It checks its arguments, and answers `NotImplemented` if
they are not of the kind that the kernel was compiled for. Otherwise it runs the kernel without the GIL. Arguments and
results are numbers, arrays and tuples of those. Arrays are passed in as they lie, and are copied on the way out.
"""

from collections.abc import Sequence
from typing import Any

import numba
import numpy as np
from llvmlite import ir
from numba.core import cgutils
from numba.np.numpy_support import as_dtype

from scanwright.engine.kernels.machine_code import raise_pickled

types: Any = numba.types

_POINTER, _INT, _SIZE = cgutils.voidptr_t, cgutils.int32_t, cgutils.intp_t
_WIDE, _DOUBLE = ir.IntType(64), ir.DoubleType()
_ARRAY = ir.LiteralStructType(
    [
        ir.ArrayType(ir.IntType(8), object.__basicsize__),
        _POINTER,
        _INT,
        *2 * [_SIZE.as_pointer()],
        *2 * [_POINTER],
        _INT,
    ]
)
"""NumPy's `PyArrayObject`, whose first fields are a fixed part of its binary interface."""
_DATA, _DIMENSIONS, _SHAPE, _STRIDES, _BASE, _DTYPE, _FLAGS = range(1, 8)
_C_ORDER, _F_ORDER, _WRITEABLE = 0x1, 0x2, 0x400
_ORDERS = {"C": (_C_ORDER, _C_ORDER), "F": (_C_ORDER | _F_ORDER, _F_ORDER), "A": (_C_ORDER | _F_ORDER, 0)}
"""The flags that are looked at, and those among them that must be set."""
_PYTHON_NUMBERS = {types.int64: (int,), types.float64: (float,), types.boolean: (bool,)}


def generate_entry(module: ir.Module, name: str, compiled: Any) -> tuple[Any, ...]:
    """Add the entry of one of Numba's compile results to the module. Return the constants that it must be given."""
    function = ir.Function(module, ir.FunctionType(_POINTER, [_POINTER, _POINTER]), name)
    generator = _Generator(compiled.target_context, function)
    generator.run(compiled.fndesc)
    return tuple(generator.constants)


class _Generator:
    def __init__(self, context: Any, function: ir.Function) -> None:
        self._context, self._function = context, function
        self._builder = ir.IRBuilder(function.append_basic_block())
        self.constants: list[Any] = []

    def run(self, kernel: Any) -> None:
        context, builder = self._context, self._builder
        arguments = self._items_in(kernel.argtypes, self._function.args[1])
        thread = self._call("PyEval_SaveThread", _POINTER)
        callee = context.declare_function(builder.module, kernel)
        status, result = context.call_conv.call_function(builder, callee, kernel.restype, kernel.argtypes, arguments)
        self._call("PyEval_RestoreThread", ir.VoidType(), thread)
        with builder.if_then(status.is_error, likely=False):
            self._raise(status.excinfoptr)
        answer = self._out(kernel.restype, result)
        context.nrt.decref(builder, kernel.restype, result)
        builder.ret(answer)

    def _raise(self, record: Any) -> None:
        builder = self._builder
        start, size, values, unwrap, count = cgutils.unpack_tuple(builder, builder.load(record))
        pickled = self._call("PyBytes_FromStringAndSize", _POINTER, start, builder.sext(size, _SIZE))
        with builder.if_then(cgutils.is_null(builder, count)):
            builder.ret(self._apply(raise_pickled, [pickled, self._tuple([])]))
        computed = builder.call(builder.bitcast(unwrap, ir.FunctionType(_POINTER, [_POINTER]).as_pointer()), [values])
        self._context.nrt.free(builder, builder.bitcast(record, _POINTER))
        builder.ret(self._apply(raise_pickled, [pickled, computed]))

    def _call(self, name: str, returns: ir.Type, *arguments: Any) -> Any:
        kind = ir.FunctionType(returns, [argument.type for argument in arguments])
        return self._builder.call(cgutils.get_or_insert_function(self._builder.module, kind, name), arguments)

    def _constant(self, value: object) -> Any:
        self.constants.append(value)
        return self._call("PyTuple_GetItem", _POINTER, self._function.args[0], _SIZE(len(self.constants) - 1))

    def _reference_to(self, value: object) -> Any:
        self._call("Py_IncRef", ir.VoidType(), constant := self._constant(value))
        return constant

    def _field(self, array: Any, number: int) -> Any:
        builder = self._builder
        return builder.load(cgutils.gep_inbounds(builder, builder.bitcast(array, _ARRAY.as_pointer()), 0, number))

    def _expect(self, one: Any, other: Any) -> None:
        with self._builder.if_then(self._builder.icmp_unsigned("!=", one, other), likely=False):
            self._builder.ret(self._reference_to(NotImplemented))

    def _in(self, kind: Any, given: Any) -> Any:
        """Return the kernel's form of a Python object."""
        context, builder = self._context, self._builder
        self._expect(self._call("PyObject_IsInstance", _INT, given, self._constant(_classes_of(kind))), _INT(1))
        if isinstance(kind, types.BaseTuple):
            return context.make_tuple(builder, kind, self._items_in(kind.types, given))
        if isinstance(kind, types.Array):
            return self._array_in(kind, given)
        if isinstance(kind, types.Float):
            return context.cast(builder, self._call("PyFloat_AsDouble", _DOUBLE, given), types.float64, kind)
        if isinstance(kind, types.Boolean):
            return builder.trunc(self._call("PyObject_IsTrue", _INT, given), cgutils.bool_t)
        return context.cast(builder, self._call("PyLong_AsUnsignedLongLongMask", _WIDE, given), types.int64, kind)

    def _items_in(self, kinds: Sequence[Any], given: Any) -> list[Any]:
        self._expect(self._call("PyTuple_Size", _SIZE, given), _SIZE(len(kinds)))
        items = (self._call("PyTuple_GetItem", _POINTER, given, _SIZE(place)) for place in range(len(kinds)))
        return [self._in(kind, item) for kind, item in zip(kinds, items, strict=True)]

    def _array_in(self, kind: Any, given: Any) -> Any:
        context, builder, dtype = self._context, self._builder, as_dtype(kind.dtype)
        looked_at, wanted = _ORDERS[kind.layout]
        flags = builder.and_(self._field(given, _FLAGS), _INT(looked_at | _WRITEABLE))
        self._expect(flags, _INT(wanted | _WRITEABLE if kind.mutable else wanted))
        self._expect(self._field(given, _DIMENSIONS), _INT(kind.ndim))
        # A dtype remembers its hash, whereas comparing two of records takes longer than most kernels run.
        dtypes = self._field(given, _DTYPE), self._constant(dtype)
        self._expect(*(self._call("PyObject_Hash", _SIZE, one) for one in dtypes))
        array = context.make_array(kind)(context, builder)
        shape, strides = (
            [builder.load(builder.gep(self._field(given, field), [_SIZE(axis)])) for axis in range(kind.ndim)]
            for field in (_SHAPE, _STRIDES)
        )
        data = builder.bitcast(self._field(given, _DATA), array.data.type)
        context.populate_array(array, data=data, shape=shape, strides=strides, itemsize=dtype.itemsize, meminfo=None)
        return array._getvalue()

    def _out(self, kind: Any, value: Any) -> Any:
        """Return a new Python object, or null with an exception set."""
        context, builder = self._context, self._builder
        if kind == types.none:
            return self._reference_to(None)
        if isinstance(kind, types.BaseTuple):
            items = [self._out(*item) for item in zip(kind.types, cgutils.unpack_tuple(builder, value), strict=True)]
            return self._apply(kind.instance_class, items) if hasattr(kind, "instance_class") else self._tuple(items)
        if isinstance(kind, types.Array) and kind.layout == "C":
            array = context.make_array(kind)(context, builder, value)
            shape = self._out(types.UniTuple(types.intp, kind.ndim), array.shape)
            copy = self._apply(np.empty, [shape, self._reference_to(as_dtype(kind.dtype))])
            with builder.if_then(cgutils.is_not_null(builder, copy), likely=True):
                cgutils.raw_memcpy(builder, self._field(copy, _DATA), array.data, array.nitems, array.itemsize)
            return copy
        if isinstance(kind, types.Float):
            return self._call("PyFloat_FromDouble", _POINTER, context.cast(builder, value, kind, types.float64))
        if isinstance(kind, types.Boolean):
            return self._call("PyBool_FromLong", _POINTER, builder.zext(value, _SIZE))
        if isinstance(kind, types.Integer):
            maker = "PyLong_FromLongLong" if kind.signed else "PyLong_FromUnsignedLongLong"
            return self._call(maker, _POINTER, context.cast(builder, value, kind, types.int64))
        raise TypeError(f"a kernel cannot return {kind} to Python")

    def _tuple(self, items: list[Any]) -> Any:
        return self._build("Py_BuildValue", [], items)

    def _apply(self, function: object, items: list[Any]) -> Any:
        return self._build("PyObject_CallFunction", [self._constant(function)], items)

    def _build(self, name: str, first: list[Any], items: list[Any]) -> Any:
        """Call a function that takes a format. It takes over the references to the items, and fails if any did."""
        module = self._builder.module
        form = self._context.insert_const_string(module, f"({'N' * len(items)})")
        kind = ir.FunctionType(_POINTER, [_POINTER] * (len(first) + 1), var_arg=True)
        return self._builder.call(cgutils.get_or_insert_function(module, kind, name), [*first, form, *items])


def _classes_of(kind: Any) -> type | tuple[type, ...]:
    if isinstance(kind, types.BaseTuple):
        return getattr(kind, "instance_class", tuple)
    if isinstance(kind, types.Array):
        return np.ndarray
    if isinstance(kind, types.Integer | types.Float | types.Boolean):
        return (*_PYTHON_NUMBERS.get(kind, ()), as_dtype(kind).type)
    raise TypeError(f"Python cannot pass {kind} to a kernel")
