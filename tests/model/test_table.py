import pickle
import subprocess
import sys
from fractions import Fraction

import mpmath
import numpy
import pytest
import sympy
from hypothesis import given

from exactacf import ARMA, ExactACFError, InputError
from tests.support import MODEL_A, any_ma, causal_ar, fractions

R = sympy.Rational
HALF = ARMA(ar=["1/2"])


def test_is_indexed_by_lag_and_keeps_the_order_given():
    table = HALF.acf([3, -1, 3, numpy.int64(0), 2.0])
    assert tuple(table.lags) == (3, -1, 3, 0, 2)
    assert list(table) == [R(1, 8), R(1, 2), R(1, 8), 1, R(1, 4)]
    assert table[-1] == R(1, 2)
    assert list(HALF.acf(range(2, -3, -2))) == [R(1, 4), 1, R(1, 4)]
    with pytest.raises(KeyError, match="no lag 1"):
        table[1]


@pytest.mark.parametrize("lags", [1.5, [1, 2.5], "3", None, R(1, 2), float("nan"), True, 1e30])
def test_bad_lags(lags):
    with pytest.raises(InputError, match="whole number"):
        HALF.acf(lags)


@pytest.mark.parametrize("quantity", ["pacf", "psi", "pi"])
def test_only_covariances_mirror(quantity):
    assert getattr(HALF, quantity)(0) == 1
    with pytest.raises(InputError, match="negative"):
        getattr(HALF, quantity)(range(-1, 2))


@given(causal_ar(), any_ma())
def test_doubles_are_correctly_rounded(ar, ma):
    model = ARMA(ar=ar, ma=ma)
    lags = [*range(20), 1100, 1500]
    expected = [float(value) for value in fractions(model.acvf(lags))]
    assert numpy.asarray(model.acvf(lags)).tolist() == expected
    assert numpy.asarray(model.acvf(lags, digits=3)).tolist() == expected


def test_doubles_pass_through_the_subnormals():
    expected = [2.0**-1073, 2.0**-1074, 0.0, 0.0]
    assert numpy.asarray(HALF.acf(range(1073, 1077))).tolist() == expected
    assert numpy.asarray(HALF.acf(range(1073, 1077), digits=5)).tolist() == expected
    assert numpy.asarray(ARMA(sigma2="1e400").acvf([0]))[0] == numpy.inf


def test_symbols_have_no_doubles():
    with pytest.raises(InputError, match="subs"):
        numpy.asarray(ARMA.symbolic(1, 0).acf(range(3)))
    half_known = ARMA.symbolic(1, 0).subs({"phi_1": 0.5})
    assert numpy.asarray(half_known.acf([1])).tolist() == [0.5]
    with pytest.raises(InputError, match="sigma"):
        half_known.variance(digits=5)


def test_conversions():
    table = ARMA(ar=["1/3"]).acf(range(1, 3))
    assert mpmath.nstr(table.to_mpmath(40)[0], 40) == "0." + "3" * 40
    assert table.to_pandas().to_dict() == {1: 1 / 3, 2: 1 / 9}
    assert table.to_pandas(exact=True)[2] == Fraction(1, 9)
    assert list(pickle.loads(pickle.dumps(table))) == list(table)
    assert table.plot().lines[-1].get_xydata().tolist() == [[1, 1 / 3], [2, 1 / 9]]


def test_huge_tables_display_briefly():
    for table in (MODEL_A.acf(range(3000)), ARMA.symbolic(8, 0).acf(range(8))):
        assert len(repr(table)) < 4000
        assert len(table._repr_latex_()) < 8000
    assert "3,000 lags" in repr(MODEL_A.acf(range(3000)))


def test_a_missing_extra_names_the_install_command(monkeypatch):
    monkeypatch.setitem(sys.modules, "pandas", None)
    with pytest.raises(ExactACFError, match=r'pip install "\.\[data\]"'):
        HALF.acf([1]).to_pandas()


def test_import_loads_no_extra():
    code = (
        "import sys; from exactacf import *; ARMA(ar=[0.5]).acf(1);"
        "print({'matplotlib', 'numba', 'pandas', 'scipy', 'statsmodels'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
