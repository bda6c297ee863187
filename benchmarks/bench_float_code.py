"""Float code, per model in a batch of 100,000 ARMA(2,2) with 21 lags."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy
import sympy
from statsmodels.tsa.arima_process import arma_acf

from benchmarks.harness import Row, best_time, best_times, compare, cost_of, scaling
from exactacf import ARMA, lambdify

MODELS, LAGS = 100_000, 21
_LOOPED = 5_000

_SETUP = """
import numba, numpy
from exactacf import ARMA, lambdify
numba.njit(lambda: 0)()
def run(p, lags, backend):
    f = lambdify(ARMA.symbolic(p, p), lags=range(lags), backend=backend)
    return f(*numpy.full((2 * p, 1000), 0.3 / p))
"""


def _parameters() -> Any:
    first, second, *ma = numpy.random.default_rng(0).uniform(-0.9, 0.9, (4, MODELS))
    return numpy.array([first * (1 - second), second, *ma])


def rows() -> Iterator[Row]:
    parameters, model = _parameters(), ARMA.symbolic(2, 2)
    polynomials = [([1, -a, -b], [1, c, d]) for a, b, c, d in parameters.T[:_LOOPED].tolist()]
    functions = {
        "NumPy": lambdify(model, lags=range(LAGS)),
        "Numba, one thread": lambdify(model, lags=range(LAGS), backend="numba", threads=1),
        "Numba, all threads": lambdify(model, lags=range(LAGS), backend="numba"),
    }
    formulas = sympy.lambdify(model.parameters, list(model.acf(range(1, LAGS))), cse=True)
    expected = numpy.array([arma_acf(*pair, LAGS) for pair in polynomials])
    for function in functions.values():
        numpy.testing.assert_allclose(function(*parameters)[:_LOOPED], expected, atol=1e-10)

    loop, filling, *times = best_times(
        lambda: [arma_acf(*pair, LAGS) for pair in polynomials],
        lambda: numpy.full((MODELS, LAGS), 0.5),
        *(partial(function, *parameters) for function in functions.values()),
    )
    each = dict(zip(functions, (time / MODELS for time in times), strict=True))
    peer = f"statsmodels loop ({_LOOPED:,} models)"
    for name, target in zip(functions, (300, None, 2000), strict=True):
        yield compare(name, each[name], peer, loop / _LOOPED, faster=target)
    for name in list(functions)[1:]:
        yield compare(name, each[name], "filling the output", filling / MODELS, within=3)
    expanded = best_time(lambda: formulas(*parameters)) / MODELS
    yield compare("NumPy", each["NumPy"], "sympy.lambdify with cse", expanded)

    for backend in ("numpy", "numba"):
        small, large = (cost_of(_SETUP, f"run({p}, 100, {backend!r})") for p in (3, 30))
        task = f"{backend}: compile and run 1,000 ARMA(30,30), 100 lags"
        yield scaling(task, small, large, "ARMA(3,3)")
        small, large = (cost_of(_SETUP, f"run(2, {n}, {backend!r})") for n in (2_000, 20_000))
        task = f"{backend}: compile and run 1,000 ARMA(2,2), 20,000 lags"
        yield scaling(task, small, large, "2,000 lags")
