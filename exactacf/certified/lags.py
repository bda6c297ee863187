"""Correctly rounded values of a quantity at any lags."""

from collections.abc import Sequence
from contextlib import suppress
from typing import Any, Generic, TypeVar

import flint
from flint import arb, arb_poly

from exactacf import limits, progress
from exactacf.algorithms.recurrences import Recurrence, terms_at
from exactacf.arithmetic.fields import BALLS, RATIONALS
from exactacf.arithmetic.rounding import Rounding
from exactacf.caching import cached_property
from exactacf.certified.far_terms import short_decimal_term, zero_cycle
from exactacf.certified.refinement import PATIENCE_BITS, Refinement, settle_element
from exactacf.engine.process import Process
from exactacf.engine.values import FAR_LAG, ExactValues, Quantity, partials_at
from exactacf.errors import InputError, LimitError

R = TypeVar("R")

# Below this many digits in all, exact integers are quicker than balls.
_CHEAP_DIGITS = 50_000
# Radii grow by a few bits a step, so a long range restarts from a jump after this many lags.
_BLOCK = 256


def require_numeric(quantity: Quantity) -> None:
    """Refuse a quantity that has symbols, and so has no digits."""
    if quantity.has_symbols:
        raise InputError(
            "The values contain symbols, so they have no digits. Give every symbol a value "
            "first, with model.subs; the autocovariances need sigma too."
        )


def rounded_values(quantity: Quantity, lags: Sequence[int], rounding: Rounding[R]) -> dict[int, R]:
    """Return the correctly rounded value at each of the rising lags."""
    require_numeric(quantity)
    if not lags:
        return {}
    if (
        quantity.process.field is RATIONALS
        and not quantity.process.is_large
        and lags[-1] <= FAR_LAG
    ):
        with suppress(LimitError):
            exact = ExactValues(quantity, lags, _CHEAP_DIGITS)
            return {lag: rounding.of_ratio(*exact.ratio(lag)) for lag in lags}
    if quantity.name == "pacf":
        return _Partials(quantity, rounding).run(lags)
    return _Terms(quantity, rounding).run(lags)


class _Values(Generic[R]):
    def __init__(self, quantity: Quantity, rounding: Rounding[R]) -> None:
        self.quantity = quantity
        self.rounding = rounding
        self.process = quantity.process
        self.field = quantity.process.field

    def process_in_balls(self) -> Process[arb]:
        return self.process.mapped(BALLS, self.field.to_ball)

    def settle_exactly(self, lag: int, ball: arb) -> R | None:
        with suppress(LimitError):
            value = ExactValues(self.quantity, [lag]).element(lag)
            return settle_element(value, ball, self.field, self.rounding)
        return None


class _Partials(_Values[R]):
    """The PACF has no jump: every lag up to the last is computed, with precision to match."""

    def run(self, lags: Sequence[int]) -> dict[int, R]:
        reach = min(lags[-1], limits.PACF_LAG if self.process.ma_factors else self.process.lemmas.p)
        if self.field is RATIONALS and self.process.ma_factors and not self.process.is_large:
            with suppress(LimitError):  # a hidden AR model's zeros are cheap to find exactly
                exact = ExactValues(self.quantity, lags, _CHEAP_DIGITS * (1 + reach // 10))
                return {lag: self.rounding.of_ratio(*exact.ratio(lag)) for lag in lags}
        patience = PATIENCE_BITS + 4 * reach
        return Refinement(self.rounding, self.enclose, self.settle_exactly, 64, patience).run(lags)

    def enclose(self, lags: list[int]) -> list[arb]:
        found = partials_at(self.process_in_balls(), lags, limits.TABLE_DIGITS)
        return [found[lag] for lag in lags]


class _Terms(_Values[R]):
    """A quantity that obeys a linear recurrence."""

    def __init__(self, quantity: Quantity, rounding: Rounding[R]) -> None:
        super().__init__(quantity, rounding)
        self.by_precision: dict[int, Recurrence[arb]] = {}
        self.head_length = len(self.process.ar_polynomial) + len(self.process.ma_polynomial)
        self.zero_cycles: set[tuple[int, int]] = set()

    def run(self, lags: Sequence[int]) -> dict[int, R]:
        guard_bits = 64 + 4 * lags[-1].bit_length()
        patience = PATIENCE_BITS + 64 * self.process.lemmas.p * self.process.is_large
        refinement = Refinement(self.rounding, self.enclose, self.settle, guard_bits, patience)
        size = _BLOCK + 4 * self.head_length
        found: dict[int, R] = {}
        starts = range(0, len(lags), size)
        for start in progress.track(starts, "Certified lags", len(starts)):
            found |= refinement.run(lags[start : start + size])
        return found

    @cached_property
    def exact(self) -> Recurrence[Any]:
        recurrence, divisor = self.process.sequence(self.quantity.name)
        scale = self.quantity.factor / divisor
        return Recurrence([value * scale for value in recurrence.head], self.shortest)

    @cached_property
    def shortest(self) -> list[Any]:
        return self.process.shortest_coefficients(self.quantity.name)

    def in_balls(self) -> Recurrence[arb]:
        """Start from exact values where they are cheap, or where precision alone has failed."""
        to_ball = self.field.to_ball
        is_stuck = flint.ctx.prec > self.rounding.bits + PATIENCE_BITS // 2
        if (self.field is RATIONALS or is_stuck) and not self.process.is_large:
            with suppress(LimitError):
                head, coefficients = self.exact.head, self.exact.coefficients
                return Recurrence(list(map(to_ball, head)), list(map(to_ball, coefficients)))
        recurrence, divisor = self.process_in_balls().sequence(self.quantity.name)
        scale = to_ball(self.field.one * self.quantity.factor) / divisor
        coefficients = recurrence.coefficients
        if self.field is RATIONALS:
            coefficients = list(map(to_ball, self.shortest))
        return Recurrence([value * scale for value in recurrence.head], coefficients)

    def is_known_zero(self, lag: int) -> bool:
        return lag >= self.head_length and any(lag % m == r for m, r in self.zero_cycles)

    def enclose(self, lags: list[int]) -> list[arb]:
        bits = flint.ctx.prec
        if bits not in self.by_precision:
            self.by_precision[bits] = self.in_balls()
        found: dict[int, arb] = {}
        for part, members, places in self.by_precision[bits].residue_classes(lags):
            found.update(zip(members, terms_at(part, places, arb_poly), strict=True))
        if self.zero_cycles:
            return [BALLS.zero if self.is_known_zero(lag) else found[lag] for lag in lags]
        return [found[lag] for lag in lags]

    def settle(self, lag: int, ball: arb) -> R | None:
        if lag >= self.head_length:
            with suppress(LimitError):
                if (value := self.settle_far(lag, ball)) is not None:
                    return value
        return self.settle_exactly(lag, ball)

    def settle_far(self, lag: int, ball: arb) -> R | None:
        [(part, _, (place,))] = self.exact.residue_classes([lag])
        if not self.is_known_zero(lag) and ball.contains(0):
            period = len(self.exact.coefficients) // max(len(part.coefficients), 1) or 1
            if cycle := zero_cycle(part, place, self.field):
                self.zero_cycles.add((cycle * period, lag % (cycle * period)))
        if self.is_known_zero(lag):
            return self.rounding.of_ratio(flint.fmpz(0), flint.fmpz(1))
        if self.field is RATIONALS and (term := short_decimal_term(part, place)):
            return self.rounding.of_ratio(term[0].p, term[0].q, term[1])
        return None
