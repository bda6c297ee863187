"""The seeded simulations of docs/studies.md. Each prints its Markdown table."""

import argparse
import time
import warnings
from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy

from benchmarks.harness import MODEL_A_AR, MODEL_A_MA
from exactacf import ARMA
from exactacf.data import Fit, diagnose, eacf, fit, goodness_of_fit, simulate
from exactacf.data.display import BAND

MODEL_A = ARMA(ar=MODEL_A_AR, ma=MODEL_A_MA)
MODEL_B = ARMA(ar=[0.4, 0, 0.5, -0.6, 0.2], ma=[0, 0.5, 0.5, -0.3, 0.04, 0.002])
MODEL_C = ARMA(ar=[-0.8], ma=[0.6], sigma2=4)
MODEL_D = ARMA(ar=[0.4, -0.8], ma=[0.6, 0.8], sigma2=4)

ESTIMATORS: dict[str, dict[str, Any]] = {
    "absolute": {"loss": "absolute"},
    "squared": {"loss": "squared"},
    "weighted": {"loss": "weighted"},
    "mle": {"method": "mle"},
}

Table = Iterator[Sequence[str]]


def samples(model: ARMA, n: int, runs: int) -> Iterator[Any]:
    """Yield the same series each time, so that every estimator sees the same data."""
    return (simulate(model, n, seed=seed) for seed in range(runs))


def fit_like(model: ARMA, series: Any, estimator: str) -> Fit:
    order = len(model.ar), len(model.ma)
    seasonal = len(model.seasonal_ar), len(model.seasonal_ma)
    return fit(series, order, seasonal=seasonal, period=model.period, **ESTIMATORS[estimator])


def truth(model: ARMA) -> Any:
    return numpy.array([*model.ar, *model.ma, *model.seasonal_ar, *model.seasonal_ma], float)


def listed(values: Any, form: str = ".3f") -> str:
    return ", ".join(format(value, form) for value in numpy.atleast_1d(values))


def rejected(p_values: Any) -> str:
    """Return the share below 0.05, in percent, of the p-values that were given."""
    given = numpy.asarray(p_values)[~numpy.isnan(p_values)]
    return f"{100 * (given < 0.05).mean():.1f}"


def z_coverage(runs: int = 10_000) -> Table:
    """Examples 5.2 and 5.3: how often z(h), under Model a, lies within 1.96."""
    shown = (1, 2, 3, 4, 5, 10, 15, 20)
    yield ("Data", *(f"h = {h}" for h in shown), "Range over 1..20", "Joint test rejects, %")
    for name, model in (("Model a", MODEL_A), ("Model b", MODEL_B)):
        tests = [goodness_of_fit(series, MODEL_A, 20) for series in samples(model, 160, runs)]
        inside = numpy.mean([numpy.abs(test.z) < BAND for test in tests], axis=0)
        ends = f"{inside.min():.3f} to {inside.max():.3f}"
        joint = rejected([test.p_value for test in tests])
        yield (name, *(f"{inside[h - 1]:.3f}" for h in shown), ends, joint)


def estimators(runs: int = 200) -> Table:
    """Examples 5.4 and 5.5, and a longer series: bias, error and time."""
    yield ("Model, n", "Estimator", "Mean", "RMS error", "Mean AD", "Boundary, %", "Time / mle")
    for name, model, n in (("c", MODEL_C, 180), ("d", MODEL_D, 120), ("d", MODEL_D, 1000)):
        fits: dict[str, list[Fit]] = {estimator: [] for estimator in ESTIMATORS}
        seconds = dict.fromkeys(ESTIMATORS, 0.0)
        for series in samples(model, n, runs):
            for estimator in ESTIMATORS:
                began = time.process_time()
                fits[estimator].append(fit_like(model, series, estimator))
                seconds[estimator] += time.process_time() - began
        for estimator, found in fits.items():
            estimates = numpy.array([[*one.coefficients.values()] for one in found])
            tests = (goodness_of_fit(one.series, one.model, 15) for one in found)
            yield (
                f"{name}, {n:,}",
                estimator,
                listed(estimates.mean(axis=0)),
                listed(numpy.sqrt(((estimates - truth(model)) ** 2).mean(axis=0))),
                listed(numpy.mean([numpy.abs(t.sample_acf - t.model_acf).sum() for t in tests])),
                f"{100 * numpy.mean([one.on_boundary for one in found]):.0f}",
                f"{seconds[estimator] / seconds['mle']:.2f}",
            )


def calibration(runs: int = 500) -> Table:
    """The coverage of the standard errors, and the size of the tests, at n = 1,000."""
    tests = ("z(h)", "Joint", "Ljung-Box χ²", "Ljung-Box exact", "McLeod's band", "Jarque-Bera")
    yield ("Model", "Estimator", "Coverage", "Boundary", *tests, "Shapiro-Wilk")
    models = {
        "AR(2)": ARMA(ar=[0.5, -0.3]),
        "ARMA(1,1)": ARMA(ar=[0.5], ma=[0.3]),
        "Seasonal MA": ARMA(ma=[-0.4], seasonal_ma=[-0.5], period=4),
        "Model d": MODEL_D,
    }
    for name, model in models.items():
        for estimator in ("specified", "squared", "weighted", "mle"):
            yield (name, estimator, *_calibrated(model, estimator, runs))


def _calibrated(model: ARMA, estimator: str, runs: int) -> list[str]:
    cells = ["", ""]
    if estimator == "specified":
        reports = [diagnose(series, model) for series in samples(model, 1000, runs)]
    else:
        fits = [fit_like(model, series, estimator) for series in samples(model, 1000, runs)]
        inside = [found for found in fits if not found.on_boundary]
        misses = numpy.array([[*found.coefficients.values()] for found in inside]) - truth(model)
        errors = numpy.array([[*found.standard_errors.values()] for found in inside])
        covered = 100 * (numpy.abs(misses) < BAND * errors).mean(axis=0)
        cells = [listed(covered, ".0f"), f"{100 - 100 * len(inside) / runs:.0f}"]
        reports = [*map(diagnose, inside)]
    outside = [numpy.abs(r.residual_acf) > BAND * r.standard_errors for r in reports]
    return [
        *cells,
        rejected([r.goodness_of_fit.p_values for r in reports]),
        rejected([r.goodness_of_fit.p_value for r in reports]),
        rejected([r.ljung_box.p_value for r in reports]),
        rejected([r.ljung_box.exact_p_value for r in reports]),
        f"{100 * numpy.mean(outside):.1f}",
        rejected([r.jarque_bera.p_value for r in reports]),
        rejected([r.shapiro_wilk.p_value for r in reports]),
    ]


def identification(runs: int = 300) -> Table:
    """How often the EACF suggests the true orders, in percent."""
    yield ("Model", "n = 200", "n = 1,000")
    for model in (ARMA(ar=[0.5]), ARMA(ma=[0.5]), ARMA(ar=[0.5, -0.3]), MODEL_C, MODEL_D):
        hits = (
            [eacf(x).order == model.order for x in samples(model, n, runs)] for n in (200, 1000)
        )
        yield (f"`{model!r}`", *(f"{100 * numpy.mean(found):.0f}" for found in hits))


STUDIES: dict[str, Callable[..., Table]] = {
    study.__name__: study for study in (z_coverage, estimators, calibration, identification)
}


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.studies", description=__doc__)
    parser.add_argument("study", choices=STUDIES)
    parser.add_argument("--runs", type=int, help="how many series, if not the documented number")
    arguments = parser.parse_args()
    warnings.simplefilter("ignore", RuntimeWarning)  # fits on the boundary are counted instead
    study = STUDIES[arguments.study]
    for place, row in enumerate(study(arguments.runs) if arguments.runs else study()):
        print(f"| {' | '.join(row)} |" + f"\n|{'---|' * len(row)}" * (place == 0), flush=True)


if __name__ == "__main__":
    main()
