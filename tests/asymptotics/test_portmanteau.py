import math
from fractions import Fraction

import mpmath
import numpy
import pytest
import sympy
from hypothesis import assume, given
from hypothesis import strategies as st
from scipy import stats

from exactacf import ARMA, InputError
from exactacf.asymptotics import (
    doubles,
    portmanteau_p_value,
    portmanteau_weights,
    residual_acf_covariance,
)
from exactacf.asymptotics.quadratic_form import upper_tail
from tests.support import causal_ar, invertible_ma


@given(causal_ar(2, Fraction(4, 5)), invertible_ma(2, Fraction(4, 5)), st.integers(1, 7))
def test_weights_are_the_eigenvalues(ar, ma, max_lag):
    model = ARMA(ar=ar, ma=ma)
    assume(model.is_identifiable)
    expected = numpy.linalg.eigvalsh(doubles(residual_acf_covariance(model, max_lag)))[::-1]
    found = doubles(portmanteau_weights(model, max_lag, digits=20)).ravel()
    assert found == pytest.approx(expected, abs=1e-13)


def test_exact_weights():
    model = ARMA(ar=[0.5, 0.2], ma=[0.3])
    exact = doubles(portmanteau_weights(model, 4))
    assert exact.tolist() == doubles(portmanteau_weights(model, 4, digits=30)).tolist()
    formulas = portmanteau_weights(ARMA.symbolic(1, 1), 3)
    point = dict(
        zip(sympy.symbols("phi_1 theta_1"), map(sympy.Rational, ("1/2", "1/3")), strict=True)
    )
    numbers = doubles(portmanteau_weights(ARMA(ar=["1/2"], ma=["1/3"]), 3))
    assert doubles(formulas.xreplace(point)).tolist() == numbers.tolist()
    assert str(portmanteau_weights(ARMA(ar=[0.1]), 200, digits=3)[-1]) == "1.00e-400"
    assert str(portmanteau_weights(ARMA(ar=[0.5]), 1, digits=1)[0]) == "0.2"


@given(st.sampled_from([1, 2, 3, 10, 57, 400, 2000]), st.floats(-250, -0.001), st.booleans())
def test_equal_weights_give_the_chi_squared_tail(count, log_tail, is_far_left):
    tail = 10**log_tail
    statistic = stats.chi2.ppf(tail, count) if is_far_left else stats.chi2.isf(tail, count)
    expected = stats.chi2.sf(statistic, count)
    assert upper_tail(statistic, [1.0] * count) == pytest.approx(expected, rel=1e-10, abs=0)


@given(st.floats(1e-6, 600), st.floats(1e-30, 0.9))
def test_paired_weights_give_a_sum_of_exponentials(statistic, weight):
    expected = (math.exp(-statistic / 2) - weight * math.exp(-statistic / 2 / weight)) / (
        1 - weight
    )
    found = upper_tail(statistic, [1, 1, weight, weight])
    assert found == pytest.approx(expected, rel=1e-10, abs=0)


def test_p_value_by_direct_integration():
    # The weights are 1 and 0.9^4. Given the angle of (Z_1, Z_2), the radius has an easy tail.
    def tail(angle):
        return mpmath.exp(-2 / (mpmath.cos(angle) ** 2 + 0.9**4 * mpmath.sin(angle) ** 2))

    expected = float(mpmath.quad(tail, [0, mpmath.pi / 2]) * 2 / mpmath.pi)
    assert portmanteau_p_value(4, ARMA(ar=[0.9]), 2) == pytest.approx(expected, rel=1e-10)
    assert expected > 1.9 * stats.chi2.sf(4, 1)


def test_many_lags_give_the_usual_chi_squared_law():
    found = portmanteau_p_value(70, ARMA(ar=[0.5], ma=[0.3]), 60)
    assert found == pytest.approx(stats.chi2.sf(70, 58), rel=1e-10)


def test_edges():
    assert portmanteau_p_value(0, ARMA(ar=[0.5]), 3) == 1
    assert portmanteau_p_value("1e400", ARMA(ar=[0.5]), 3) == 0
    for statistic, model in ((-1, ARMA()), (math.nan, ARMA()), (1, ARMA(ar=["a"]))):
        with pytest.raises(InputError):
            portmanteau_p_value(statistic, model, 3)
