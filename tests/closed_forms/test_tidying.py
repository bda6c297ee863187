import sympy
from hypothesis import given
from hypothesis import strategies as st

from exactacf.closed_forms.tidying import tidied
from tests.support import same

a, b, k = sympy.symbols("a b k")
FORMULAS = st.recursive(
    st.sampled_from([a, b, k, a**k, a ** (k - 1), b**k, 1 / (1 - a), a**2, sympy.Integer(-2)]),
    lambda parts: st.builds(sympy.Add, parts, parts) | st.builds(sympy.Mul, parts, parts, parts),
)


def test_a_factor_taken_out_meets_its_like():
    assert tidied(a * a**k * (a * k + a * b**k), k) == a ** (k + 2) * (k + b**k)


@given(FORMULAS)
def test_tidying_keeps_the_value(formula):
    assert same(tidied(formula, k).subs(k, 3), formula.subs(k, 3))
