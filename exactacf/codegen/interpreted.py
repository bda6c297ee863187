"""Run a program as generated Python: on floats, on NumPy arrays or on mpmath numbers."""

import keyword
import math
from collections.abc import Callable, Sequence
from typing import Any

import mpmath
import numpy

from exactacf.arithmetic.function_field import field_for
from exactacf.arithmetic.rounding import ToDigits
from exactacf.certified.refinement import round_elements
from exactacf.codegen.graph import FUNCTIONS, Node
from exactacf.codegen.program import Program
from exactacf.codegen.python_source import python_body
from exactacf.codegen.statements import Names, Spelling, Statements, double_of

_RESERVED = (*keyword.kwlist, *FUNCTIONS, "abs", "range", "k", "max_lag", "valid", "c")


class Interpreted:
    """The program compiled once. The arithmetic comes from the names that it is run with."""

    def __init__(self, program: Program, *, on_arrays: bool) -> None:
        self.leaves: dict[Node, int] = {}
        channels = [f"out{index}" for index in range(len(program.step))]
        spelling = Spelling(
            history=lambda channel, back: f"{channels[channel]}[k - {back}]",
            function=str,
            constant=lambda leaf: f"c[{self.leaves.setdefault(leaf, len(self.leaves))}]",
        )
        code = Statements(program, Names([*_RESERVED, *channels]), spelling)
        self.variables = len(code.setup) + len(code.body)

        def check(value: str) -> list[str]:
            if on_arrays:
                return [f"valid = valid & ({value} > 0)"]
            return [f"if not {value} > 0: return None"]

        lines = ["valid = True", *python_body(code, channels, check)]
        lines.append(f"return valid, [{', '.join(channels)}]")
        source = f"def run({', '.join(['max_lag', *code.arguments])}):\n    " + "\n    ".join(lines)
        self.code = compile(source, "<exactacf.lambdify>", "exec")

    def bind(self, library: Any, constant: Callable[[Node], Any]) -> Callable[..., Any]:
        """Return ``run(max_lag, *arguments)`` with this library's functions and constants."""
        namespace = {name: getattr(library, name) for name in FUNCTIONS}
        namespace["c"] = [constant(leaf) for leaf in self.leaves]
        exec(self.code, namespace)  # the source holds only generated names and operators
        return namespace["run"]


class ScalarKernel:
    """One parameter set in Python floats, which is far quicker than arrays of length one."""

    def __init__(self, program: Program) -> None:
        interpreted = Interpreted(program, on_arrays=False)
        self.run = interpreted.bind(math, double_of)
        self.run_quietly = interpreted.bind(numpy, _numpy_double)

    def __call__(self, max_lag: int, arguments: Sequence[float]) -> list[list[float]] | None:
        try:
            found = self.run(max_lag, *arguments)
        except (ArithmeticError, ValueError):  # Python raises where arrays go on with inf or NaN
            with numpy.errstate(all="ignore"):
                found = self.run_quietly(max_lag, *map(numpy.float64, arguments))
        return found and found[1]


def _numpy_double(leaf: Node) -> Any:
    return numpy.float64(double_of(leaf))


class NumpyKernel:
    """Many parameter sets at once, one array operation for each step of the program."""

    def __init__(self, program: Program) -> None:
        interpreted = Interpreted(program, on_arrays=True)
        self.run = interpreted.bind(numpy, _numpy_double)
        self.width = interpreted.variables + len(program.head) * len(program.step)

    def __call__(self, columns: Sequence[Any], values: Any, jacobian: Any) -> None:
        count, lags = values.shape
        arguments = numpy.array(columns).reshape(-1, count)
        with numpy.errstate(all="ignore"):
            valid, (main, *slopes) = self.run(lags - 1, *arguments)
        invalid = ~(valid & numpy.isfinite(arguments).all(axis=0))
        by_lag = numpy.empty((lags, count))
        targets = [values, *(jacobian[:, :, j] for j in range(len(slopes)))]
        for channel, target in zip([main, *slopes], targets, strict=True):
            for row, value in zip(by_lag, channel, strict=False):
                row[:] = value
            target[:] = by_lag.T
            target[invalid] = numpy.nan


class MpmathKernel:
    """One parameter set at any precision, in a context of its own."""

    def __init__(self, program: Program) -> None:
        self.interpreted = Interpreted(program, on_arrays=False)

    def at_precision(self, digits: int) -> Callable[[int, Sequence[Any]], Any]:
        """Return a kernel that works with twice the digits, and rounds to them."""
        context = mpmath.MPContext()
        context.dps = 2 * digits + 10
        bits = mpmath.libmp.dps_to_prec(digits)

        def constant(leaf: Node) -> Any:
            if leaf.kind == "epsilon":
                return +context.eps
            field = field_for([leaf.payload])
            [value] = round_elements([field.convert(leaf.payload)], field, ToDigits(context.dps))
            return context.make_mpf(value.to_raw(context.dps))

        run = self.interpreted.bind(context, constant)

        def kernel(max_lag: int, arguments: Sequence[Any]) -> Any:
            numbers = [context.mpf(context.convert(value)) for value in arguments]
            try:
                found = run(max_lag, *numbers) if all(map(context.isfinite, numbers)) else None
                return found and [
                    [mpmath.mp.make_mpf(mpmath.libmp.mpf_pos(x._mpf_, bits, "n")) for x in channel]
                    for channel in found[1]
                ]
            except (ArithmeticError, TypeError, AttributeError):  # a coefficient came out complex
                return None

        return kernel
