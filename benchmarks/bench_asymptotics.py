"""Sampling theory."""

import math
from collections.abc import Iterator, Sequence
from typing import Any

import mpmath
import numpy
from scipy import signal
from statsmodels.tsa.arima_process import arma_acf

from benchmarks.bench_numeric import MODEL_A_POLYNOMIALS, model_a
from benchmarks.harness import MODEL_A_AR, Row, best_times, compare, in_fresh_process, verdict
from exactacf import ARMA
from exactacf.asymptotics import bartlett_covariance, doubles, residual_acf_covariance

DIGITS = 50
# Each coefficient of the seasonal model, as the recurrence x_k = c x_{k - lag} that it drives.
_SEASONAL = ((0.5, 1), (-0.4, 1), (0.6, 12), (-0.3, 12))

mp = mpmath.MPContext()
mp.dps = DIGITS


def _terms_needed(decay: float, digits: int) -> int:
    """Products of two terms fall like decay^(2k): sum no further than the digits need."""
    return math.ceil(digits / (-2 * math.log10(decay)))


def _symmetric_products(vectors: Sequence[Sequence[Any]]) -> list[list[Any]]:
    return [[mp.fdot(a, b) for b in vectors[: i + 1]] for i, a in enumerate(vectors)]


def _bartlett_in_mpmath(start: Sequence[Any], count: int, lags: int) -> list[list[Any]]:
    ar, rho = [mp.mpf(str(value)) for value in MODEL_A_AR], list(start)
    while len(rho) <= count + lags:
        rho.append(mp.fdot(ar, rho[:-6:-1]))
    return _symmetric_products(
        [
            [rho[k + i] + rho[abs(k - i)] - twice * rho[k] for k in range(1, count + 1)]
            for i, twice in ((i, 2 * rho[i]) for i in range(1, lags + 1))
        ]
    )


def _bartlett_in_numpy(count: int, lags: int) -> Any:
    rho = arma_acf(*MODEL_A_POLYNOMIALS, count + lags + 1)
    k, i = numpy.arange(1, count + 1), numpy.arange(1, lags + 1)[:, None]
    terms = rho[k + i] + rho[abs(k - i)] - 2 * rho[i] * rho[k]
    return terms @ terms.T


def _residuals_in_mpmath(count: int, lags: int) -> list[list[Any]]:
    """Tuned by hand for this model: geometric weights, zeros skipped, and one triangle."""
    columns = []
    for coefficient, lag in _SEASONAL:
        column, ratio, power = [mp.zero] * count, mp.mpf(str(coefficient)), mp.one
        for k in range(lag - 1, count, lag):
            column[k], power = power, power * ratio
        columns.append(column)
    lower = _symmetric_products(columns)
    information = mp.matrix([[lower[max(i, j)][min(i, j)] for j in range(4)] for i in range(4)])
    x = mp.matrix([column[:lags] for column in columns]).T
    left, right = (x * information**-1).tolist(), x.tolist()
    return [[(i == j) - mp.fdot(left[i], right[j]) for j in range(i + 1)] for i in range(lags)]


def _residuals_in_plain_mpmath(count: int, lags: int) -> list[list[Any]]:
    """The formulas as written, for any coefficients: weights by recursion, then matrix products."""
    x = mp.matrix(count, len(_SEASONAL))
    for column, (coefficient, lag) in enumerate(_SEASONAL):
        ar, weights = [mp.zero] * (lag - 1) + [mp.mpf(str(coefficient))], [mp.one]
        while len(weights) <= count - lag:
            weights.append(mp.fdot(ar, weights[: -lag - 1 : -1]))
        for k, weight in enumerate(weights, start=lag - 1):
            x[k, column] = weight
    return (mp.eye(lags) - x[:lags, :] * (x.T * x) ** -1 * x[:lags, :].T).tolist()


def _residuals_in_numpy(count: int, lags: int) -> Any:
    impulses = numpy.eye(12, count)
    x = numpy.array(
        [signal.lfilter([1], [1, *[0] * (lag - 1), -c], impulses[lag - 1]) for c, lag in _SEASONAL]
    )
    return numpy.eye(lags) - x[:, :lags].T @ numpy.linalg.solve(x @ x.T, x[:, :lags])


def _against_sums(task: str, exact: Any, in_numpy: Any, **in_mpmath: Any) -> Iterator[Row]:
    matrix = exact()
    corner = mp.mpf(matrix[-1, -1].p) / matrix[-1, -1].q
    if any(abs(peer()[-1][-1] - corner) > 1e-45 for peer in in_mpmath.values()):
        raise AssertionError("a truncated sum computes something else")
    numpy.testing.assert_allclose(in_numpy(), doubles(matrix), atol=1e-11)
    ours, quick, *precise = best_times(exact, in_numpy, *in_mpmath.values())
    for kind, theirs in zip(in_mpmath, precise, strict=True):
        yield compare(task, ours, f"{kind} sums, mpmath, {DIGITS} digits", theirs, faster=10)
        task = "The same"
    yield compare(task, ours, "sums in NumPy doubles", quick)


def rows() -> Iterator[Row]:
    decay = max(abs(numpy.roots(MODEL_A_POLYNOMIALS[0])))
    start = [mp.mpf(value.p) / value.q for value in model_a().acf(range(7))]
    yield from _against_sums(
        "Exact W of Model a, 40 lags",
        lambda: bartlett_covariance(model_a(), 40),
        lambda: _bartlett_in_numpy(40 + _terms_needed(decay, 16), 40),
        tuned=lambda: _bartlett_in_mpmath(start, 40 + _terms_needed(decay, DIGITS), 40),
    )
    seasonal: Any = {"ar": 0.5, "ma": 0.4, "seasonal_ar": 0.6, "seasonal_ma": 0.3, "period": 12}
    yield from _against_sums(
        "Exact residual covariance, (1,1)×(1,1), period 12, 48 lags",
        lambda: residual_acf_covariance(ARMA(**seasonal), 48),
        lambda: _residuals_in_numpy(12 * _terms_needed(0.6, 16), 48),
        plain=lambda: _residuals_in_plain_mpmath(12 * _terms_needed(0.6, DIGITS), 48),
        tuned=lambda: _residuals_in_mpmath(12 * _terms_needed(0.6, DIGITS), 48),
    )
    setup = "from exactacf import ARMA; from exactacf.asymptotics import *"
    airline = "ARMA.symbolic(0, 1, seasonal=(0, 1), period=12)"
    for task, statement in (
        ("Symbolic ARMA(2,2) information", "information_matrix(ARMA.symbolic(2, 2))"),
        (
            "Symbolic airline residual covariance, 24 lags",
            f"residual_acf_covariance({airline}, 24)",
        ),
    ):
        cost = in_fresh_process(setup, statement)
        yield Row(task, str(cost or "timed out"), target=verdict("finishes", cost is not None))
