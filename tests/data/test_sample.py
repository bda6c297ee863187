import subprocess

import numpy
import pandas
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.linalg import toeplitz
from statsmodels.datasets import sunspots
from statsmodels.tsa import stattools

from exactacf import ARMA, InputError, LimitError, NonCausalError
from exactacf.data import difference, eacf, sample_acf, sample_acvf, sample_pacf, simulate
from tests.support import MODEL_A, needs

SUNSPOTS = sunspots.load().data["SUNACTIVITY"]


@pytest.mark.parametrize("max_lag", [0, 24, 308])
def test_sample_moments_equal_statsmodels(max_lag):
    acvf = stattools.acovf(SUNSPOTS, fft=False)[: max_lag + 1]
    assert sample_acvf(SUNSPOTS, max_lag) == pytest.approx(acvf, abs=1e-10)
    assert sample_acf(SUNSPOTS, max_lag) == pytest.approx(acvf / acvf[0], abs=1e-13)


@needs("Rscript")
def test_default_lags_and_pacf_equal_r():
    script = "x <- scan('stdin'); cat(sprintf('%.17g', c(acf(x, plot=F)$acf, pacf(x, plot=F)$acf)))"
    given = " ".join(map(str, SUNSPOTS))
    done = subprocess.run(["Rscript", "-e", script], input=given, text=True, capture_output=True)
    ours = [*sample_acf(SUNSPOTS), *sample_pacf(SUNSPOTS)[1:]]
    assert ours == pytest.approx([*map(float, done.stdout.split())], abs=1e-13)


@given(st.lists(st.integers(-99, 99), min_size=3, max_size=30, unique=True), st.integers(0, 10**14))
def test_the_level_does_not_matter(values, level):
    assert sample_acf([x + level for x in values]) == pytest.approx(sample_acf(values), abs=1e-12)


def test_differences():
    x = SUNSPOTS.to_numpy()
    expected = x[13:] - x[12:-1] - x[1:-12] + x[:-13]
    assert difference(x, seasonal=1, period=12) == pytest.approx(expected)
    assert difference([1, 4, 9, 17], 2).tolist() == [2, 3]
    for arguments in ({"seasonal": 1}, {"period": 4}, {"order": 309}, {"order": -1}):
        with pytest.raises(InputError):
            difference(x, **arguments)


@pytest.mark.parametrize(
    ("series", "message"),
    [
        ([0.1] * 9, "constant"),
        (difference(numpy.arange(1000, 1100) / 10), "constant"),
        ([1], "too short"),
        ([1, 2, None, 4], "position 2"),
        (numpy.ma.array([1, 2, 3], mask=[0, 1, 0]), "position 1"),
        (pandas.Series([1, None, 2], dtype="Int64"), "gap"),
        (pandas.Series([1, 2, 4], pandas.date_range("2024", periods=3)[::-1]), "out of order"),
        ([1j, 2, 3], "real numbers"),
        ([[1, 2], [3, 4]], "one column"),
        ("data.csv", "read_series"),
    ],
)
def test_bad_series(series, message):
    with pytest.raises(InputError, match=message):
        sample_acf(series)


@pytest.mark.parametrize(
    "model",
    [
        MODEL_A,
        ARMA(ar=[1.98, -0.9801], sigma2=3),
        ARMA(ma=[2], convention="box-jenkins"),
        ARMA(ar=[0.5], seasonal_ar=[0.9], seasonal_ma=[0.3], period=4),
    ],
)
def test_simulation_has_the_exact_covariance_from_the_first_value(model):
    """A series is linear in its shocks, so unit shocks give its covariance without sampling."""

    class Impulse(numpy.random.Generator):
        def standard_normal(self, size):
            return numpy.eye(1, size, self.place)[0]

    shocks, responses = Impulse(numpy.random.PCG64(0)), []
    for shocks.place in range(20):
        responses.append(simulate(model, 10, seed=shocks))
    covariance = numpy.transpose(responses) @ responses
    assert covariance == pytest.approx(toeplitz(model.acvf(range(10))), rel=1e-9, abs=1e-12)


def test_simulation_is_seeded_and_checked():
    assert (simulate(MODEL_A, 2, seed=1) == simulate(MODEL_A, 2, seed=1)).all()
    assert (simulate(MODEL_A, 2) != simulate(MODEL_A, 2)).all()
    for model, n, error in [
        (ARMA(ar=[2]), 5, NonCausalError),
        (ARMA.symbolic(1, 0), 5, InputError),
        (ARMA(sigma2="s"), 5, InputError),
        (ARMA(), 10**12, LimitError),
        (ARMA(ar=["1 - 10^-30"]), 5, LimitError),
    ]:
        with pytest.raises(error):
            simulate(model, n)


def test_eacf_equals_the_iterated_regressions():
    x = simulate(ARMA(ar=[0.7, -0.4], ma=[0.6]), 20_000, seed=3)
    table = eacf(x)
    assert table.order == (2, 1)
    assert table.values[0] == pytest.approx(sample_acf(x, 14)[1:])
    for p in (1, 2):
        lagged = numpy.transpose([numpy.roll(x, lag) for lag in range(1, p + 1)])
        errors = []
        for step in range(3):
            regressors = numpy.column_stack([lagged, *errors[::-1]])
            fitted = numpy.linalg.lstsq(regressors, x)[0]
            errors = [numpy.roll(e, 1) for e in (*errors, x - regressors @ fitted)]
            if step:
                direct = sample_acf(x - lagged @ fitted[:p], step)[step]
                assert table.values[p, step - 1] == pytest.approx(direct, abs=3e-3)
    assert "Suggested order: (2, 1)" in repr(table)
    with pytest.raises(InputError, match="deterministic"):
        eacf(numpy.arange(100))
