import pickle
import re
from fractions import Fraction

import pytest
import sympy
from hypothesis import given

from exactacf import ARMA, InputError, LimitError, NonCausalError, derive, latex, text
from exactacf.derivations.notation import shown_matrix
from tests import oracles
from tests.support import MODEL_A, any_ma, causal_ar, compile_latex, needs, same

ROUTES = ("lemmas", "generating-function")
SEASONAL = ARMA(ar=[0.5], ma=[0.4], seasonal_ar=[0.3], period=12)
MODELS = [
    ARMA(),
    ARMA.symbolic(1, 0),
    ARMA.symbolic(0, 2),
    ARMA.symbolic(1, 1),
    ARMA.symbolic(3, 0),
    ARMA.symbolic(2, 2),
    ARMA.symbolic(1, 1, convention="box-jenkins"),
    ARMA.symbolic(1, 0, seasonal=(1, 1), period=2),
    ARMA(ar=["sqrt(2)/2", "-1/3"], ma=["a"], sigma2="a^2"),
    MODEL_A,
    SEASONAL,
]


def coefficients(model):
    sign, period = -1 if model.convention == "box-jenkins" else 1, model.period or 1
    ma, seasonal_ma = ([sign * c for c in part] for part in (model.ma, model.seasonal_ma))
    return (
        oracles.multiplied_out(model.ar, model.seasonal_ar, period, -1),
        oracles.multiplied_out(ma, seasonal_ma, period, 1),
    )


def all_same(left, right):
    return all(same(a, b) for a, b in zip(left, right, strict=True))


def check_lemma_identities(model):
    steps, (p, q) = derive(model), model.order
    ar, ma = coefficients(model)
    size, last = max(p - 1, 0), max(p, q)
    phi, theta = (sympy.Matrix(size, 1, [*part, *[0] * p][:size]) for part in (ar, ma))
    assert all_same(steps.eta, oracles.psi_weights(ar, ma, last + 1)[1:])
    assert all_same(steps.C * steps.eta[:size, :], phi + theta)
    assert all_same(steps.B * steps.rho[:size, :], phi + steps.eta0 * steps.delta[:size, :])
    assert same(steps.eta0 * steps.variance, model.sigma2)
    rho = [1, *steps.rho]
    # The paper's (3.19), and its (3.2) at the lags past the system.
    left = (
        1
        + sum(a * a for a in ar)
        + 2 * sum(t * r for t, r in zip(steps.tau, rho[1:], strict=False))
    )
    left -= 2 * ar[-1] * rho[p] if p else 0
    assert same(left, (1 + sum(b * b for b in ma)) * steps.eta0)
    for k in range(size + 1, last + 1):
        past = sum(a * rho[abs(k - i)] for i, a in enumerate(ar, start=1))
        assert same(rho[k], past + steps.eta0 * steps.delta[k - 1])


@pytest.mark.parametrize("model", MODELS, ids=repr)
def test_the_pieces_satisfy_the_lemmas(model):
    check_lemma_identities(model)


@given(causal_ar(), any_ma())
def test_both_routes_reach_the_values_of_another_algorithm(ar, ma):
    model = ARMA(ar=ar, ma=ma, sigma2=3)
    check_lemma_identities(model)
    last = max(model.order)
    gamma = oracles.mcleod_acvf(ar, ma, last + 2)
    for route in ROUTES:
        steps = derive(model, route=route)
        assert steps.variance == 3 * gamma[0]
        assert list(steps.rho) == [value / gamma[0] for value in gamma[1 : last + 1]]
        equation = steps.recursion
        at = [side.subs("k", last + 1) for side in equation.args]
        left, right = (side.replace(sympy.Function("rho"), lambda lag: gamma[lag]) for side in at)
        assert left == right


@pytest.mark.parametrize("model", MODELS, ids=repr)
def test_the_generating_function_pieces_are_what_the_text_says(model):
    steps, z = derive(model, route="generating-function"), sympy.Symbol("z")
    ar, ma = coefficients(model)

    def polynomial(values, point):
        return sum(c * point**power for power, c in enumerate(values))

    phi, theta = [1, *(-c for c in ar)], [1, *ma]
    for point in (sympy.Rational(5, 3), sympy.Rational(-1, 3)):
        here, there = (
            [polynomial(f, x) for f in (phi, theta, steps.numerator, steps.moments)]
            for x in (point, 1 / point)
        )
        assert same(here[2] * there[0] + there[2] * here[0], 1)
        assert same(here[3] + there[3] - steps.moments[0], here[1] * there[1])
        expected = model.sigma2 * here[1] * there[1] / (here[0] * there[0])
        assert same(steps.generating_function.subs(z, point), expected)
    pure = model._replaced(ma=[], seasonal_ma=[], sigma2=1)
    assert all_same(steps.ar_acvf, pure.acvf(range(steps.ar_acvf.rows)))
    assert all_same(steps.acvf, model.acvf(range(steps.acvf.rows)))


@pytest.mark.parametrize("p", range(4))
def test_the_routes_agree_symbolically(p):
    for q in range(5):
        first, second = (derive(ARMA.symbolic(p, q), route=route) for route in ROUTES)
        assert (first.rho, first.variance) == (second.rho, second.variance)


def test_the_printed_u_and_v_give_eta0():
    shown = text(derive(MODEL_A))
    value = {
        name: Fraction(found)
        for name, found in re.findall(r"(?m)^(\S+) += ([-\d./]+)(?: ~.*)?$", shown)
    }
    top = value["c"] + sum(value[f"w_{k}"] * value[f"u_{k}"] for k in range(1, 5))
    bottom = value["d"] - sum(value[f"w_{k}"] * value[f"v_{k}"] for k in range(1, 5))
    assert top / bottom == value["eta(0)"] == Fraction(3000000, 54197467)


@given(any_ma())
def test_decimals_in_a_matrix_are_exact(values):
    matrix = sympy.Matrix([sympy.Rational(v) ** 3 for v in [1, *values]])
    printed = [Fraction(text(entry)) for entry in shown_matrix(matrix)]
    assert printed == [Fraction(entry.p, entry.q) for entry in matrix]


@pytest.mark.parametrize("route", ROUTES)
def test_the_alpha_beta_notation_reaches_the_prose(route):
    steps = derive(ARMA.symbolic(3, 1), route=route)
    for shown in (latex(steps, notation="alpha-beta"), text(steps, notation="alpha-beta")):
        assert "alpha_j" in shown
        assert "phi" not in shown
        assert "theta" not in shown
    assert "\\" not in text(steps)


def test_a_letter_that_the_model_uses_otherwise_is_avoided():
    shown = text(derive(ARMA.symbolic(1, 1, convention="box-jenkins")))
    assert "b_0 = 1" in shown
    assert "theta_j" not in shown
    assert derive(ARMA(ar=["k"])).recursion.lhs.args == (sympy.Symbol("h"),)


@needs("pdflatex")
@pytest.mark.parametrize("notation", ["phi-theta", "alpha-beta"])
def test_documents_compile_without_overfull_lines(notation, tmp_path):
    models = [*MODELS, ARMA(ar=[sympy.Symbol(r"\input{x}$")], ma=["theta_2"])]
    bodies = (latex(derive(m, route=route), notation=notation) for m in models for route in ROUTES)
    opening = latex(derive(MODEL_A), document=True).partition(r"\begin{document}")
    compile_latex("\n".join([*opening[:2], *bodies, r"\end{document}"]), tmp_path)


def test_a_long_derivation_stays_short_on_display():
    steps = derive(ARMA(ar=[0.5], seasonal_ar=[0.3], period=52))
    assert "more rows" in repr(steps)
    assert "rho(53)" in text(steps)
    assert len(repr(steps)) < len(text(steps)) / 2
    assert "<h4>Step 1." in steps._repr_html_()


def test_a_derivation_can_be_stored():
    for route in ROUTES:
        steps = derive(ARMA.symbolic(2, 1), route=route)
        assert text(pickle.loads(pickle.dumps(steps))) == text(steps)


def test_refusals():
    with pytest.raises(NonCausalError):
        derive(ARMA(ar=[2]))
    with pytest.raises(InputError, match="route"):
        derive(ARMA(), route="roots")
    with pytest.raises(InputError, match="is not a model"):
        derive([0.5])
    for model in (ARMA(ar={365: 0.5}), ARMA.symbolic(9, 0), ARMA(ma={52: "a"})):
        with pytest.raises(LimitError):
            derive(model)
