"""Run a program as machine code, through Numba.

The program goes to LLVM directly. As Python source, Numba's type inference would take minutes
over the ten thousand operations of an ARMA(30, 30). Each operation works on a vector of
parameter sets, which hides the wait of one lag for the lag before.
"""

import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy

from exactacf.codegen.graph import Node
from exactacf.codegen.program import Program
from exactacf.codegen.statements import double_of
from exactacf.extras import require

_INSTRUCTIONS = {"+": "fadd", "-": "fsub", "*": "fmul", "/": "fdiv", "neg": "fneg"}
_UNROLLED_OPERATIONS = 600
_SHORT_PROGRAM = 600
_WIDE_LANES, _TILE = 8, 4
_WORK_DOUBLES = 4_000_000


class NumbaKernel:
    """Many parameter sets, a vector of them at a time, without the interpreter's lock."""

    def __init__(self, program: Program, lags: int) -> None:
        numba = require("numba", "fast")
        extending = require("numba.extending", "fast")
        self.cells = cells = lags * len(program.step)
        is_short = sum(map(len, program.schedule())) <= _SHORT_PROGRAM
        lanes = _WIDE_LANES if is_short else _TILE
        self.lanes = lanes = lanes if lanes * cells <= _WORK_DOUBLES else 1

        @extending.intrinsic
        def one_vector(_: Any, given: Any, values: Any, slopes: Any, work: Any, row: Any) -> Any:
            def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
                arrays = [
                    context.make_array(kind)(context, builder, array).data
                    for kind, array in zip(signature.args[:4], arguments, strict=False)
                ]
                _Emitter(program, lags, lanes, builder, arrays, arguments[4]).emit()
                return context.get_dummy_value()

            return numba.void(given, values, slopes, work, row), emit

        def all_vectors(addresses: Any, values: Any, jacobian: Any, work: Any) -> None:
            for row in range(0, len(values), lanes):  # the last vector may overlap the one before
                one_vector(addresses, values, jacobian, work, min(row, len(values) - lanes))

        double = numba.float64
        types = numba.void(numba.uintp[::1], double[:, ::1], double[:, :, ::1], double[::1])
        self.run = numba.njit(types, nogil=True)(all_vectors)

    def __call__(self, arguments: Sequence[Any], values: Any, jacobian: Any) -> None:
        count = len(values)
        if count >= self.lanes:
            # The columns are read where they lie: stacking them would add a quarter to the time.
            columns = [numpy.require(column, float, ["C", "A"]) for column in arguments]
            addresses = numpy.array([column.ctypes.data for column in columns], numpy.uintp)
            self.run(addresses, values, jacobian, numpy.empty(self.cells * self.lanes))
            return
        padded = [numpy.empty((self.lanes, *array.shape[1:])) for array in (values, jacobian)]
        self([numpy.resize(column, self.lanes) for column in arguments], *padded)
        values[:], jacobian[:] = (array[:count] for array in padded)


class _Emitter:
    """Writes the LLVM instructions for the ``lanes`` parameter sets from ``row`` on.

    Results gather in the work array, by channel, lag and lane, and are then transposed out.
    """

    def __init__(
        self, program: Program, lags: int, lanes: int, builder: Any, arrays: list[Any], row: Any
    ) -> None:
        self.ir = require("llvmlite.ir", "fast")
        self.tools = require("numba.core.cgutils", "fast")
        self.program, self.lags, self.lanes = program, lags, lanes
        self.builder, self.row = builder, row
        self.addresses, self.output, self.jacobian, self.work = arrays
        self.double = self.ir.DoubleType()
        self.vector = self.ir.VectorType(self.double, lanes)
        self.values: dict[Node, Any] = {}

    def integer(self, value: Any) -> Any:
        return self.ir.Constant(self.row.type, value) if isinstance(value, int) else value

    def offset(self, index: Any, scale: Any, shift: Any) -> Any:
        index, scale, shift = map(self.integer, (index, scale, shift))
        return self.builder.add(self.builder.mul(index, scale), shift)

    def pointer(self, start: Any, place: Any, width: int) -> Any:
        kind = self.ir.VectorType(self.double, width).as_pointer()
        return self.builder.bitcast(self.builder.gep(start, [place]), kind)

    def argument(self, index: int) -> Any:
        address = self.builder.load(self.builder.gep(self.addresses, [self.integer(index)]))
        column = self.builder.inttoptr(address, self.double.as_pointer())
        return self.load(self.pointer(column, self.row, self.lanes))

    def cell(self, lag: Any, channel: int, lane: int = 0, width: int = 0) -> Any:
        place = self.offset(lag, self.lanes, channel * self.lags * self.lanes + lane)
        return self.pointer(self.work, place, width or self.lanes)

    def load(self, pointer: Any) -> Any:
        return self.builder.load(pointer, align=8)

    def number(self, value: float) -> Any:
        return self.ir.Constant(self.vector, [value] * self.lanes)

    def call(self, name: str, argument: Any) -> Any:
        name = "llvm.sqrt.f64" if name == "sqrt" else name
        kind = self.ir.FunctionType(self.double, [self.double])
        function = self.tools.get_or_insert_function(self.builder.module, kind, name)
        result = self.number(0.0)
        for lane in map(self.integer, range(self.lanes)):
            value = self.builder.call(function, [self.builder.extract_element(argument, lane)])
            result = self.builder.insert_element(result, value, lane)
        return result

    def magnitude(self, value: Any) -> Any:
        kind = self.ir.FunctionType(self.vector, [self.vector])
        name = f"llvm.fabs.v{self.lanes}f64"
        function = self.tools.get_or_insert_function(self.builder.module, kind, name)
        return self.builder.call(function, [value])

    def compute(self, node: Node) -> Any:
        operands = [self.values[argument] for argument in node.arguments]
        if node.kind in _INSTRUCTIONS:
            return getattr(self.builder, _INSTRUCTIONS[node.kind])(*operands)
        if node.kind == "abs":
            return self.magnitude(*operands)
        return self.call(node.kind, *operands) if operands else self.number(double_of(node))

    def repeat(self, places: range, cost: int, body: Callable[[Any], None]) -> None:
        """Emit the body for each place: written out if that is short, or else as a loop."""
        if len(places) * cost <= _UNROLLED_OPERATIONS:
            for place in places:
                body(self.integer(place))
        else:
            bounds = map(self.integer, (places.start, places.stop, places.step))
            with self.tools.for_range_slice(self.builder, *bounds) as (index, _):
                body(index)

    def emit(self) -> None:
        program, builder = self.program, self.builder
        before, inside = program.schedule()
        valid = builder.fcmp_ordered("==", self.number(0.0), self.number(0.0))
        for index, leaf in enumerate(program.inputs):
            value = self.values[leaf] = self.argument(index)
            is_finite = builder.fcmp_ordered("<", self.magnitude(value), self.number(math.inf))
            valid = builder.and_(valid, is_finite)
        for node in before:
            if node not in self.values:
                self.values[node] = self.compute(node)
        for check in program.checks:
            is_positive = builder.fcmp_ordered(">", self.values[check], self.number(0.0))
            valid = builder.and_(valid, is_positive)
        self.fill(inside, valid)
        self.copy_out()

    def fill(self, inside: list[Node], valid: Any) -> None:
        program, builder = self.program, self.builder
        # What is computed from earlier lags inherits their NaN, and need not wait for a mask.
        inheriting: set[Node] = set()
        for node in inside:
            if node.kind == "history" or not inheriting.isdisjoint(node.arguments):
                inheriting.add(node)

        def store(lag: Any, row: list[Node]) -> None:
            for channel, node in enumerate(row):
                value = self.values[node]
                if node not in inheriting:
                    value = builder.select(valid, value, self.number(math.nan))
                builder.store(value, self.cell(lag, channel), align=8)

        for lag, row in enumerate(program.head[: self.lags]):
            store(lag, row)
        slots = {
            leaf: self.tools.alloca_once_value(builder, self.values[start])
            for leaf, (start, _) in program.state.items()
        }

        def one_pass(lag: Any) -> None:
            for node in inside:
                if node.kind == "history":
                    channel, back = node.payload
                    value = self.load(self.cell(self.offset(lag, 1, -back), channel))
                else:
                    value = builder.load(slots[node]) if node in slots else self.compute(node)
                self.values[node] = value
            store(lag, program.step)
            for leaf, (_, update) in program.state.items():
                builder.store(self.values[update], slots[leaf])

        self.repeat(range(len(program.head), self.lags), len(inside) + 1, one_pass)

    def copy_out(self) -> None:
        tiled = self.lags - self.lags % _TILE if self.lanes >= _TILE else 0
        slopes = len(self.program.step) - 1
        self.repeat(range(0, tiled, _TILE), 2 * self.lanes, self.copy_tiles)

        def copy(lag: Any, channel: int) -> None:
            for lane in range(self.lanes):
                place = self.offset(self.row, self.lags, self.offset(lag, 1, lane * self.lags))
                if channel:
                    target = self.pointer(self.jacobian, self.offset(place, slopes, channel - 1), 1)
                else:
                    target = self.pointer(self.output, place, 1)
                self.builder.store(self.load(self.cell(lag, channel, lane, 1)), target, align=8)

        def copy_slopes(lag: Any) -> None:
            for channel in range(1, slopes + 1):
                copy(lag, channel)

        self.repeat(range(tiled, self.lags), self.lanes, lambda lag: copy(lag, 0))
        self.repeat(range(self.lags), self.lanes * slopes, copy_slopes)

    def copy_tiles(self, lag: Any) -> None:
        """Transpose four lags of each four lanes in registers."""

        def mixed(left: Any, right: Any, order: list[int]) -> Any:
            mask = self.ir.Constant(self.ir.VectorType(self.ir.IntType(32), _TILE), order)
            return self.builder.shuffle_vector(left, right, mask)

        for first in range(0, self.lanes, _TILE):
            a, b, c, d = (
                self.load(self.cell(self.offset(lag, 1, k), 0, first, _TILE)) for k in range(_TILE)
            )
            pairs = [(mixed(a, b, o), mixed(c, d, o)) for o in ([0, 4, 2, 6], [1, 5, 3, 7])]
            rows = [mixed(*pair, o) for o in ([0, 1, 4, 5], [2, 3, 6, 7]) for pair in pairs]
            for lane, row in enumerate(rows, first):
                place = self.offset(self.row, self.lags, self.offset(lag, 1, lane * self.lags))
                self.builder.store(row, self.pointer(self.output, place, _TILE), align=8)
