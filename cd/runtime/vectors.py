"""Eight numbers at a time in compiled code, on whatever vector registers the processor has.

numba vectorises long loops itself, but leaves short sums and recurrences scalar. Each function here
is written in NumPy, which says what it means, and compiles to a few instructions. Vectors also take
``+ - * /``, with each other or a float. Nothing checks bounds: arrays must be padded.
"""

from __future__ import annotations

import operator
from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np
from llvmlite import ir
from numba import njit, types
from numba.core.cgutils import get_or_insert_function
from numba.extending import lower_builtin, models, register_model, type_callable

from cd.panel import Floats
from cd.runtime.compiled import kept_on_disk

WIDTH = 8
_Function = TypeVar("_Function", bound=Callable[..., Any])
_REGISTER = ir.VectorType(ir.DoubleType(), WIDTH)


class _Vector(types.Type):
    def __init__(self) -> None:
        super().__init__("cd.vector")


_VECTOR = _Vector()
register_model(_Vector)(lambda manager, kind: models.PrimitiveModel(manager, kind, _REGISTER))


def _compiles_to(
    emit: Callable[..., Any], result: Any, *takes: Any
) -> Callable[[_Function], _Function]:
    """``emit`` gets LLVM's builder and the arguments: an array as its address, a number widened."""

    def is_taken(given: Any, kind: Any) -> bool:
        if kind is types.Array and isinstance(given, kind):
            return bool(given.dtype == types.float64 and given.layout == "C")
        return isinstance(given, kind)

    def typer(*given: Any) -> Any:
        return result if len(given) == len(takes) and all(map(is_taken, given, takes)) else None

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        def prepared(kind: Any, value: Any) -> Any:
            if isinstance(kind, types.Array):
                return context.make_array(kind)(context, builder, value).data
            if isinstance(kind, types.Float):
                return _splat(builder, context.cast(builder, value, kind, types.float64))
            return value if kind == _VECTOR else context.cast(builder, value, kind, types.intp)

        emitted = emit(builder, *map(prepared, signature.args, values))
        return context.get_dummy_value() if result == types.none else emitted

    def register(function: _Function) -> _Function:
        # numba reads the number of arguments off the typer's signature.
        fixed: Any = [lambda a: typer(a), lambda a, b: typer(a, b), lambda a, b, c: typer(a, b, c)]
        type_callable(function)(lambda context: fixed[len(takes) - 1])
        lower_builtin(function, *takes)(lower)
        return function

    return register


def _address(builder: Any, data: Any, at: Any) -> Any:
    return builder.bitcast(builder.gep(data, [at]), _REGISTER.as_pointer())


def _shuffled(builder: Any, vector: Any, lanes: list[int]) -> Any:
    mask = ir.Constant(ir.VectorType(ir.IntType(32), len(lanes)), lanes)
    return builder.shuffle_vector(vector, vector, mask)


def _splat(builder: Any, number: Any) -> Any:
    first = builder.insert_element(ir.Constant(_REGISTER, None), number, ir.IntType(32)(0))
    return _shuffled(builder, first, [0] * WIDTH)


def _larger(builder: Any, left: Any, right: Any) -> Any:
    return builder.select(builder.fcmp_ordered(">", left, right), left, right)


def _total(builder: Any, vector: Any) -> Any:
    while half := vector.type.count // 2:
        low, high = (_shuffled(builder, vector, list(range(at, at + half))) for at in (0, half))
        vector = builder.fadd(low, high)
    return builder.extract_element(vector, ir.IntType(32)(0))


def _magnitude(builder: Any, vector: Any) -> Any:
    kind = ir.FunctionType(_REGISTER, [_REGISTER])
    fabs = get_or_insert_function(builder.module, kind, f"llvm.fabs.v{WIDTH}f64")
    return builder.call(fabs, [vector])


def _above(builder: Any, left: Any, right: Any) -> Any:
    bits = builder.bitcast(builder.fcmp_ordered(">", left, right), ir.IntType(WIDTH))
    return builder.zext(bits, ir.IntType(64))


@_compiles_to(
    lambda builder, data, at: builder.load(_address(builder, data, at), align=8),
    *(_VECTOR, types.Array, types.Integer),
)
def load(array: Floats, at: int) -> Floats:
    return array.reshape(-1)[at : at + WIDTH].copy()


@_compiles_to(
    lambda builder, data, at, vector: builder.store(vector, _address(builder, data, at), align=8),
    *(types.none, types.Array, types.Integer, _Vector),
)
def store(array: Floats, at: int, vector: Floats) -> None:
    array.reshape(-1)[at : at + WIDTH] = vector


@_compiles_to(lambda builder, vector: vector, _VECTOR, types.Float)
def splat(number: float) -> Floats:
    return np.full(WIDTH, number)


@_compiles_to(ir.IRBuilder.extract_element, types.float64, _Vector, types.Integer)
def lane(vector: Floats, position: int) -> float:
    return float(vector[position])


@_compiles_to(_total, types.float64, _Vector)
def total(vector: Floats) -> float:
    return float(vector.sum())


@_compiles_to(_magnitude, _VECTOR, _Vector)
def magnitude(vector: Floats) -> Floats:
    return np.abs(vector)


@_compiles_to(_larger, _VECTOR, _Vector, _Vector)
def larger(left: Floats, right: Floats) -> Floats:
    return np.where(left > right, left, right)


@_compiles_to(_above, types.int64, _Vector, types.Float)
def above(vector: Floats, threshold: float) -> int:
    """Bit k is set where lane k exceeds the threshold."""
    return int((vector > threshold) @ 2 ** np.arange(WIDTH))


for _operator, _instruction in {
    operator.add: ir.IRBuilder.fadd,
    operator.sub: ir.IRBuilder.fsub,
    operator.mul: ir.IRBuilder.fmul,
    operator.truediv: ir.IRBuilder.fdiv,
}.items():
    for _operands in ((_Vector, _Vector), (_Vector, types.Float), (types.Float, _Vector)):
        _compiles_to(_instruction, _VECTOR, *_operands)(_operator)


@kept_on_disk
@njit(nogil=True)
def padded(size: int) -> int:
    """The least whole number of vectors that holds ``size`` numbers, in numbers."""
    return -(-size // WIDTH) * WIDTH


@kept_on_disk
@njit(nogil=True)
def aligned_empty(size: int) -> Floats:
    """It starts on a cache line: a vector that straddles two costs twice as much to move."""
    room = np.empty(size + WIDTH)
    skip = -(np.int64(room.ctypes.data) // 8) % WIDTH
    return room[skip : skip + size]


@kept_on_disk
@njit(nogil=True)
def aligned_zeros(size: int) -> Floats:
    array = aligned_empty(size)
    for at in range(size):
        array[at] = 0.0
    return array
