"""The arithmetics that the algorithms run over: rationals and balls.

Elements do their own ``+ - * /``. A field supplies what differs between arithmetics. Symbols and
irrational constants are in ``function_field``.
"""

from collections.abc import Iterable, Sequence
from typing import Any, Protocol, TypeVar

import sympy
from flint import arb, arb_mat, fmpq, fmpq_mat, fmpq_poly

from exactacf.arithmetic.coefficients import Coefficient
from exactacf.arithmetic.rationals import rational_to_sympy


class Scalar(Protocol):
    """What the algorithms ask of a number. Python integers must mix with it."""

    def __add__(self, other: Any, /) -> Any: ...
    def __radd__(self, other: Any, /) -> Any: ...
    def __sub__(self, other: Any, /) -> Any: ...
    def __rsub__(self, other: Any, /) -> Any: ...
    def __mul__(self, other: Any, /) -> Any: ...
    def __rmul__(self, other: Any, /) -> Any: ...
    def __truediv__(self, other: Any, /) -> Any: ...
    def __rtruediv__(self, other: Any, /) -> Any: ...
    def __neg__(self) -> Any: ...


T = TypeVar("T", bound=Scalar)


class Field(Protocol[T]):
    """An arithmetic that the Lemmas can be solved in."""

    zero: T
    one: T

    def guard(self, values: Iterable[T], steps: int) -> Iterable[T]:
        """Return the terms of a recurrence, watched for runaway growth."""


class ExactField(Field[T], Protocol[T]):
    """An arithmetic without rounding. Polynomials are coefficient lists, constant term first."""

    has_symbols: bool

    def convert(self, coefficient: Coefficient) -> T:
        """Return a coefficient as an element."""

    def to_sympy(self, value: T) -> sympy.Expr:
        """Return an element as a SymPy expression in lowest terms."""

    def to_ball(self, value: T) -> arb:
        """Enclose an element without symbols, at the working precision."""

    def is_constant(self, value: T) -> bool:
        """Return whether an element is free of symbols."""

    def is_zero(self, value: T) -> bool:
        """Return whether an element is zero, whatever values the symbols take."""

    def sign(self, value: T) -> int | None:
        """Return -1, 0 or 1, or None if the sign may depend on the symbols."""

    def factor(self, polynomial: Sequence[T]) -> list[tuple[list[T], int]]:
        """Return the factors of a polynomial with constant term 1, and their multiplicities."""


class RationalField:
    """The rationals, as FLINT's ``fmpq``."""

    zero = fmpq(0)
    one = fmpq(1)
    has_symbols = False

    def guard(self, values: Iterable[fmpq], steps: int) -> Iterable[fmpq]:
        return values

    def convert(self, coefficient: Coefficient) -> fmpq:
        if isinstance(coefficient, fmpq):
            return coefficient
        return fmpq(int(coefficient.p), int(coefficient.q))

    def to_sympy(self, value: fmpq) -> sympy.Expr:
        return rational_to_sympy(value)

    def to_ball(self, value: fmpq) -> arb:
        return arb(value)

    def is_constant(self, value: fmpq) -> bool:
        return True

    def is_zero(self, value: fmpq) -> bool:
        return value == 0

    def sign(self, value: fmpq) -> int:
        return 1 if value > 0 else -1 if value < 0 else 0

    def factor(self, polynomial: Sequence[fmpq]) -> list[tuple[list[fmpq], int]]:
        _, factors = fmpq_poly(list(polynomial)).factor()
        return [((factor / factor[0]).coeffs(), count) for factor, count in factors]

    def solve(self, rows: Sequence[Sequence[fmpq]], right: Sequence[fmpq]) -> list[fmpq]:
        """Solve a square system with FLINT's exact matrices."""
        return fmpq_mat(rows).solve(fmpq_mat(len(right), 1, right)).entries()


class BallField:
    """Real balls, as FLINT's ``arb``. Use it inside ``working_precision``."""

    zero = arb(0)
    one = arb(1)

    def guard(self, values: Iterable[arb], steps: int) -> Iterable[arb]:
        return values

    def solve(self, rows: Sequence[Sequence[arb]], right: Sequence[arb]) -> list[arb]:
        """Solve a square system. Too little precision gives NaN balls."""
        return arb_mat(rows).solve(arb_mat(len(right), 1, right), nonstop=True).entries()


RATIONALS = RationalField()
BALLS = BallField()
