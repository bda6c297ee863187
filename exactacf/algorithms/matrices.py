"""Products, inverses and characteristic polynomials of small exact matrices."""

from collections.abc import Sequence
from operator import mul
from typing import Any

from flint import fmpq, fmpq_mat

from exactacf.arithmetic.fields import ExactField, RationalField, T

Rows = list[list[T]]


def transposed(rows: Sequence[Sequence[T]]) -> Rows[T]:
    """Return the transpose."""
    return [list(column) for column in zip(*rows, strict=True)]


def product(left: Rows[T], right: Rows[T], field: ExactField[T]) -> Rows[T]:
    """Return the product of two matrices, neither of them empty."""
    native: Any = fmpq_mat
    if isinstance(field, RationalField):
        return (native(left) * native(right)).tolist()
    columns = transposed(right)
    return [[sum(map(mul, row, column), field.zero) for column in columns] for row in left]


def mirrored(lower: Rows[T]) -> Rows[T]:
    """Return the symmetric matrix with these rows up to the diagonal."""
    return [row + [later[i] for later in lower[i + 1 :]] for i, row in enumerate(lower)]


def symmetric_product(left: Rows[T], right: Rows[T], field: ExactField[T]) -> Rows[T]:
    """Return left times the transpose of right, which is known to be symmetric.

    Lowest terms are most of the cost, and are taken for one triangle only.
    """
    native: Any = fmpq_mat
    if not isinstance(field, RationalField):
        return mirrored(
            [[sum(map(mul, a, b), field.zero) for b in right[: i + 1]] for i, a in enumerate(left)]
        )
    (first, scale), (second, other) = native(left).numer_denom(), native(right).numer_denom()
    rows, scale = (first * second.transpose()).tolist(), scale * other
    rational: Any = fmpq
    return mirrored([[rational(x, scale) for x in row[: i + 1]] for i, row in enumerate(rows)])


def invert_semidefinite(rows: Rows[T], field: ExactField[T]) -> Rows[T]:
    """Return the inverse of a positive semidefinite matrix, or raise ``ZeroDivisionError``.

    Gauss-Jordan needs no row swaps here: a zero pivot proves the matrix singular.
    """
    native: Any = fmpq_mat
    if isinstance(field, RationalField) and rows:
        return native(rows).inv().tolist()
    work = [list(row) for row in rows]
    for k, pivot_row in enumerate(work):
        if field.is_zero(pivot_row[k]):
            raise ZeroDivisionError("singular matrix")
        scale, pivot_row[k] = 1 / pivot_row[k], field.one
        pivot_row[:] = [value * scale for value in pivot_row]
        for row in work:
            if row is not pivot_row:
                lead, row[k] = row[k], field.zero
                row[:] = [a - lead * b for a, b in zip(row, pivot_row, strict=True)]
    return work


def reversed_characteristic(rows: Rows[T], field: ExactField[T]) -> list[T]:
    """Return det(1 - z A), whose roots are the reciprocal eigenvalues (Faddeev-LeVerrier)."""
    coefficients, power = [field.one], rows
    for k in range(1, len(rows) + 1):
        coefficients.append(-sum((power[i][i] for i in range(len(rows))), field.zero) / k)
        if k < len(rows):
            shifted = [
                [value + coefficients[-1] if i == j else value for j, value in enumerate(row)]
                for i, row in enumerate(power)
            ]
            power = product(rows, shifted, field)
    return coefficients
