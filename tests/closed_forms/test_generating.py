import mpmath
import pytest
import sympy

from exactacf import ARMA, InputError, NonCausalError
from exactacf.algorithms.filtering import filtered
from exactacf.algorithms.recurrences import first_terms
from exactacf.algorithms.step_down import ar_autocorrelations, step_down
from exactacf.arithmetic.function_field import field_for
from tests.support import MODEL_A

k, z, omega = sympy.symbols("k z omega")
ORDERS = [(p, q) for p in range(4) for q in range(5)]
SEASONAL = ARMA(ar=[0.5], ma=[0.4], seasonal_ar=[0.3], seasonal_ma=[-0.2], period=4, sigma2=2)


def generic(value):
    """The branch for distinct roots."""
    return value.args[0][0] if value.is_Piecewise else value


def identical(left, right):
    field = field_for([left, right])
    return field.convert(left) == field.convert(right)


@pytest.mark.parametrize(("p", "q"), ORDERS)
def test_the_generating_function_route_agrees_with_the_lemmas(p, q):
    """The AR part comes from the step-down recursion here, so no Lemma is used on that side."""
    process = ARMA.symbolic(p, q)._process
    field, lemmas, count = process.field, process.lemmas, p + q + 2
    pure, error = ar_autocorrelations(list(step_down(process.ar)), field.one)
    series = [gamma / error for gamma in filtered(pure, process.ma_polynomial, count, field)]
    assert series == [
        x / lemmas.eta_numerator for x in first_terms(lemmas.numerators, count, field)
    ]


@pytest.mark.parametrize(("p", "q"), ORDERS)
def test_the_lemmas_sum_to_the_generating_function(p, q):
    """The fractions are made from the Lemmas and the product is not, so this covers every lag."""
    model = ARMA.symbolic(p, q)
    fractions = generic(model.generating_function(z, partial_fractions=True))
    assert identical(fractions, model.generating_function(z))


@pytest.mark.parametrize("q", range(5))
def test_the_residues_agree_with_the_lemmas(q):
    model = ARMA.symbolic(3, q)
    (residues,) = (value for value, _ in model.acvf(k).args if value.has(sympy.RootSum))
    assert identical(residues.subs(k, 3), model.acvf(3))


@pytest.mark.parametrize(
    "model",
    [
        MODEL_A,
        SEASONAL,
        ARMA(ar=[1, -0.25], ma=[1]),
        ARMA(ar=[0.5], ma=[-2]),
        ARMA.from_roots(ar=[2, 2, 2, 1 + 1j, 1 - 1j, 1 + 1j, 1 - 1j], ma=[3]),
    ],
    ids=range(5),
)
def test_partial_fractions_of_numbers(model):
    fractions = model.generating_function(z, partial_fractions=True)
    assert identical(fractions, model.generating_function(z))


def test_partial_fractions_are_split_over_the_rationals():
    fractions = ARMA(ar=["5/6", "-1/6"]).generating_function(z, partial_fractions=True)
    poles = [sympy.solve(1 / term, z) for term in fractions.args if term.has(z)]
    assert sorted(pole for (pole,) in poles) == [sympy.S(1) / 3, sympy.S(1) / 2, 2, 3]


@pytest.mark.parametrize("point", [(0.5, 0.5), (0, 0.5), (0, 0), (0.25, 0.5)])
def test_partial_fractions_at_special_values(point):
    model = ARMA.from_roots(ar=["a", "b"], ma=[2, 3], reciprocal=True)
    values = dict(zip(model.parameters, map(sympy.Rational, point), strict=True))
    fractions = model.generating_function(z, partial_fractions=True).subs(values)
    assert identical(fractions, model.subs(values).generating_function(z))


@pytest.mark.parametrize("model", [SEASONAL, ARMA(ar=[0.5, -0.3], ma=[1], sigma2=3)], ids=range(2))
def test_the_spectral_density_has_the_autocovariances_as_fourier_coefficients(model):
    density = sympy.lambdify(omega, model.spectral_density(omega), "math")
    points = [2 * float(mpmath.pi) * j / 256 for j in range(256)]
    for lag in (0, 1, 5):
        integral = points[1] * sum(density(w) * float(mpmath.cos(lag * w)) for w in points)
        assert integral == pytest.approx(float(model.acvf(lag)), rel=1e-12)


def test_values_at_points():
    model = ARMA(ar=[0.5], sigma2="s")
    assert model.generating_function(1) == 4 * sympy.Symbol("s")
    assert model.spectral_density(0) == 2 * sympy.Symbol("s") / sympy.pi
    assert model.spectral_density("pi") == model.generating_function(-1) / (2 * sympy.pi)


def test_refusals():
    with pytest.raises(InputError, match="divides by zero"):
        ARMA(ar=[0.5]).generating_function(2)
    with pytest.raises(InputError, match="symbol of the model"):
        ARMA(ar=["z"]).generating_function(z)
    with pytest.raises(InputError, match="symbol of the model"):
        ARMA(ar=["omega"]).spectral_density(omega)
    with pytest.raises(NonCausalError):
        ARMA(ar=[2]).spectral_density(omega)


@pytest.mark.parametrize("point", [sympy.oo, sympy.nan, sympy.ImmutableMatrix([1])])
@pytest.mark.parametrize("method", ["generating_function", "spectral_density"])
def test_a_point_that_is_no_finite_number_is_refused(method, point):
    with pytest.raises(InputError):
        getattr(ARMA(ar=[0.5]), method)(point)
