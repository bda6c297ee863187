"""The formulas of the University of Cape Coast thesis (2023), chapter 4, term by term as printed.

a1, a2, a3 are phi_1 to phi_3, and b1, b2, b3 are theta_1 to theta_3.
"""

import sympy

from exactacf.literature.claims import K
from exactacf.literature.evaluation import THETA

a1, a2, a3, b1, b2, b3, sigma = sympy.symbols("phi_1:4 theta_1:4 sigma")
h, j, n, q, r, s = sympy.symbols("h j n q r s")
# The thesis calls the reciprocal roots alpha and beta, which the other notation needs.
a, b = sympy.symbols("a b")
chi, varpi, tau, pi, eta, lambda_, kappa = sympy.symbols("chi varpi tau pi eta lambda kappa")
mu, xi, varrho, varsigma, upsilon, omega = sympy.symbols("mu xi varrho varsigma upsilon omega")
#: c[r, 2q] is the numerator of rho(r + 1) for ARMA(2, q).
c = sympy.IndexedBase("c")


def _binomial_sum(top: int, first: int, second: int) -> sympy.Sum:
    """One of the thesis's sums over the s with r - top >= 2s."""
    term = sympy.binomial(r - top - s, s) * a1 ** (r - first - 2 * s) * a2 ** (s + second)
    return sympy.Sum(term, (s, 0, sympy.floor((r - top) / 2)))


def _pattern(start: sympy.Expr) -> sympy.Expr:
    """(4.37), which (4.50) repeats with another first coefficient."""
    return (
        (a1**2 + a2) * (start * _binomial_sum(3, 3, 0) + _binomial_sum(4, 3, 1))
        + start * _binomial_sum(4, 3, 1)
        + _binomial_sum(5, 3, 2)
    )


def _products(gap: sympy.Expr | int) -> sympy.Sum:
    return sympy.Sum(THETA[j] * THETA[j + gap], (j, 0, q - gap))


# fmt: off
ARMA12_VARIANCE = 1 + b1*(b1 + 2*a1) + b2*(b2 + 2*a1*b1 + 2*a1**2)
ARMA12_NUMERATORS = [
    a1*(1 + b1**2 + b2**2) + (b1 + b1*b2)*(1 + a1**2) + b2*(a1**3 + a1),
    a1**2*(1 + b1**2 + b2**2) + (b1 + b1*b2)*(a1**3 + a1) + b2*(1 + a1**4),
]
ARMA13_VARIANCE = ARMA12_VARIANCE + b3*(b3 + 2*a1*b2 + 2*a1**2*b1 + 2*a1**3)
_M0, _M1, _M2 = 1 + b1**2 + b2**2 + b3**2, b1 + b1*b2 + b2*b3, b2 + b1*b3
ARMA13_NUMERATORS = [
    a1*_M0 + _M1*(1 + a1**2) + _M2*(a1**3 + a1) + b3*(a1**4 + a1**2),
    a1**2*_M0 + _M1*(a1**3 + a1) + _M2*(1 + a1**4) + b3*(a1**5 + a1),
    a1**3*_M0 + _M1*(a1**4 + a1**2) + _M2*(a1**5 + a1) + b3*(1 + a1**6),
]

_AR1 = sigma**2 / (1 - a1**2)
ARMA1Q_VARIANCE = _AR1 * (_products(0) + 2*sympy.Sum(a1**n * _products(n), (n, 1, q)))
ARMA1Q_EARLY = _AR1 * (
    sympy.Sum(a1**(h - 1 - n) * _products(n + 1), (n, 0, h - 1))
    + sympy.Sum(a1**(h + n) * _products(n), (n, 0, q))
    + sympy.Sum(a1**(n + 1) * _products(h + n + 1), (n, 0, q - h - 1))
)
ARMA1Q_LAST = _AR1 * (
    sympy.Sum(a1**(q - n) * _products(n), (n, 0, q))
    + sympy.Sum(a1**(q + n + 1) * _products(n + 1), (n, 0, q - 1))
)

AR2_DENOMINATOR = (1 + a2) * ((1 - a2)**2 - a1**2)
#: The numerators of gamma(0) and gamma(1) for ARMA(2, q), by q.
ARMA2_VARIANCES = [
    1 - a2,
    1 - a2 + b1*chi,
    1 - a2 + b1*chi + b2*tau,
    1 - a2 + b1*chi + b2*tau + b3*mu,
]
ARMA2_LAG_1 = [a1, a1 + b1*varpi, a1 + b1*varpi + b2*pi, a1 + b1*varpi + b2*pi + b3*xi]
PATTERN_21 = _pattern(c[1, 21])
#: Not in the thesis: the term that (4.50) lacks.
MISSING_TERM = b1*varpi*_binomial_sum(2, 2, 1)

DEFINITIONS = {
    c[r, 23]: c[r, 22] + b3*varsigma*_binomial_sum(4, 4, 1) + b3*upsilon*_binomial_sum(3, 3, 0),
    c[r, 22]: c[r, 21] + b2*lambda_*_binomial_sum(3, 3, 1) + b2*kappa*_binomial_sum(2, 2, 0),
    c[r, 21]: c[r, 20] + b1*chi*_binomial_sum(1, 1, 1) + b1*varpi*_binomial_sum(0, 0, 0),
    c[r, 20]: _pattern(c[1, 20]),
    c[2, 23]: c[2, 22] + b3*varsigma,
    c[2, 22]: a1*(a1**2 + a2 - a2**2) + a1*a2 + b1*omega + b2*kappa,
    c[2, 21]: a1*(c[1, 21] + a2) + b1*a2*varpi,
    c[2, 20]: a1*c[1, 20] + a1*a2,
    c[1, 23]: c[1, 22] + b3*varrho,
    c[1, 22]: a1**2 + a2 - a2**2 + b1*eta + b2*lambda_,
    c[1, 21]: c[1, 20] + b1*(a2*chi + a1*varpi),
    c[1, 20]: a1**2 - a2**2 + a2,
    r: K - 1,
    chi: 2*a1 + b1 - b1*a2,
    varpi: 1 + b1*a1 + a1**2 - a2**2,
    tau: 2*a1*b1 + 2*a1**2 + 2*a2 - 2*a2**2 + b2 - b2*a2,
    pi: b1 + b2*a1 + b1*a1**2 - b1*a2**2 + a1**3 + a1 + 2*a1*a2 - a1*a2**2,
    eta: b1*a1**2 + b1*a2 - b1*a2**2 + a1**3 + a1 + 2*a1*a2 - a1*a2**2,
    lambda_: 1 + a1**4 + 3*a1**2*a2 - a1**2*a2**2 - a2 + a2**2 - a2**3 + b2*a1**2 + b2*a2
        - b2*a2**2 + b1*a1**3 + b1*a1 + 2*b1*a1*a2 - b1*a1*a2**2,
    omega: a1**4 + a1**2 + 3*a1**2*a2 - a1**2*a2**2 + a2 - a2**3 + b1*a1**3 + 2*b1*a1*a2
        - b1*a1*a2**2,
    kappa: a1**5 + a1 + 4*a1**3*a2 + 3*a1*a2**2 - a1**3*a2**2 - 2*a1*a2**3 + b2*a1**3
        + 2*b2*a1*a2 - b2*a1*a2**2 + b1*a1**4 + b1*a1**2 + 3*b1*a1**2*a2 - b1*a1**2*a2**2
        + b1*a2 - b1*a2**3,
    mu: 2*a1**3 + 4*a1*a2 - 2*a1*a2**2 + b3 - b3*a2 + 2*b2*a1 + 2*b1*a1**2 + 2*b1*a2
        - 2*b1*a2**2,
    xi: b3*a1 + b2 + b2*a1**2 - b2*a2**2 + b1*a1**3 + 2*b1*a1*a2 - b1*a1*a2**2 + b1*a1 + a1**4
        + a1**2 + a2 + 3*a1**2*a2 - a1**2*a2**2 - a2**3,
    varrho: a1**5 + a1 + 4*a1**3*a2 + 3*a1*a2**2 - a1**3*a2**2 - 2*a1*a2**3 + b3*a1**2 + b3*a2
        - b3*a2**2 + b2*a1**3 + b2*a1 + 2*b2*a1*a2 - b2*a1*a2**2 + b1 + b1*a1**4
        + 3*b1*a1**2*a2 - b1*a2 + b1*a2**2 - b1*a1**2*a2**2 - b1*a2**3,
    varsigma: 1 + a1**6 + 5*a1**4*a2 + 6*a1**2*a2**2 - a1**4*a2**2 - 3*a1**2*a2**3 - a2 + a2**3
        - a2**4 + b3*a1**3 + 2*b3*a1*a2 - b3*a1*a2**2 + b2*a1**4 + b2*a1**2 + 3*b2*a1**2*a2
        - b2*a1**2*a2**2 + b2*a2 - b2*a2**3 + b1*a1**5 + b1*a1 + 4*b1*a1**3*a2 + 3*b1*a1*a2**2
        - b1*a1**3*a2**2 - 2*b1*a1*a2**3,
    upsilon: a1**7 + a1 + 6*a1**5*a2 - a1**5*a2**2 + 10*a1**3*a2**2 - 4*a1**3*a2**3 + 4*a1*a2**3
        - 3*a1*a2**4 + b3*a1**4 + 3*b3*a1**2*a2 + b3*a2**2 - b3*a1**2*a2**2 - b3*a2**3
        + b2*a1**5 + b2*a1**3 + 4*b2*a1**3*a2 - b2*a1**3*a2**2 + 2*b2*a1*a2**2 + 2*b2*a1*a2
        - 2*b2*a1*a2**3 + b1*a1**6 + b1*a1**2 + 5*b1*a1**4*a2 + 6*b1*a1**2*a2**2
        - b1*a1**4*a2**2 - 3*b1*a1**2*a2**3 + b1*a2 - b1*a2**2 + b1*a2**3 - b1*a2**4,
}

ARMA2Q_VARIANCE = sigma**2 / ((1 - a**2) * (1 - b**2) * (1 - a*b)) * (
    (1 + a*b) * _products(0)
    + 2*sympy.Sum(
        ((1 - a*b) * sympy.Sum(a**(n - s) * b**s, (s, 1, n - 1)) + a**n + b**n) * _products(n),
        (n, 1, q),
    )
)

_AR3_FIRST = (1 + a2 + a1*a3 - a3**2) * (1 - a1**2 - 2*a2 + a2**2 - 2*a1*a3 - a3**2)
_AR3_SECOND = (1 + a2 + a3*(a1 - a3)) * ((1 - a2)**2 - a1**2 - a3*(2*a1 + a3))
AR3_VARIANCE = sigma**2 * (1 - a2 - a1*a3 - a3**2) / _AR3_FIRST
AR3_VARIANCE_REGROUPED = sigma**2 * (1 - a2 - a3*(a1 - a3)) / _AR3_SECOND
AR3_LAG_1 = sigma**2 * (a1 + a2*a3) / _AR3_FIRST
ARMA31_VARIANCE = (
    sigma**2 * ((1 + b1**2) * (1 - a2 - a3*(a1 - a3)) + 2*b1*(a1 + a2*a3)) / _AR3_SECOND
)
# fmt: on
