"""Textbook algorithms that share no code with the package."""

from decimal import MAX_EMAX, MIN_EMIN, ROUND_HALF_EVEN, Context, Decimal
from fractions import Fraction

import sympy
from sympy.polys.matrices import DomainMatrix


def psi_weights(ar, ma, count):
    theta = [1, *ma, *[0] * count]
    psi = []
    for k in range(count):
        psi.append(theta[k] + sum(a * psi[k - i] for i, a in enumerate(ar[:k], start=1)))
    return psi


def mcleod_acvf(ar, ma, count):
    """McLeod (1975): solve for gamma(0..p) directly, then recur. Gives SymPy values."""
    ar, ma = ([sympy.sympify(value) for value in part] for part in (ar, ma))
    p, theta = len(ar), [sympy.S.One, *ma]
    psi = psi_weights(ar, ma, len(theta))
    shocks = [
        sum(t * s for t, s in zip(theta[k:], psi, strict=False)) for k in range(count + p + 1)
    ]
    matrix = sympy.eye(p + 1)
    for k in range(p + 1):
        for i, a in enumerate(ar, start=1):
            matrix[k, abs(k - i)] -= a
    left, right = DomainMatrix.from_Matrix(matrix).unify(
        DomainMatrix.from_Matrix(sympy.Matrix(shocks[: p + 1]))
    )
    gamma = list(left.to_field().lu_solve(right.to_field()).to_Matrix())
    for k in range(p + 1, count):
        gamma.append(shocks[k] + sum(a * gamma[k - i] for i, a in enumerate(ar, start=1)))
    return gamma[:count]


def durbin_levinson(gamma):
    partials, predictor, error = [1], [], gamma[0]
    for k in range(1, len(gamma)):
        last = (gamma[k] - sum(a * gamma[k - i] for i, a in enumerate(predictor, 1))) / error
        predictor = [a - last * b for a, b in zip(predictor, predictor[::-1], strict=True)] + [last]
        error *= 1 - last**2
        partials.append(last)
    return partials


def multiplied_out(plain, seasonal, period, sign):
    """The coefficients of (1 + sign * plain(z)) (1 + sign * seasonal(z^period))."""
    product = [0] * (len(plain) + period * len(seasonal) + 1)
    for i, a in enumerate([sign, *plain]):
        for j, b in enumerate([sign, *seasonal]):
            product[i + period * j] += a * b
    return [sign * value for value in product[1:]]


def rounded(value, digits):
    """Round a rational with the decimal module, whose division is correctly rounded."""
    value = Fraction(int(value.p), int(value.q)) if hasattr(value, "p") else value
    context = Context(digits, ROUND_HALF_EVEN, MIN_EMIN, MAX_EMAX)
    return context.divide(Decimal(value.numerator), Decimal(value.denominator))
