"""A quantity as a linear recurrence, and what solving one gives."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import sympy

from exactacf.algorithms.polynomials import nonzero_terms, trimmed
from exactacf.algorithms.recurrences import Recurrence, first_terms
from exactacf.caching import cached_property
from exactacf.engine.process import Factor
from exactacf.engine.values import MIRRORED, Quantity
from exactacf.errors import InputError, LimitError, quoted

#: The most lags that a formula lists one by one, and the most terms in symbols that they hold.
LISTED_LAGS = 400
LISTED_TERMS = 100_000

#: A formula, and the condition under which it is taken.
Case = tuple[sympy.Expr, Any]


class Solution(NamedTuple):
    """Formulas that hold from lag ``start`` on. The first whose condition is true is taken."""

    start: int
    cases: list[Case]


class Kernel(NamedTuple):
    """The generating function in factors: x_k is the sum of residues, at the roots of chi, of

    scale r^(k - shift) prod(above) / (chi(r) prod(below)).
    """

    scale: Any
    shift: int
    above: list[Factor[Any]]
    below: list[Factor[Any]]


@dataclass(frozen=True)
class LagSequence:
    """The values outer * scale * x_k, where x starts with ``head`` and then follows ``weights``.

    ``names`` are those of the symbols in use, which a summation index must avoid.
    """

    field: Any
    head: list[Any]
    weights: list[Any]
    scale: Any
    outer: sympy.Expr
    names: frozenset[str]
    kernel: Kernel | None = None

    @property
    def order(self) -> int:
        return len(self.weights)

    def terms(self, count: int) -> list[Any]:
        """Return the first x_k."""
        if count <= len(self.head):
            return self.head[:count]
        return first_terms(Recurrence(self.head, self.weights), count, self.field)

    def shown(self, value: Any) -> sympy.Expr:
        """Return outer * scale * value."""
        return self.outer * self.field.to_sympy(value * self.scale)

    @cached_property
    def residuals(self) -> list[Any]:
        """The numerator of sum x_k z^k over the recurrence's polynomial, without trailing zeros."""
        weights = nonzero_terms(self.weights, start=1)
        return trimmed(
            [
                value - sum(w * self.head[k - lag] for lag, w in weights if lag <= k)
                for k, value in enumerate(self.head)
            ],
            self.field.is_zero,
        )

    @property
    def start(self) -> int:
        """The first lag from which the values are a combination of the roots' powers."""
        return max(0, len(self.residuals) - self.order)

    @cached_property
    def tail(self) -> LagSequence:
        """The sequence from ``start`` on."""
        return replace(self, head=self.head[self.start : self.start + self.order])


Solver = Callable[[LagSequence, sympy.Expr], Solution]


def halves(quantity: Quantity) -> tuple[list[Factor[Any]], list[Factor[Any]]]:
    """Return the factors above and below the line in the quantity's generating function."""
    factors = quantity.process.ma_factors, quantity.process.ar_factors
    return factors[::-1] if quantity.name == "pi" else factors


def degree(factors: Sequence[Factor[Any]]) -> int:
    """Return the degree of a product of factors."""
    return sum((len(polynomial) - 1) * period for polynomial, period in factors)


def is_two_sided(quantity: Quantity) -> bool:
    """Return whether negative lags mirror."""
    return quantity.name in MIRRORED


def sequence_of(quantity: Quantity, names: frozenset[str]) -> LagSequence:
    """Return acf, acvf, psi or pi with its shortest recurrence."""
    process = quantity.process
    recurrence, divisor = process.sequence(quantity.name)
    weights = trimmed(process.shortest_coefficients(quantity.name), process.field.is_zero)
    top, bottom = halves(quantity)
    kernel = None
    if len(weights) == degree(bottom):
        above = [(polynomial[::-1], period) for polynomial, period in top]
        kernel = Kernel(divisor, degree(top) + 1 - degree(bottom), above, [])
        if is_two_sided(quantity):
            unit = process.sequence("acvf")[1]
            kernel = Kernel(unit, kernel.shift, [*top, *above], bottom)
    outer = sympy.S.One if quantity.outer is None else quantity.outer
    scale = quantity.factor / divisor
    return LagSequence(process.field, recurrence.head, weights, scale, outer, names, kernel)


def names_in_use(quantity: Quantity, variable: sympy.Expr, role: str) -> frozenset[str]:
    """Return the names of all symbols, refusing a variable that has the name of a parameter."""
    parts = [*getattr(quantity.process.field, "generators", ()), quantity.outer or sympy.S.One]
    own = {symbol.name for part in parts for symbol in part.free_symbols}
    given = {symbol.name for symbol in variable.free_symbols}
    if own & given:
        raise InputError(
            f"{quoted(min(own & given))} is a symbol of the model, so it cannot also be {role}. "
            "Choose another letter."
        )
    return frozenset(own | given)


def in_variable(polynomial: Sequence[Any], variable: sympy.Expr, field: Any) -> sympy.Expr:
    """Return a polynomial as a SymPy expression."""
    return sympy.Add(*(field.to_sympy(c) * variable**n for n, c in nonzero_terms(polynomial)))


def listed(sequence: LagSequence, lag: sympy.Symbol, lags: Sequence[int]) -> list[Case]:
    """Return the values at these lags, one case each."""
    if len(lags) > LISTED_LAGS:
        raise LimitError(
            f"The formula would list {len(lags):,} lags one by one, past the limit of "
            f"{LISTED_LAGS}. Ask for the values at chosen lags."
        )
    values = sequence.terms(max(lags, default=0) + 1)
    if sequence.field.has_symbols:
        terms = sum(values[n].terms + sequence.scale.terms for n in lags if values[n])
        if terms > LISTED_TERMS:
            raise LimitError(
                f"The lags that the formula lists one by one would have {terms:,} terms, past the "
                f"limit of {LISTED_TERMS:,}. Give some symbols values, or ask for chosen lags. For "
                "p = 1 or 2, exactacf.closed_forms.general_formula is short at every q."
            )
    return [(sequence.shown(values[n]), equal(lag, n)) for n in lags]


def piecewise(cases: Sequence[Case]) -> sympy.Expr:
    """Return the cases as one expression, in their order."""
    cases = [case for case in cases if case[1] is not sympy.false]
    if cases[0][1] is sympy.true:
        return cases[0][0]
    return sympy.Piecewise(*cases, evaluate=False)


def equal(left: sympy.Expr, right: Any) -> Any:
    """Return the condition, which SymPy is not asked to decide."""
    return sympy.Eq(left, right, evaluate=False)


def unequal(left: sympy.Expr, right: Any) -> Any:
    """Return the condition, which SymPy is not asked to decide."""
    return sympy.false if left == right else sympy.Ne(left, right, evaluate=False)
