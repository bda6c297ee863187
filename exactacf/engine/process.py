"""An ARMA process with unit shock variance, held in one arithmetic."""

import math
from collections.abc import Callable, Sequence
from typing import Any, Generic, TypeVar

from flint import fmpq

from exactacf import limits
from exactacf.algorithms.filtering import filtered
from exactacf.algorithms.lemmas import Lemmas
from exactacf.algorithms.polynomials import (
    common_factor,
    deflate,
    divide,
    evaluate,
    inflate,
    multiply,
    negated,
)
from exactacf.algorithms.recurrences import Recurrence, first_terms, series
from exactacf.algorithms.seasonal import folded_numerators
from exactacf.algorithms.step_down import ar_autocorrelations, step_down
from exactacf.arithmetic.fields import BALLS, Field, Scalar, T
from exactacf.arithmetic.function_field import FunctionField
from exactacf.caching import cached_property
from exactacf.errors import LimitError, UnitRootError

U = TypeVar("U", bound=Scalar)

#: A polynomial f with constant term 1, and the power s in f(z^s).
Factor = tuple[list[T], int]

_SMALL_ORDER = 8
_LARGE_ORDER = 60


class Process(Generic[T]):
    """phi(B) Phi(B^s) X_t = theta(B) Theta(B^s) Z_t, with plus signs in theta and Theta.

    Nothing here checks causality: ``verdicts.require_causal`` comes first.
    """

    def __init__(
        self,
        field: Field[T],
        ar: Sequence[T],
        ma: Sequence[T],
        seasonal_ar: Sequence[T] = (),
        seasonal_ma: Sequence[T] = (),
        period: int = 1,
    ) -> None:
        self.field: Any = field
        self.ar, self.ma = list(ar), list(ma)
        self.seasonal_ar, self.seasonal_ma = list(seasonal_ar), list(seasonal_ma)
        self.period = period
        self.ar_factors = self._factors(negated(ar), negated(seasonal_ar))
        self.ma_factors = self._factors(self.ma, self.seasonal_ma)

    def _factors(self, plain: list[T], seasonal: list[T]) -> list[Factor[T]]:
        parts = ((plain, 1), (seasonal, self.period))
        return [([self.field.one, *part], period) for part, period in parts if part]

    def mapped(self, field: Field[U], convert: Callable[[T], U]) -> "Process[U]":
        """Return the same process in another arithmetic."""
        parts = (self.ar, self.ma, self.seasonal_ar, self.seasonal_ma)
        ar, ma, seasonal_ar, seasonal_ma = ([convert(value) for value in part] for part in parts)
        return Process(field, ar, ma, seasonal_ar, seasonal_ma, self.period)

    @cached_property
    def ar_polynomial(self) -> list[T]:
        """phi(z) Phi(z^s), multiplied out."""
        return self._expanded(self.ar_factors)

    @cached_property
    def ma_polynomial(self) -> list[T]:
        """theta(z) Theta(z^s), multiplied out."""
        return self._expanded(self.ma_factors)

    def _expanded(self, factors: list[Factor[T]]) -> list[T]:
        spread = [inflate(*factor) for factor in factors] or [[self.field.one]]
        return multiply(*spread) if len(spread) == 2 else spread[0]

    @cached_property
    def lemmas(self) -> Lemmas[T]:
        """The Lemma systems of the multiplied-out model."""
        if not self.seasonal_ar and not self.seasonal_ma:
            return Lemmas(self.ar, self.ma, self.field)
        return Lemmas(negated(self.ar_polynomial[1:]), self.ma_polynomial[1:], self.field)

    @cached_property
    def _seasonal_split(self) -> tuple[list[T], list[T], int] | None:
        """The plain and seasonal AR coefficients and the period, where folding pays."""
        if self.seasonal_ar and self.period > 1:
            return self.ar, self.seasonal_ar, self.period
        if len(self.lemmas.ar) > _SMALL_ORDER:
            spaced, period = deflate(self.ar_polynomial)
            if period > 1:
                return [], negated(spaced[1:]), period
        return None

    @property
    def is_large(self) -> bool:
        """Whether exact work needs a linear system big enough for balls to be much quicker."""
        return self.lemmas.p > _LARGE_ORDER and self._seasonal_split is None

    @cached_property
    def _solution(self) -> tuple[Recurrence[T], Callable[[], T]]:
        self._check_cost()
        lemmas = self.lemmas
        if isinstance(self.field, FunctionField):
            ends = (evaluate(f, point) for f, _ in self.ar_factors for point in (1, -1))
            self.field.known_factors = [value.numerator for value in ends if value]  # type: ignore[attr-defined]
        count = max(lemmas.p, lemmas.q + 1)
        try:
            if self.field is BALLS and self.is_large:  # p^2 operations, where solving takes p^3
                return self._by_step_down(count)
            if self._seasonal_split is None:
                return lemmas.numerators, lambda: lemmas.eta_numerator
            head, scale = folded_numerators(
                *self._seasonal_split, self.ma_polynomial, count, self.field
            )
        except ZeroDivisionError:
            raise _never_causal() from None
        return Recurrence(head, lemmas.ar), lambda: scale

    def _by_step_down(self, count: int) -> tuple[Recurrence[T], Callable[[], T]]:
        one: T = self.field.one
        pure, error = ar_autocorrelations(list(step_down(self.lemmas.ar)), one)
        head = filtered(pure, self.ma_polynomial, count, self.field)
        return Recurrence(head, self.lemmas.ar), lambda: error

    @property
    def autocovariances(self) -> Recurrence[T]:
        """The autocovariances, times a factor that keeps them free of fractions."""
        return self._solution[0]

    def sequence(self, quantity: str) -> tuple[Recurrence[T], T]:
        """Return x and d such that the quantity (acf, acvf, psi or pi) at lag k is x_k / d."""
        if quantity in ("acf", "acvf"):
            numerators, scale = self._solution
            divisor = numerators.head[0] if quantity == "acf" else scale()
            if divisor == 0:
                raise _never_causal()
            return numerators, divisor
        top, bottom = self.ma_polynomial, self.ar_polynomial
        if quantity == "pi":
            top, bottom = bottom, top
        self._check_bits(max(len(top), len(bottom)), bottom)
        coefficients = negated(bottom[1:])
        count = max(len(top), len(coefficients))
        head = first_terms(series(top, coefficients), count, self.field)
        return Recurrence(head, coefficients), self.field.one

    def shortest_coefficients(self, quantity: str) -> list[T]:
        """Return the coefficients of the shortest recurrence that continues ``sequence``.

        A root that cancels must go: at a far lag its rounding error would swamp the rest.
        """
        top, bottom = self.ma_polynomial, self.ar_polynomial
        if quantity == "pi":
            top, bottom = bottom, top
        elif quantity != "psi":
            top = multiply(top, top[::-1])
        shortest, _ = divide(bottom, common_factor(bottom, top, self.field), self.field)
        return negated(shortest[1:])

    def _check_cost(self) -> None:
        split = self._seasonal_split
        solved = [*split[0], *split[1]] if split else self.lemmas.ar
        is_symbolic = isinstance(self.field, FunctionField)
        most = limits.SYMBOLIC_SOLVED_ORDER if is_symbolic else limits.SOLVED_ORDER
        if len(solved) > most:
            raise LimitError(
                f"The AR order {len(solved):,} is past the limit of {most:,} for "
                f"{'exact work with symbols or irrationals' if is_symbolic else 'numbers'}. "
                "For a long period, use seasonal_ar and period."
            )
        if is_symbolic:
            self._check_formula_size(solved)
        self._check_bits(max(self.lemmas.p, self.lemmas.q), self.ar_polynomial)

    def _check_formula_size(self, solved: Sequence[T]) -> None:
        """Refuse from a fit to generic models, before any work.

        An AR symbol multiplies the terms by about 3.8. Each pair of MA symbols brings its own
        AR autocovariance, whose terms are counted by partitions of its lag.
        """
        ar_symbols = min(len(self.field.generators_in(solved)), len(solved))
        ma_symbols = min(len(self.field.generators_in(self.ma_polynomial)), self.lemmas.q)
        partitions = [1] + [0] * (ma_symbols // 2)
        for part in range(1, ar_symbols + 1):
            for total in range(part, len(partitions)):
                partitions[total] += partitions[total - part]
        weight = math.comb(ma_symbols + 2, 2) * partitions[-1] * (1 + ma_symbols / 16)
        terms = max(1, 3.8**ar_symbols / 45) * weight
        if ar_symbols > limits.SYMBOLIC_AR_SYMBOLS or terms > limits.SOLUTION_TERMS:
            raise limits.formula_too_large(
                f"A model with {ar_symbols} AR and {ma_symbols} MA symbols or irrationals"
            )

    @staticmethod
    def _check_bits(order: int, polynomial: Sequence[Any]) -> None:
        if order > _SMALL_ORDER and isinstance(polynomial[0], fmpq) and len(polynomial) > 1:
            bits = max(value.height_bits() for value in polynomial)
            if order * order * bits > limits.SYSTEM_BITS:
                raise LimitError(
                    f"Exact work at order {order:,} with {bits:,}-bit coefficients is past the "
                    f"limit, order^2 * bits <= {limits.SYSTEM_BITS:,}. Round the coefficients, "
                    "or ask for digits=N."
                )


def _never_causal() -> UnitRootError:
    return UnitRootError(
        "The Yule-Walker equations are singular for all values of the symbols, so the model is "
        "never causal. Look for a unit root in the AR coefficients, and difference it away."
    )
