import copy
import pickle
import warnings
from fractions import Fraction

import mpmath
import numpy
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st
from statsmodels.tsa.ar_model import AutoReg
from statsmodels.tsa.arima.model import ARIMA
from statsmodels.tsa.arima_process import ArmaProcess
from statsmodels.tsa.statespace.sarimax import SARIMAX

from exactacf import ARMA, InputError, UnitRootError
from tests.support import MODEL_A, any_ma

R = sympy.Rational
a, b, r, w = sympy.symbols("a b r w")


def test_conventions():
    theirs = ARMA(ma=[0.4], seasonal_ma=[0.6], period=12, convention="box-jenkins")
    assert theirs == ARMA(ma=[-0.4], seasonal_ma=[-0.6], period=12)
    assert theirs.ma == (R(2, 5),)
    assert theirs.acf(1) == R(-10, 29)
    assert theirs.order == (0, 13)
    symbolic = ARMA.symbolic(0, 1, convention="box-jenkins")
    assert symbolic.subs({"theta_1": 0.4}).acf(1) == R(-10, 29)


def test_parameters_and_subs():
    model = ARMA.symbolic(2, 1, seasonal=(1, 1), period=4)
    assert model.parameters == sympy.symbols("phi_1 phi_2 theta_1 Phi_1 Theta_1")
    assert ARMA(ar=[a, b]).subs({a: b, "b": "a/2"}) == ARMA(ar=[b, a / 2])
    with pytest.raises(InputError, match=r"no symbol 'phi'.*phi_1"):
        model.subs({"phi": 1})
    with pytest.raises(InputError, match="zero"):
        ARMA(ar=[1 / a]).subs({a: 0})


@pytest.mark.parametrize(
    "model",
    [
        ARMA(),
        MODEL_A,
        ARMA(ar={1: "1/3", 12: 1e-20}, sigma2="sqrt(2)"),
        ARMA.symbolic(1, 1, seasonal=(0, 1), period=12, convention="box-jenkins"),
    ],
    ids=repr,
)
def test_models_are_values(model):
    model.acf(1)
    for twin in (pickle.loads(pickle.dumps(model)), copy.deepcopy(model), eval(repr(model))):
        assert twin == model
        assert hash(twin) == hash(model)
        assert twin.convention == model.convention
    with pytest.raises(AttributeError):
        model.ar = [1]


def test_a_huge_model_has_a_short_repr():
    assert len(repr(ARMA(ma=numpy.linspace(0.1, 0.9, 1000)))) < 400


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"sigma2": 0}, "positive"),
        ({"sigma2": "-a^2"}, "positive"),
        ({"sigma2": "1 - sqrt(2)"}, "positive"),
        ({"seasonal_ar": [0.5]}, "needs a period"),
        ({"seasonal_ma": [0.5], "period": 1.5}, "whole number"),
        ({"ar": {0: 0.5}}, "at least 1"),
        ({"ar": {0.5, 0.2}}, "in order"),
        ({"convention": "minus"}, "box-jenkins"),
        ({"ar": ["phi1", "phi_1"]}, "typeset alike"),
        ({"floats": "exact"}, "binary"),
        ({"ar": ["a", sympy.Symbol("a", real=True)]}, "Two different symbols"),
    ],
)
def test_bad_models(arguments, words):
    with pytest.raises(InputError, match=words):
        ARMA(**arguments)


def test_from_polynomials():
    assert ARMA.from_polynomials([2, -1], [-3, 1]) == ARMA(ar=[0.5], ma=["-1/3"], sigma2="9/4")
    with pytest.raises(InputError, match="constant term"):
        ARMA.from_polynomials(ar=[0, 1])


def test_from_roots():
    assert ARMA.from_roots(ar=[2, 2], ma=[-1]) == ARMA(ar=[1, -0.25], ma=[1])
    pair = [r * sympy.exp(sympy.I * w), r * sympy.exp(-sympy.I * w)]
    assert ARMA.from_roots(ar=pair, reciprocal=True) == ARMA(ar=["2*r*cos(w)", "-r^2"])
    assert ARMA.from_roots(ar=numpy.array([2j, 4, -2j])) == ARMA(ar=[0.25, -0.25, 0.0625])
    with pytest.raises(InputError, match="conjugate"):
        ARMA.from_roots(ar=[1 + 1j])
    with pytest.raises(InputError, match="reciprocal=True"):
        ARMA.from_roots(ar=[0])


@pytest.mark.filterwarnings("ignore")
def test_from_statsmodels():
    process = ArmaProcess([1, -0.5], [1, 0.4])
    assert ARMA.from_statsmodels(process) == ARMA(ar=[0.5], ma=[0.4])
    series = process.generate_sample(80, distrvs=numpy.random.default_rng(3).standard_normal)
    seasonal = {"order": (1, 0, 1), "seasonal_order": (1, 0, 1, 4)}
    expected = ARMA(ar=[0.5], ma=[0.4], seasonal_ar=[0.3], seasonal_ma=[-0.2], period=4, sigma2=2)
    values = [0.5, 0.4, 0.3, -0.2, 2]
    assert ARMA.from_statsmodels(SARIMAX(series, **seasonal).filter(values)) == expected
    assert ARMA.from_statsmodels(ARIMA(series, **seasonal).filter([7, *values])) == expected
    reused = ARIMA(series, exog=numpy.arange(80.0), order=([1, 3], 0, 1), trend="c")
    earlier = reused.filter([7, 0.1, 0.5, 0.2, 0.4, 2])
    reused.filter([7, 0.1, -0.3, 0.1, 0.7, 3])
    assert ARMA.from_statsmodels(earlier) == ARMA(ar={1: 0.5, 3: 0.2}, ma=[0.4], sigma2=2)
    for options, values in (
        ({"trend": "ct", "exog": series[::-1]}, [1, 2, 3, 0.5, 2]),
        ({"exog": series[::-1], "mle_regression": False}, [0.5, 2]),
    ):
        found = ARMA.from_statsmodels(SARIMAX(series, **options).filter(values))
        assert found == ARMA(ar=[0.5], sigma2=2)
    scaled = SARIMAX(series, concentrate_scale=True).filter([0.5])
    assert ARMA.from_statsmodels(scaled) == ARMA(ar=[0.5], sigma2=scaled.scale)
    fit = AutoReg(series, lags=[1, 3], trend="ct").fit()
    assert ARMA.from_statsmodels(fit) == ARMA(
        ar={1: fit.params[2], 3: fit.params[3]}, sigma2=fit.sigma2
    )
    integrated = ARIMA(series, order=(0, 1, 1)).filter([0.4, 1])
    with pytest.raises(UnitRootError, match="differenced=True"):
        ARMA.from_statsmodels(integrated)
    assert ARMA.from_statsmodels(integrated, differenced=True) == ARMA(ma=[0.4])
    with pytest.raises(InputError, match="ArmaProcess"):
        ARMA.from_statsmodels([1, 2])


def test_reduced():
    assert ARMA(ar=[a + b, -a * b], ma=[-b]).reduced() == ARMA(ar=[a])
    assert ARMA(ar=[1], ma=[-1]).reduced() == ARMA()
    kept = ARMA(ar=[0.5], ma=[0.5], seasonal_ma=[0.3], period=12, convention="box-jenkins")
    assert kept.reduced() == ARMA(seasonal_ma=[-0.3], period=12)
    assert ARMA(ar=[0.5], seasonal_ma=[-0.25], period=2).reduced() == ARMA(ma=[0.5])
    assert ARMA(ar=["sqrt(2)/2"], ma=[0, "-1/2"]).reduced() == ARMA(ma=["sqrt(2)/2"])


def spectrum(model, z):
    ar, ma = (
        1 + sum(c * z**k for k, c in enumerate(part, 1))
        for part in ([-c for c in model.ar], model.ma)
    )
    return model.sigma2 * ma * sympy.conjugate(ma) / (ar * sympy.conjugate(ar))


ON_THE_CIRCLE = (3 + 4 * sympy.I) / 5


@given(st.lists(st.sampled_from([Fraction(1, 3), Fraction(-1, 2), 2, -3]), max_size=4), any_ma(2))
def test_causal_equivalent_keeps_the_spectrum_exactly(roots, ma):
    model = ARMA(ar=ARMA.from_roots(ar=roots).ar, ma=ma)
    causal = model.causal_equivalent()
    assert causal.is_causal
    assert sympy.simplify(spectrum(causal, ON_THE_CIRCLE) - spectrum(model, ON_THE_CIRCLE)) == 0


def test_causal_equivalent_examples():
    causal = ARMA(ar=[2], ma=["1/2"]).causal_equivalent()
    assert causal == ARMA(ar=[0.5], ma=[0.5], sigma2=0.25)
    assert causal.variance() == R(7, 12)
    assert ARMA(seasonal_ar=[2], period=4).causal_equivalent().seasonal_ar == (R(1, 2),)
    assert ARMA(ar=["sqrt(2)"]).causal_equivalent() == ARMA(ar=["sqrt(2)/2"], sigma2=0.5)
    with pytest.raises(UnitRootError):
        ARMA(ar=[1]).causal_equivalent()
    with pytest.raises(InputError, match="depends on the symbols"):
        ARMA(ar=[a]).causal_equivalent()


def test_irrational_causal_equivalent_is_rounded_to_the_digits():
    model = ARMA(ar=[3, -1])  # the roots are g and 1/g, with g = (3 - sqrt(5))/2
    with warnings.catch_warnings(action="error"):
        causal = model.causal_equivalent(digits=30)
    with mpmath.workdps(60):
        g = (3 - mpmath.sqrt(5)) / 2
        expected = [R(mpmath.nstr(value, 30)) for value in (2 * g, -g * g, g * g)]
    assert [*causal.ar, causal.sigma2] == expected
    with pytest.warns(UserWarning, match="50 significant digits"):
        model.causal_equivalent()
