"""Exact numbers."""

import shutil
import subprocess
from collections.abc import Iterator
from fractions import Fraction
from typing import Any

import gmpy2
import numpy
from statsmodels.tsa.arima_process import arma_acf

from benchmarks.harness import (
    MODEL_A_AR,
    MODEL_A_MA,
    Row,
    best_time,
    best_times,
    compare,
    cost_of,
    verdict,
)
from exactacf import ARMA

MODEL_A_POLYNOMIALS = numpy.r_[1, -numpy.array(MODEL_A_AR)], numpy.r_[1, MODEL_A_MA]

_R = f"""
a <- c({str(MODEL_A_AR)[1:-1]}); m <- c({str(MODEL_A_MA)[1:-1]})
cat(min(replicate(5, system.time(for (i in 1:2000) ARMAacf(a, m, 50))[["elapsed"]])) / 2000)
"""
_DENSE_AR = """
import numpy
from exactacf import ARMA
ar = numpy.random.default_rng(1).integers(-9, 10, 1000) / 10000
"""
_REFUSALS = (
    "ARMA.symbolic(40, 0).acf(1)",
    "ARMA.symbolic(4, 0).acf(5000)",
    "ARMA(ar=[0.5]).acf(10**12)",
    "ARMA(ar=['1e999999999'])",
    "ARMA(ar=['9^9^9'])",
    "ARMA(ar=['(' * 1000 + '1' + ')' * 1000])",
)


def model_a() -> ARMA:
    return ARMA(ar=MODEL_A_AR, ma=MODEL_A_MA)


def in_reduced_fractions(count: int, rational: Any) -> list[float]:
    """The plain way: the recurrence in a rational type that takes a gcd at each step."""
    ar = [rational(str(value)) for value in MODEL_A_AR]
    rho = [rational(value.p, value.q) for value in model_a().acf(range(7))]
    while len(rho) < count:
        rho.append(sum(phi * rho[-lag] for lag, phi in enumerate(ar, start=1)))
    return [int(value.numerator) / int(value.denominator) for value in rho]


def _short_range() -> Iterator[Row]:
    def doubles() -> Any:
        return numpy.asarray(model_a().acf(range(51)))

    if doubles().tolist() != in_reduced_fractions(51, Fraction):
        raise AssertionError("a double is not correctly rounded")
    ours, theirs = best_times(doubles, lambda: arma_acf(*MODEL_A_POLYNOMIALS, 51))
    task = "Model a, 51 correctly rounded doubles, with construction"
    yield compare(task, ours, "statsmodels arma_acf", theirs, within=2)
    if shutil.which("Rscript"):
        theirs = float(subprocess.check_output(["Rscript", "-"], input=_R, text=True))
        yield compare("The same", ours, "R ARMAacf", theirs)


def _long_range() -> Iterator[Row]:
    ours = best_time(lambda: numpy.asarray(model_a().acf(range(10_000))))
    theirs = best_time(lambda: in_reduced_fractions(10_000, Fraction))
    yield compare("Model a, 10,000 doubles", ours, "recurrence in Fraction", theirs, faster=20)
    theirs = best_time(lambda: in_reduced_fractions(10_000, gmpy2.mpq))
    yield compare("The same", ours, "recurrence in gmpy2.mpq", theirs, faster=20)
    ours = best_time(lambda: list(model_a().acf(range(10_000))))
    yield compare("The same, as reduced SymPy rationals", ours, "recurrence in gmpy2.mpq", theirs)


def _long_period() -> Iterator[Row]:
    def table() -> Any:
        model = ARMA(ar=[0.5], ma=[0.4], seasonal_ar=[0.3], seasonal_ma=[0.2], period=365)
        return model.acf(range(1095))

    ar = numpy.convolve([1, -0.5], numpy.r_[1, numpy.zeros(364), -0.3])
    ma = numpy.convolve([1, 0.4], numpy.r_[1, numpy.zeros(364), 0.2])
    ours, theirs = best_times(lambda: list(table()), lambda: arma_acf(ar, ma, 1095))
    task = "(1,1)×(1,1), period 365, 1,095 reduced rationals"
    yield compare(task, ours, "statsmodels arma_acf", theirs, within=3)


def rows() -> Iterator[Row]:
    yield from _short_range()
    yield from _long_range()
    yield from _long_period()
    cost = cost_of(_DENSE_AR, "numpy.asarray(ARMA(ar=ar).acf(range(1001)))")
    yield Row("Dense AR(1000), four decimals, 1,001 exact lags", str(cost))
    setup = "import contextlib; from exactacf import ARMA, LimitError"
    slowest = max(
        cost_of(setup, f"with contextlib.suppress(LimitError): {request}; sys.exit(1)")
        for request in _REFUSALS
    )
    target = verdict("under 1 s", slowest.seconds < 1)
    yield Row(f"The slowest of {len(_REFUSALS)} refusals past a limit", str(slowest), target=target)
