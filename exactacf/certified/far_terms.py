"""Exact facts about a term that is too far out to compute: that it is zero, or a short decimal."""

from collections.abc import Sequence
from itertools import islice
from typing import Any

from flint import fmpq, fmpq_poly, fmpz

from exactacf.algorithms.recurrences import Recurrence, characteristic
from exactacf.arithmetic.fields import ExactField

_LONGEST_CYCLE = 420
_EXAMINED_TERMS = 3_000
_SHORT_BITS = 20_000


def zero_cycle(recurrence: Recurrence[Any], index: int, field: ExactField[Any]) -> int | None:
    """Return m if every m-th term around ``index`` is zero, from the end of the head on.

    Every m-th term of a recurrence of order p obeys one of order p, so p zeros in a row prove it.
    All but finitely many zeros of a recurrence are of this kind (Skolem, Mahler and Lech).
    """
    order, start = len(recurrence.coefficients), len(recurrence.head)
    source = iter(recurrence)
    known: list[Any] = []

    def is_zero(place: int) -> bool:
        known.extend(islice(source, max(place + 1 - len(known), 0)))
        return field.is_zero(known[place])

    for cycle in range(1, min(_LONGEST_CYCLE, _EXAMINED_TERMS // max(order, 1)) + 1):
        first = start + (index - start) % cycle
        if all(is_zero(first + cycle * repeat) for repeat in range(order)):
            return cycle
    return None


def short_decimal_term(recurrence: Recurrence[fmpq], index: int) -> tuple[fmpq, int] | None:
    """Return (x, e) with the term equal to x 10^e, if powers of ten are all that grows.

    That is how a rounding tie can arise at a far lag, as in 0.25 * 0.1^k.
    """
    order = len(recurrence.coefficients)
    start = len(recurrence.head) - order
    modulus = characteristic(recurrence.coefficients, fmpq_poly)
    power, exponent = fmpq_poly([1]), 0
    for bit in bin(index - start)[2:]:
        power = (power * power).left_shift(int(bit)) % modulus
        tens = _tens_in(power.denom())
        power, exponent = power * fmpz(10) ** tens, 2 * exponent - tens
        if max(power.numer().height_bits(), power.denom().bit_length()) > _SHORT_BITS:
            return None
    known: Sequence[fmpq] = recurrence.head[start:]
    return sum((w * x for w, x in zip(power.coeffs(), known, strict=False)), fmpq(0)), exponent


def _tens_in(number: fmpz) -> int:
    count = 0
    while number % 10 == 0:
        number, count = number // 10, count + 1
    return count
