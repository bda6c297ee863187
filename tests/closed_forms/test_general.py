import pytest
import sympy

from exactacf import ARMA, InputError
from exactacf.closed_forms import general_formula
from tests.support import same

q, k, alpha, beta, sigma = sympy.symbols("q k alpha beta sigma")


@pytest.mark.parametrize("quantity", ["acf", "acvf", "psi"])
@pytest.mark.parametrize("p", [1, 2])
def test_an_order_gives_the_symbolic_model(p, quantity):
    formula = general_formula(p, q, k, quantity=quantity, form="binomial")
    for order, lag in [(0, 0), (0, 3), (1, 1), (2, 0), (2, 4), (3, 2)]:
        expected = getattr(ARMA.symbolic(p, order), quantity)(lag)
        assert same(formula.subs({q: order, k: lag}), expected)


@pytest.mark.parametrize("quantity", ["acf", "acvf", "psi"])
@pytest.mark.parametrize("roots", [("1/2", "-1/3"), ("1/2", "1/2"), ("1/2", "0"), ("0", "0")])
def test_reciprocal_roots(roots, quantity):
    model = ARMA(ar=ARMA.from_roots(ar=roots, reciprocal=True).ar, ma=[2, 3])
    values = dict(zip((alpha, beta), map(sympy.Rational, roots), strict=True))
    formula = general_formula(2, q, k, quantity=quantity).subs(values).subs(q, 2)
    found = [formula.subs(k, n).subs({"theta_1": 2, "theta_2": 3, sigma: 1}) for n in range(6)]
    assert found == list(getattr(model, quantity)(range(6)))


def test_integers_may_stand_for_the_symbols():
    assert same(general_formula(1, 2, 1), ARMA.symbolic(1, 2).acf(1))
    assert general_formula(1, q, 0) == 1


@pytest.mark.parametrize(
    "arguments", [(3, q, k), (1, -1, k), (1, q, "k"), (2, alpha, k), (1, q, sympy.Symbol("phi_1"))]
)
def test_refusals(arguments):
    with pytest.raises(InputError):
        general_formula(*arguments)
