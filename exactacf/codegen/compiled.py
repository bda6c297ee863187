"""Run a program as machine code, through Numba.

The program goes to LLVM directly. As Python source, Numba's type inference would take minutes
over the ten thousand operations of an ARMA(30, 30).
"""

import math
from typing import Any

from exactacf.codegen.graph import Node
from exactacf.codegen.program import Program
from exactacf.codegen.statements import double_of
from exactacf.extras import require

_INSTRUCTIONS = {"+": "fadd", "-": "fsub", "*": "fmul", "/": "fdiv", "neg": "fneg"}
_UNROLLED_OPERATIONS = 400


class NumbaKernel:
    """Many parameter sets, one after another, without the interpreter's lock."""

    width = 1

    def __init__(self, program: Program, lags: int) -> None:
        numba = require("numba", "fast")
        extending = require("numba.extending", "fast")
        double = numba.float64

        @extending.intrinsic
        def one_model(_: Any, arguments: Any, values: Any, jacobian: Any, row: Any) -> Any:
            signature = numba.void(arguments, values, jacobian, row)
            return signature, lambda context, builder, _, given: _Emitter(
                program, lags, context, builder, signature.args, given
            ).emit()

        def all_models(arguments: Any, values: Any, jacobian: Any) -> None:
            for row in range(len(values)):
                one_model(arguments, values, jacobian, row)

        types = numba.void(double[:, :], double[:, ::1], double[:, :, ::1])
        self.run = numba.njit(types, nogil=True)(all_models)

    def __call__(self, arguments: Any, values: Any, jacobian: Any) -> None:
        self.run(arguments, values, jacobian)


class _Emitter:
    """Writes the LLVM instructions for one parameter set."""

    def __init__(
        self, program: Program, lags: int, context: Any, builder: Any, types: Any, given: Any
    ) -> None:
        self.ir = require("llvmlite.ir", "fast")
        self.tools = require("numba.core.cgutils", "fast")
        self.program, self.lags = program, lags
        self.context, self.builder = context, builder
        self.types, self.row = types, given[3]
        self.arrays = [context.make_array(types[i])(context, builder, given[i]) for i in range(3)]
        self.values: dict[Node, Any] = {}

    def integer(self, value: int) -> Any:
        return self.ir.Constant(self.row.type, value)

    def number(self, value: float) -> Any:
        return self.ir.Constant(self.ir.DoubleType(), value)

    def element(self, array: int, *indices: Any) -> Any:
        return self.tools.get_item_pointer(
            self.context, self.builder, self.types[array], self.arrays[array], indices
        )

    def cell(self, lag: Any, channel: int) -> Any:
        # The number of lags is a constant, which lets LLVM work the addresses out in advance.
        place = self.builder.add(self.builder.mul(self.row, self.integer(self.lags)), lag)
        if channel:
            scaled = self.builder.mul(place, self.integer(len(self.program.inputs)))
            place = self.builder.add(scaled, self.integer(channel - 1))
        return self.builder.gep(self.arrays[2 if channel else 1].data, [place])

    def call(self, name: str, value: Any) -> Any:
        double = self.ir.DoubleType()
        name = {"abs": "llvm.fabs.f64", "sqrt": "llvm.sqrt.f64"}.get(name, name)
        function = self.tools.get_or_insert_function(
            self.builder.module, self.ir.FunctionType(double, [double]), name
        )
        return self.builder.call(function, [value])

    def compute(self, node: Node) -> Any:
        operands = [self.values[argument] for argument in node.arguments]
        if node.kind in _INSTRUCTIONS:
            return getattr(self.builder, _INSTRUCTIONS[node.kind])(*operands)
        return self.call(node.kind, *operands) if operands else self.number(double_of(node))

    def emit(self) -> Any:
        program, builder = self.program, self.builder
        before, inside = program.schedule()
        valid = self.tools.true_bit
        for index, leaf in enumerate(program.inputs):
            value = self.values[leaf] = builder.load(self.element(0, self.integer(index), self.row))
            is_finite = builder.fcmp_ordered("<", self.call("abs", value), self.number(math.inf))
            valid = builder.and_(valid, is_finite)
        for node in before:
            if node not in self.values:
                self.values[node] = self.compute(node)
        for check in program.checks:
            is_positive = builder.fcmp_ordered(">", self.values[check], self.number(0))
            valid = builder.and_(valid, is_positive)

        with builder.if_else(valid, likely=True) as (then, otherwise):
            with then:
                self.fill(inside)
            with otherwise, self.tools.for_range(builder, self.integer(self.lags)) as loop:
                self.store(loop.index, [self.number(math.nan)] * len(program.step))
        return self.context.get_dummy_value()

    def store(self, lag: Any, row: list[Any]) -> None:
        for channel, value in enumerate(row):
            self.builder.store(value, self.cell(lag, channel))

    def fill(self, inside: list[Node]) -> None:
        program, builder = self.program, self.builder
        for lag, row in enumerate(program.head[: self.lags]):
            self.store(self.integer(lag), [self.values[node] for node in row])
        slots = {
            leaf: self.tools.alloca_once_value(builder, self.values[start])
            for leaf, (start, _) in program.state.items()
        }

        def one_pass(lag: Any) -> None:
            for node in inside:
                if node.kind == "history":
                    channel, back = node.payload
                    earlier = builder.sub(lag, self.integer(back))
                    self.values[node] = builder.load(self.cell(earlier, channel))
                else:
                    is_state = node.kind == "state"
                    self.values[node] = (
                        builder.load(slots[node]) if is_state else self.compute(node)
                    )
            self.store(lag, [self.values[node] for node in program.step])
            for leaf, (_, update) in program.state.items():
                builder.store(self.values[update], slots[leaf])

        remaining = range(len(program.head), self.lags)
        if len(remaining) * (len(inside) + 1) <= _UNROLLED_OPERATIONS:
            for lag in remaining:
                one_pass(self.integer(lag))
        else:
            bounds = (self.integer(remaining.start), self.integer(self.lags), self.integer(1))
            with self.tools.for_range_slice(builder, *bounds) as (index, _):
                one_pass(index)
