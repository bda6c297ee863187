from decimal import Decimal
from fractions import Fraction

import numpy
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st
from statsmodels.tsa import arima_process

from exactacf import ARMA
from tests import oracles
from tests.support import (
    MODEL_A,
    any_ma,
    causal_ar,
    fractions,
    invertible_ma,
    needs,
    run_r,
    small_fractions,
    step_up,
)

R = sympy.Rational


def test_model_a():
    assert MODEL_A.variance() == R(54197467, 3000000)
    expected = [-0.12660368, -0.83648634, 0.28523619]
    assert numpy.asarray(MODEL_A.acf(range(1, 4))) == pytest.approx(expected, abs=5e-9)


@pytest.mark.parametrize(
    ("ar", "ma", "expected"),
    [
        (
            [0.9560],
            [-0.9326, 0.0248, 0.0250, 0.1373],
            ["1.49270720057495", "0.338855264886741", "0.324916762546496"],
        ),
        (
            [0.9798],
            [-0.8707, 0.1318],
            ["2.43658582995182", "0.628357169842471", "0.568874382527415"],
        ),
        (
            [1.2075, -0.2210],
            [-0.5621, -0.1051],
            ["6.09671136098464", "0.904321728681720", "0.732789261368437"],
        ),
    ],
    ids=["Ghana", "Nigeria", "South Africa"],
)
def test_the_three_models_of_the_thesis(ar, ma, expected):
    model = ARMA(ar=ar, ma=ma)
    found = [model.variance(), model.acf(1), model.acf(10)]
    assert [str(oracles.rounded(value, 15)) for value in found] == expected


def test_brockwell_and_davis_examples():
    model = ARMA(ar=[1, "-1/4"], ma=[1])
    for k in (0, 1, 2, 7, 5000):
        assert model.acf(k) == (1 + R(3, 4) * k) / 2**k
        assert model.psi(k) == R(1 + 3 * k, 2**k)
    assert list(model.pacf(range(5))) == [1, R(7, 8), R(-3, 5), R(3, 8), R(-3, 11)]
    gamma = numpy.asarray(ARMA(ar=[1, -0.24], ma=[0.4, 0.2, 0.1]).acvf(range(3)))
    assert gamma == pytest.approx([7.17133, 6.44139, 5.06027], abs=5e-6)


@given(causal_ar(7), any_ma(8), st.fractions(Fraction(1, 10), 5, max_denominator=10))
def test_equals_mcleods_system(ar, ma, sigma2):
    model = ARMA(ar=ar, ma=ma, sigma2=sigma2)
    gamma = oracles.mcleod_acvf(ar, ma, 14)
    assert list(model.acvf(range(14))) == [sigma2 * value for value in gamma]
    assert list(model.acf(range(14))) == [value / gamma[0] for value in gamma]
    assert list(model.pacf(range(14))) == oracles.durbin_levinson(gamma)
    assert fractions(model.psi(range(14))) == oracles.psi_weights(ar, ma, 14)


@given(causal_ar(), invertible_ma())
def test_pi_inverts_psi(ar, ma):
    model = ARMA(ar=ar, ma=ma)
    psi, pi = list(model.psi(range(12))), list(model.pi(range(12)))
    assert [sum(psi[j] * pi[k - j] for j in range(k + 1)) for k in range(12)] == [1] + [0] * 11


@given(causal_ar(3), any_ma(2), causal_ar(2), any_ma(2), st.integers(1, 7))
def test_seasonal_models_equal_their_product(ar, ma, seasonal_ar, seasonal_ma, period):
    model = ARMA(ar=ar, ma=ma, seasonal_ar=seasonal_ar, seasonal_ma=seasonal_ma, period=period)
    whole_ar = oracles.multiplied_out(ar, seasonal_ar, period, -1)
    whole_ma = oracles.multiplied_out(ma, seasonal_ma, period, 1)
    gamma = oracles.mcleod_acvf(whole_ar, whole_ma, 40)
    assert list(model.acvf(range(40))) == gamma
    assert list(ARMA(ar=whole_ar, ma=whole_ma).acvf(range(40))) == gamma
    assert list(model.pacf(range(12))) == oracles.durbin_levinson(gamma[:12])


@given(causal_ar(3), any_ma(4), st.integers(1, 4), st.lists(st.integers(0, 1500), max_size=5))
def test_jumps_agree_with_steps(ar, ma, period, lags):
    model = ARMA(seasonal_ar=ar, ma=ma, period=period)
    table = model.acf(range(1504))
    lags += [lag + 2 for lag in lags[:2]]
    assert list(model.acf(lags)) == [table[lag] for lag in lags]


@given(st.lists(small_fractions(Fraction(9, 10)), max_size=8))
def test_pacf_of_an_ar_model_is_its_partials_then_zero(partials):
    model = ARMA(ar=step_up(partials))
    assert fractions(model.pacf(range(1, len(partials) + 3))) == [*partials, 0, 0]
    assert model.pacf(10**18) == 0


def test_high_orders_take_other_routes_to_the_same_values():
    partials = [Fraction((-1) ** k, 3 + k % 4) for k in range(70)]
    assert fractions(ARMA(ar=step_up(partials)).pacf(range(1, 71))) == partials
    model = ARMA(ar={1: 0.3, 2: -0.2, 70: 0.4}, ma=[0.5, 0.1])
    for values in (model.acvf, model.pacf):
        found = [Decimal(str(value)) for value in values(range(80), digits=20)]
        assert found == [oracles.rounded(value, 20) for value in values(range(80))]


def easy_models():
    generator = numpy.random.default_rng(1975)
    for p, q in numpy.ndindex(5, 5):
        if p or q:
            ar = numpy.round(step_up(generator.uniform(-0.6, 0.6, p)), 3)
            yield ar, numpy.round(generator.uniform(-1, 1, q), 3)


def test_agrees_with_statsmodels():
    for ar, ma in easy_models():
        model, polynomials = ARMA(ar=ar, ma=ma), (numpy.r_[1, -ar], numpy.r_[1, ma])
        for ours, theirs in [
            (model.acf, arima_process.arma_acf),
            (model.acvf, arima_process.arma_acovf),
            (model.pacf, arima_process.arma_pacf),
            (model.psi, arima_process.arma2ma),
        ]:
            expected = theirs(*polynomials, 12)
            assert numpy.asarray(ours(range(12))) == pytest.approx(expected, abs=1e-10)


@needs("Rscript")
def test_agrees_with_r():
    models = list(easy_models())
    calls = [
        f"a <- as.numeric(c({','.join(map(str, ar))}))\n"
        f"m <- as.numeric(c({','.join(map(str, ma))}))"
        "\ncat(sprintf('%.17g', c(ARMAacf(a, m, 10), ARMAacf(a, m, 10, pacf=TRUE))), '\\n')"
        for ar, ma in models
    ]
    for (ar, ma), line in zip(models, run_r("\n".join(calls)).splitlines(), strict=True):
        model = ARMA(ar=ar, ma=ma)
        ours = numpy.r_[
            numpy.asarray(model.acf(range(11))), numpy.asarray(model.pacf(range(1, 11)))
        ]
        assert ours == pytest.approx([float(word) for word in line.split()], abs=1e-10)


def test_models_that_defeat_floats():
    assert float(ARMA.from_roots(ar=[0.99] * 5, reciprocal=True).variance()) == pytest.approx(
        1.374e17, rel=1e-3
    )
    assert ARMA.from_roots(ar=[0.9999] * 2, reciprocal=True).pacf(3) == 0
    assert ARMA.from_polynomials([2], [3]).variance() == R(9, 4)


def test_edge_orders():
    assert list(ARMA().acf(range(3))) == [1, 0, 0]
    assert list(ARMA(ar=[], ma=[], sigma2=3).acvf(range(2))) == [3, 0]
    assert ARMA(ar=[0.5, 0, 0], ma=[0.4, 0]).acf(1) == R(9, 13)
    assert ARMA(ma=[0.5]).acf(10**25) == 0
    assert ARMA(ar=[0.5], ma=[-0.5]).acf(10**25) == 0
    assert list(ARMA(ar=[0.5]).acf([])) == []


def test_order_1000_satisfies_the_yule_walker_equations():
    ar = {1: Fraction(1, 2), 7: Fraction(1, 5), 1000: Fraction(-1, 4)}
    gamma = ARMA(ar=ar).acvf(range(1001))
    for k in (0, 1, 500, 1000):
        assert gamma[k] - sum(a * gamma[abs(k - lag)] for lag, a in ar.items()) == (k == 0)


def test_period_365_satisfies_the_yule_walker_equations():
    gamma = ARMA(ar=[0.5], seasonal_ar=[0.3], period=365).acvf(range(800))
    ar = {1: R(1, 2), 365: R(3, 10), 366: R(-3, 20)}
    for k in (0, 1, 180, 365, 799):
        assert gamma[k] - sum(a * gamma[abs(k - lag)] for lag, a in ar.items()) == (k == 0)
