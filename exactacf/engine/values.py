"""Exact values of a quantity at chosen lags, kept in the engine's own form."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate, islice, pairwise, repeat, starmap
from operator import mul
from typing import Any

import sympy
from flint import fmpq, fmpq_poly, fmpz, fmpz_poly

from exactacf import limits, progress
from exactacf.algorithms.durbin_levinson import partial_autocorrelations
from exactacf.algorithms.recurrences import Recurrence, terms_at
from exactacf.algorithms.step_down import partials_downward
from exactacf.arithmetic.fields import BALLS, RATIONALS
from exactacf.arithmetic.rationals import nearest_double
from exactacf.engine.process import Process
from exactacf.errors import LimitError

#: A rational that is not in lowest terms. The denominator is positive.
Ratio = tuple[fmpz, fmpz]

#: The quantities whose value at lag -k is that at lag k.
MIRRORED = ("acf", "acvf")

FAR_LAG = 1_000
_SHORT_DIGITS = 500
# Bits handled by the exact PACF recursion, as a multiple of the limit on a table's digits.
_PACF_WORK = 3
_STEP_DOWN_SAVING = 40
_LOW_LAG_SHARE = 6


@dataclass(frozen=True)
class Quantity:
    """One of acf, acvf, pacf, psi and pi of a process.

    The autocovariances carry sigma^2: as ``factor`` inside the arithmetic, or as ``outer`` when
    it is made of symbols that appear nowhere else.
    """

    name: str
    process: Process[Any]
    factor: Any = 1
    outer: sympy.Expr | None = None

    @property
    def has_symbols(self) -> bool:
        """Whether the values may contain symbols."""
        return self.outer is not None or self.process.field.has_symbols


class ExactValues:
    """The values at rising lags. Reducing to lowest terms waits until a value is taken."""

    def __init__(
        self, quantity: Quantity, lags: Sequence[int], budget: int = limits.TABLE_DIGITS
    ) -> None:
        """Compute the values, or raise ``LimitError`` if they pass ``budget`` digits in all."""
        self.quantity = quantity
        process = quantity.process
        self.field = process.field
        self.is_rational = self.field is RATIONALS
        self._scale = self.field.one
        self._raw: dict[int, Any] = {}
        if not lags:
            return
        if quantity.name == "pacf":
            self._raw = partials_at(process, lags, budget)
            if self.is_rational:
                self._raw = {lag: (value.p, value.q) for lag, value in self._raw.items()}
            return
        recurrence, divisor = process.sequence(quantity.name)
        if lags[-1] > FAR_LAG:
            recurrence = Recurrence(recurrence.head, process.shortest_coefficients(quantity.name))
        if self.is_rational:
            scale = quantity.factor / divisor
            if scale != 1:
                recurrence = Recurrence(
                    [x * scale for x in recurrence.head], recurrence.coefficients
                )
            self._raw = _rational_terms(recurrence, lags, budget)
        else:
            self._scale = quantity.factor / divisor
            self._raw = _symbolic_terms(recurrence, lags, self.field)

    def ratio(self, lag: int) -> Ratio:
        """Return the value of a rational model as two integers."""
        top, bottom = self._raw[lag]
        return fmpz(top), fmpz(bottom)

    def doubles(self, lags: Iterable[int]) -> list[float]:
        """Return the correctly rounded values of a rational model."""
        return list(starmap(nearest_double, map(self._raw.__getitem__, lags)))

    def element(self, lag: int) -> Any:
        """Return the value in lowest terms, in the process's arithmetic."""
        return fmpq(*self._raw[lag]) if self.is_rational else self._raw[lag] * self._scale

    def expression(self, lag: int) -> sympy.Expr:
        """Return the value as a SymPy expression."""
        value = self.field.to_sympy(self.element(lag))
        return value if self.quantity.outer is None else self.quantity.outer * value


def _too_many_digits(lag: int) -> LimitError:
    return LimitError(
        f"The exact values up to lag {lag:,} would pass the limit on size "
        f"({limits.VALUE_DIGITS:,} digits a value, {limits.TABLE_DIGITS:,} in all). "
        "Ask for digits=N (--digits N), which gives correctly rounded values."
    )


def integer_step(coefficients: Sequence[fmpq]) -> fmpz:
    """Return a small d for which every coefficients[i-1] d^i is an integer."""
    step = fmpz(1)
    for lag, coefficient in enumerate(coefficients, start=1):
        denominator = coefficient.q
        if denominator != 1:
            step *= denominator // denominator.gcd(pow(step, lag, denominator))
    return step


def _rational_terms(
    recurrence: Recurrence[fmpq], lags: Sequence[int], budget: int
) -> dict[int, Ratio]:
    """Run the recurrence in integers over a common scale: a gcd at each lag would dominate."""
    found: dict[int, Ratio] = {}
    classes = list(recurrence.residue_classes(lags))
    coefficients = classes[0][0].coefficients
    order = len(coefficients)
    step = integer_step(coefficients)
    digits = math.log10(int(step))
    longest = total = 0.0
    for _, _, places in classes:
        longest, total = max(longest, digits * places[-1]), total + digits * sum(places)
    if longest > limits.VALUE_DIGITS or max(total, 4 * order * longest) > budget:
        raise _too_many_digits(lags[-1])
    # Python's own integers are quicker while they are short.
    integer: Any = int if longest < _SHORT_DIGITS else fmpz
    scaled = [integer((c * step**lag).p) if c else 0 for lag, c in enumerate(coefficients, 1)]
    step = integer(step)

    for part, members, places in classes:
        in_head = bisect_left(places, len(part.head))
        for lag, place in zip(members[:in_head], places, strict=False):
            found[lag] = (part.head[place].p, part.head[place].q)
        if in_head == len(places):
            continue
        start = len(part.head) - order
        window = fmpq_poly(part.head[start:])
        numerators = window.numer()
        head = [integer(numerators[i]) * step**i for i in range(max(order, 1))]
        offsets: Sequence[int] = range(places[in_head] - start, places[-1] - start + 1)
        growth: Iterator[Any] = repeat(step, len(places) - in_head - 1)
        if places[-1] - places[in_head] >= len(places) - in_head:  # there are gaps
            offsets = [place - start for place in places[in_head:]]
            growth = (step ** (b - a) for a, b in pairwise(offsets))
        terms = terms_at(Recurrence(head, scaled), offsets, fmpz_poly)
        scales = accumulate(growth, mul, initial=integer(window.denom()) * step ** offsets[0])
        ratios = zip(progress.track(terms, "Exact lags", len(offsets)), scales, strict=True)
        found.update(zip(members[in_head:], ratios, strict=True))
    return found


def _symbolic_terms(recurrence: Recurrence[Any], lags: Sequence[int], field: Any) -> dict[int, Any]:
    found = {}
    for part, members, places in recurrence.residue_classes(lags):
        last = len(part.head) - 1
        if len(part.coefficients) <= 1:
            ratio = part.coefficients[0] if part.coefficients else field.zero
            # A power of a symbol is short, but one of sqrt(2) or cos(pi/7) is multiplied out.
            is_plain = all(generator.is_Symbol for generator in field.generators_in([ratio]))
            if (len(places) if is_plain else places[-1]) > limits.SYMBOLIC_STEPS:
                raise limits.formula_too_large(f"The table up to lag {lags[-1]:,}")
            for lag, place in zip(members[::-1], places[::-1], strict=True):
                found[lag] = part.head[min(place, last)] * ratio ** max(place - last, 0)
        else:
            steps = places[-1] + 1
            terms = field.guard(islice(part, min(steps, limits.SYMBOLIC_STEPS)), steps)
            wanted = dict(zip(places, members, strict=True))
            tracked = enumerate(progress.track(terms, "Exact lags", steps))
            found |= {wanted[place]: term for place, term in tracked if place in wanted}
    return found


def partials_at(process: Process[Any], lags: Sequence[int], budget: int) -> dict[int, Any]:
    """Return the partial autocorrelations at rising lags, in any arithmetic."""
    field, ar = process.field, process.lemmas.ar
    found = {0: field.one}
    forward = lags[bisect_right(lags, 0) :]
    if not process.ma_factors:
        # Stepping down from lag p needs no solving, and is the shorter way to all but low lags.
        low = 0 if field is BALLS else len(ar) // _LOW_LAG_SHARE
        split = bisect_right(forward, low)
        if split < len(forward) and forward[split] <= len(ar) and field is RATIONALS:
            split = 0
        forward, upper = forward[:split], forward[split:]
        found |= dict.fromkeys(upper, field.zero)
        if upper and upper[0] <= len(ar):
            count = len(ar) - upper[0] + 1
            downward = islice(partials_downward(ar), count)
            watched = _watched(downward, count, 1 + len(ar) // _STEP_DOWN_SAVING, process, budget)
            found |= zip(range(len(ar), 0, -1), watched, strict=False)
    if forward:
        count = forward[-1]
        if count > limits.PACF_LAG:
            raise LimitError(
                f"The PACF at lag {count:,} is past the limit of {limits.PACF_LAG:,} for a model "
                "with an MA part, where each lag needs all those before it. Ask for a lower lag."
            )
        covariances = process.autocovariances
        partials = partial_autocorrelations(covariances, count)
        width = min(len(covariances.head), count)
        found |= enumerate(_watched(partials, count, width, process, budget), start=1)
    return {lag: found[lag] for lag in lags}


def _watched(
    partials: Iterator[Any], count: int, width: int, process: Process[Any], budget: int
) -> Iterable[Any]:
    tracked = progress.track(partials, "Partial autocorrelations", count)
    if process.field is BALLS or count == 1:
        return tracked
    if process.field is RATIONALS:
        most_bits = _PACF_WORK * budget // (count * width)
        error = _too_many_digits(count)
        return limits.watch_growth(tracked, count, fmpq.height_bits, most_bits, error)
    error = limits.formula_too_large("The partial autocorrelations")
    # Each step multiplies whole formulas, so its cost is the square of their size.
    most_terms = math.isqrt(limits.TERM_PRODUCTS // max(1, (count - 1) * width // 4))
    return limits.watch_growth(tracked, count, lambda value: value.size, most_terms, error)
