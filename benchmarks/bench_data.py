"""Fitting, reading and diagnosing series."""

import tempfile
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy

from benchmarks.harness import Row, best_times, compare, cost_of, scaling
from exactacf import ARMA
from exactacf.data import fit, simulate

_MODELS = {
    "Model d": ARMA(ar=[0.4, -0.8], ma=[0.6, 0.8]),
    "φ = 0.75, −0.25; θ = 0.65, 0.35": ARMA(ar=[0.75, -0.25], ma=[0.65, 0.35]),
}
# More series than the package caches, so that every fit pays for its own Bartlett matrix.
_SERIES = 8
_SETUP = """
import numpy, pandas
from exactacf.data import diagnose, fit, read_series
path, series = {path!r} + ".csv", numpy.load({path!r} + ".npy")
diagnose(fit(series[:5000], (2, 2), loss="weighted"))
"""
_LONG_TASKS = {
    "Read a dated CSV": "read_series(path)",
    "ARMA(2,2) ACF fit": "fit(series, (2, 2)).standard_errors",
    "Read, fit and diagnose": "diagnose(fit(read_series(path), (2, 2)))",
}


def _against_statsmodels(name: str, model: ARMA, loss: str) -> Row:
    from statsmodels.tsa.arima.model import ARIMA

    samples = [simulate(model, 1000, seed=seed) for seed in range(_SERIES)]
    with warnings.catch_warnings(action="ignore"):
        ours, theirs = best_times(
            lambda: [fit(x, (2, 2), loss=loss).standard_errors for x in samples],
            lambda: [ARIMA(x, order=(2, 0, 2)).fit().bse for x in samples],
            rounds=3,
        )
    task = f"ARMA(2,2) {loss} ACF fit with standard errors, n = 1,000, {name}"
    target = 5 if loss == "squared" else None
    return compare(task, ours / _SERIES, "statsmodels ARIMA", theirs / _SERIES, faster=target)


def _saved(folder: str, n: int) -> str:
    path, series = str(Path(folder, str(n))), simulate(_MODELS["Model d"], n, seed=0)
    times: Any = numpy.datetime64("2000-01-01T00:00") + numpy.arange(n)
    lines = (f"{time},{x:.6f}\n" for time, x in zip(times.astype(str), series, strict=True))
    Path(f"{path}.csv").write_text("time,value\n" + "".join(lines))
    numpy.save(f"{path}.npy", series)
    return _SETUP.format(path=path)


def rows() -> Iterator[Row]:
    for name, model in _MODELS.items():
        yield _against_statsmodels(name, model, "squared")
    yield _against_statsmodels("Model d", _MODELS["Model d"], "weighted")
    with tempfile.TemporaryDirectory() as folder:
        setups = [_saved(folder, n) for n in (100_000, 1_000_000)]
        for task, statement in _LONG_TASKS.items():
            small, large = (cost_of(setup, statement) for setup in setups)
            yield scaling(f"{task}, a million rows", small, large, "100,000 rows")
        ours = cost_of(setups[1], "read_series(path)")
        theirs = cost_of(setups[1], "pandas.read_csv(path, parse_dates=['time'])")
        yield compare("Read a million dated rows", ours.seconds, "pandas read_csv", theirs.seconds)
