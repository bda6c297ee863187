import pickle
import sys
from decimal import Decimal
from fractions import Fraction

import flint
import gmpy2
import mpmath
import numpy
import pandas
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

from exactacf import ARMA, InputError, LimitError, latex, text

R = sympy.Rational
a, b = sympy.symbols("a b")


def read(value, **options):
    return ARMA(ma=[value], **options).ma[0]


@pytest.mark.parametrize(
    "value",
    [
        *(0.1, Fraction(1, 10), Decimal("0.1"), Decimal("1E-1"), R(1, 10), flint.fmpq(1, 10)),
        *(numpy.float64(0.1), numpy.float32(0.1), numpy.float16(0.1), numpy.longdouble("0.1")),
        *(mpmath.mpf("0.1"), mpmath.mpf("0.1", dps=60), gmpy2.mpq(1, 10), gmpy2.mpfr("0.1", 200)),
        *(sympy.Float(0.1), sympy.Float("0.1", 40), sympy.Float("0.1", 5)),
        *("0.1", "1/10", " .1 ", "1e-1", "+1E-01", "10^-1", "10**(−1)", "−(−0.1)"),
    ],
    ids=repr,
)
def test_a_tenth(value):
    assert read(value) == R(1, 10)


@pytest.mark.parametrize("value", [3, numpy.int8(3), gmpy2.mpz(3), sympy.Integer(3), "3."])
def test_integers(value):
    assert read(value) == 3


@given(st.floats(allow_nan=False, allow_infinity=False).filter(bool))
def test_floats_by_either_reading(value):
    assert read(value) == R(Fraction(repr(value))) == read(repr(value))
    assert read(value, floats="binary") == R(Fraction(value))


def test_multi_precision_floats_lose_nothing():
    assert read(mpmath.mpf(2) ** -60) == R(1, 2**60)
    assert read(mpmath.fsub(1, mpmath.mpf(2) ** -100, exact=True)) == 1 - R(1, 2**100)
    assert read(mpmath.mpf(0.1), floats="binary") == R(Fraction(0.1))


def test_collections():
    expected = ARMA(ar=[0.5, 0.25])
    for values in (numpy.array([0.5, 0.25]), (0.5, "1/4"), {2: 0.25, 1: 0.5}, iter([0.5, 0.25])):
        assert ARMA(ar=values) == expected
    assert ARMA(ar=pandas.Series([0.5, 0.25], index=["x", "y"])) == expected
    assert ARMA(ar=0.5) == ARMA(ar="1/2") == ARMA(ar=numpy.array(0.5)) == ARMA(ar=[0.5])


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        ("2*a - a^2", 2 * a - a**2),
        ("-a^2", -(a**2)),
        ("2^3^2", 512),
        ("a/b/2", a / b / 2),
        ("a - b - 1", a - b - 1),
        ("sqrt(2)/2", sympy.sqrt(2) / 2),
        ("cos(pi/7)", sympy.cos(sympy.pi / 7)),
        *((name, sympy.Symbol(name)) for name in ("beta", "gamma", "E", "I", "N", "S", "lambda")),
        (sympy.Pow(2, -1, evaluate=False), R(1, 2)),
        (sympy.Add(R(1, 2), sympy.Mul(-1, R(1, 4), evaluate=False), evaluate=False), R(1, 4)),
        (0.1 * a + 0.25, a / 10 + R(1, 4)),
    ],
)
def test_expressions(source, expected):
    assert read(source) == expected


@pytest.mark.parametrize(
    ("value", "words"),
    [
        *((v, "finite") for v in (float("nan"), float("inf"), Decimal("NaN"), "nan", "-inf")),
        *((v, "finite") for v in (sympy.oo, sympy.nan, mpmath.inf, gmpy2.nan(), "log(0)")),
        *((v, "real") for v in (1j, numpy.complex64(1), sympy.I * a, mpmath.mpc(1, 1), "1+2j")),
        *((v, "real") for v in ("sqrt(-2)", "(-8)^(1/3)", "log(-1)", sympy.asin(2))),
        *((v, "zero") for v in ("1/0", "a/(b - b)", "0^-1")),
        ("", "missing"),
        ("(1", "bracket"),
        ("2a", r"2\*a"),
        ("0,5", "point"),
        ("a²", r"a\^2"),
        ("½", "1/2"),
        ("f(2)", "functions are"),
        ("__import__('os')", "Cannot read"),
        ("a.b", "does not belong"),
        (None, "not a coefficient"),
        (True, "not a coefficient"),
        ([0.5], "not a coefficient"),
    ],
    ids=str,
)
def test_bad_coefficients(value, words):
    with pytest.raises(InputError, match=f"ma, lag 1: .*{words}"):
        read(value)


def test_a_denominator_that_is_zero_in_disguise():
    with pytest.raises(InputError, match="zero"):
        ARMA(ar=["1/((a+1)^2 - a^2 - 2*a - 1)"]).acf(1)


@pytest.mark.parametrize(
    "value",
    [
        *("1e999999999", "1e-999999999", "9^9^9", "a^9^9", "((9*a)^999)^999", "exp(exp(exp(9)))"),
        *("(" * 500 + "1" + ")" * 500, "-" * 500 + "1", "1+" * 9000 + "1", "1e99999*1e99999"),
        *(
            "2^(1/99999)",
            "sin(1e-9999)",
            "2^(a + 1e-9999)",
            "sqrt(1e5000 + 1)",
            Decimal("1e999999999"),
            mpmath.mpf(10) ** 10**9,
        ),
    ],
    ids=lambda value: str(value)[:20],
)
def test_input_past_the_limits(value):
    with pytest.raises(LimitError):
        read(value)


def test_long_rationals_print_and_leave_the_digit_limit_alone():
    before = sys.get_int_max_str_digits()
    value = ARMA(ar=["1/10"]).acf(5000)
    expected = "1/1" + "0" * 5000
    assert str(value) == repr(value) == text(value) == expected
    assert latex(value).count("0") == sympy.latex(value).count("0") == 5000
    assert read(expected) == value == pickle.loads(pickle.dumps(value))
    assert hash(value) == hash(R(1, 10**5000))
    assert sys.get_int_max_str_digits() == before


def test_formulas_with_long_numbers_equal_sympys_own():
    tiny = R(1, 10**9999)
    assert ARMA(ar=[a], ma=["1e-9999"]).psi(1) == a + tiny == read("1e-9999 + a")
    assert ARMA(ma=[a + b]).subs({b: "1e-9999"}).ma == (a + tiny,)
    assert ARMA(ar=["(b + 1e99)/9e-9999"]).is_causal is None
