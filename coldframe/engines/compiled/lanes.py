"""Eight numbers at a time. The vectors of a building are too short for the compiler to vectorise their loops itself.

`load` gives a value that adds, subtracts and multiplies with its like and with floats. Nothing checks an index, so
every vector's length is a multiple of `LANES`.
"""

import math
import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

from coldframe.hysteresis.laws.stepping import merged
from coldframe.units import Array

LANES = 8
_VECTOR = ir.VectorType(ir.DoubleType(), LANES)


class _Lanes(types.Type):  # type: ignore[misc]
    def __init__(self) -> None:
        super().__init__("lanes")


_LANES = _Lanes()
register_model(_Lanes)(lambda manager, kind: models.PrimitiveModel(manager, kind, _VECTOR))


def padded(count: int) -> int:
    return max(-(-count // LANES), 1) * LANES


def zeros(*shape: int) -> Array:
    """On a cache line's boundary, so that no load straddles two."""
    raw = np.zeros(math.prod(shape) + LANES)
    skipped = -raw.ctypes.data // 8 % LANES
    return raw[skipped : skipped + raw.size - LANES].reshape(shape)


def table(rows: Array) -> Array:
    """A matrix, flat and padded as `combined` takes it."""
    made = zeros(len(rows) + len(rows) % 2, padded(rows.shape[1]))
    made[: len(rows), : rows.shape[1]] = rows
    return made.ravel()


def _spread(builder: Any, value: Any) -> Any:
    if value.type == _VECTOR:
        return value
    first = builder.insert_element(_VECTOR(None), value, ir.IntType(32)(0))
    return builder.shuffle_vector(first, first, ir.VectorType(ir.IntType(32), LANES)(None))


def _address(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    data = context.make_array(signature.args[0])(context, builder, arguments[0]).data
    return builder.bitcast(builder.gep(data, [arguments[1]]), _VECTOR.as_pointer())


def _arithmetic(operation: Callable[[Any, Any], Any], instruction: str) -> None:
    def lowered(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return getattr(builder, instruction)(*(_spread(builder, each) for each in arguments), flags=["contract"])

    type_callable(operation)(lambda context: lambda left, right: _LANES if right == _LANES else None)
    lower_builtin(operation, _Lanes, _Lanes)(lowered)
    lower_builtin(operation, types.float64, _Lanes)(lowered)


_arithmetic(operator.add, "fadd")
_arithmetic(operator.sub, "fsub")
_arithmetic(operator.mul, "fmul")


def _load(_: Any, array: Any, at: Any) -> Any:
    return _LANES(array, types.intp), lambda *call: call[1].load(_address(*call), align=8)


def _store(_: Any, array: Any, at: Any, values: Any) -> Any:
    def lowered(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        builder.store(_spread(builder, arguments[2]), _address(context, builder, signature, arguments), align=8)

    return types.void(array, types.intp, values), lowered


def _spread_out(_: Any, value: Any) -> Any:
    return _LANES(types.float64), lambda context, builder, signature, arguments: _spread(builder, arguments[0])


def _lane(_: Any, values: Any, at: Any) -> Any:
    return types.float64(values, types.intp), lambda context, builder, signature, given: builder.extract_element(*given)


def _chosen(name: str) -> Any:
    def lowered(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        kind = ir.FunctionType(_VECTOR, [_VECTOR, _VECTOR])
        function = cgutils.get_or_insert_function(builder.module, kind, f"llvm.{name}.v{LANES}f64")
        return builder.call(function, arguments, fastmath=["nnan", "nsz"])

    return intrinsic(lambda _, first, second: (_LANES(first, second), lowered))


def _total(_: Any, values: Any) -> Any:
    def lowered(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        sums, places = arguments[0], ir.VectorType(ir.IntType(32), LANES)
        for gap in (4, 2, 1):
            sums = builder.fadd(sums, builder.shuffle_vector(sums, sums, places([i ^ gap for i in range(LANES)])))
        return builder.extract_element(sums, ir.IntType(32)(0))

    return types.float64(values), lowered


def _exceeding(_: Any, values: Any, limits: Any) -> Any:
    """A bit for each lane whose value is over its limit, or is not a number."""

    def lowered(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        bits = builder.bitcast(builder.fcmp_unordered(">", *arguments), ir.IntType(LANES))
        return builder.zext(bits, ir.IntType(64))

    return types.int64(values, limits), lowered


def _lowest_bit(_: Any, bits: Any) -> Any:
    return types.int64(bits), lambda context, builder, signature, given: builder.cttz(given[0], cgutils.true_bit)


def _short_loops(_: Any) -> Any:
    """Keeps the compiler from unrolling the calling function's loops, whose set-up would cost more than they do."""
    return types.void(), lambda context, builder, *_: builder.function.attributes.add("optsize")


load, store, spread, total = map(intrinsic, (_load, _store, _spread_out, _total))
lane, greater, lesser = intrinsic(_lane), _chosen("maxnum"), _chosen("minnum")
exceeding, lowest_bit, short_loops = map(intrinsic, (_exceeding, _lowest_bit, _short_loops))


@merged
def combined(matrix: Array, width: int, weights: Array, count: int, at: int, start: Any) -> Any:
    """`start` plus the first `count` rows of a flat matrix, each times its weight, in the lanes from column `at`.

    They are taken in pairs, so the matrix and the weights must be padded to an even count.
    """
    short_loops()
    row = 0
    while row < count:
        start = start + weights[np.uint64(row)] * load(matrix, at)
        start = start + weights[np.uint64(row + 1)] * load(matrix, at + width)
        row, at = row + 2, at + 2 * width
    return start


@merged
def mixed(matrix: Array, x: Any, count: int) -> Any:
    """The same for a matrix that is one block wide, with the weights in lanes. Nothing passes through memory."""
    sums = lane(x, 0) * load(matrix, 0) + lane(x, 1) * load(matrix, LANES)
    if count > 2:
        sums = sums + (lane(x, 2) * load(matrix, 2 * LANES) + lane(x, 3) * load(matrix, 3 * LANES))
    if count > 4:
        sums = sums + (lane(x, 4) * load(matrix, 4 * LANES) + lane(x, 5) * load(matrix, 5 * LANES))
    if count > 6:
        sums = sums + (lane(x, 6) * load(matrix, 6 * LANES) + lane(x, 7) * load(matrix, 7 * LANES))
    return sums
