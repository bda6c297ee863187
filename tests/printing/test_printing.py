import re

import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

from exactacf import ARMA, InputError, NonCausalError, latex, text
from exactacf.arithmetic.parser import parse_expression
from exactacf.printing.latex_layout import document
from tests.support import MODEL_A, compile_latex, needs, same

a, b = sympy.symbols("a b")
f1, f2, f3 = sympy.symbols("phi_1:4")


def test_signs_and_order_are_a_textbooks():
    untidy = -(f1 + f2 * f3) / (f1 * f3 + f2 + f3**2 - 1)
    assert text(untidy) == "(phi_1 + phi_2*phi_3)/(1 - phi_2 - phi_1*phi_3 - phi_3^2)"
    assert latex(untidy) == (
        r"\frac{\phi_{1} + \phi_{2} \phi_{3}}{1 - \phi_{2} - \phi_{1} \phi_{3} - \phi_{3}^{2}}"
    )
    assert text(1 / ((1 - f2) ** 2 - f1**2)) == "1/((1 - phi_2)^2 - phi_1^2)"
    assert text(sympy.Symbol("a+b") ** 2) == "'a+b'^2"
    assert text(sympy.Symbol("phi_10") + f2) == "phi_2 + phi_10"


def test_a_shared_denominator_is_named_once():
    table = ARMA.symbolic(3, 0).acf(range(4))
    assert text(table).count("1 - phi_2 - phi_1*phi_3") == 1
    assert latex(table).count(r"1 - \phi_{2} - \phi_{1} \phi_{3}") == 1
    assert "where Delta =" in text(ARMA(ar=["D", "a"]).acf(range(3)))


def test_signs_of_long_integers_need_no_primality_test(monkeypatch):
    asked = []
    monkeypatch.setattr("sympy.ntheory.primetest.isprime", asked.append)
    for number in range(10**400, 10**400 + 40):  # SymPy picks its way to a sign at random
        assert text((a + number) / (b - number)).startswith("-(1000")
        with pytest.raises(NonCausalError):
            ARMA(ar=[3 * number]).acf(1)
    assert asked == []


def test_notation():
    assert text(ARMA.symbolic(1, 1).psi(1), notation="alpha-beta") == "alpha_1 + beta_1"
    assert r"\alpha_{1} X_{t-1}" in latex(ARMA.symbolic(1, 0), notation="alpha-beta")
    with pytest.raises(InputError, match="two symbols"):
        latex(f1 + sympy.Symbol("alpha_1"), notation="alpha-beta")
    with pytest.raises(InputError, match="Cannot print"):
        latex("phi")


def test_models_print_as_equations():
    assert text(ARMA(ar=[0.7, "-1/3"], ma=[-1])).startswith(
        "X_t      = 0.7 X_{t-1} - (1/3) X_{t-2} + Z_t - Z_{t-1}\n"
    )
    airline = ARMA(ma=[0.4], seasonal_ma=[0.6], period=12, convention="box-jenkins")
    assert "= (1 - 0.4 B)(1 - 0.6 B^12) Z_t" in text(airline)


EXPRESSIONS = st.recursive(
    st.sampled_from([a, b, -a, sympy.Integer(-1), sympy.Integer(3), sympy.Rational(-2, 5)]),
    lambda parts: (
        st.builds(sympy.Add, parts, parts)
        | st.builds(sympy.Mul, parts, parts)
        | st.builds(sympy.Pow, parts.filter(lambda e: e != 0), st.sampled_from([-2, -1, 2, 3]))
    ),
    max_leaves=8,
)


def read_latex(source):
    """Read back the little LaTeX that rational functions need, with SymPy's own parser."""
    source = re.sub(
        r"\\(begin|end)\{\w+\*?\}|\\\\|&|\\quad|\\left|\\right|\\big+[lr]?", " ", source
    )
    source = re.sub(r"\s*\\,|(?<=\d)\s+(?=\d)", "", source).replace(r"\cdot", "*")
    source = re.sub(r"\\(phi|theta)_\{(\d)\}", r" \1_\2 ", source).replace(r"\sigma", " sigma ")
    while "{" in source:
        source = re.sub(r"\^\{([^{}]*)\}", r"**(\1)", source)
        source = re.sub(r"\\frac\{([^{}]*)\}\{([^{}]*)\}", r"((\1)/(\2))", source)
    parser = sympy.parsing.sympy_parser
    rules = (*parser.standard_transformations, parser.implicit_multiplication)
    names = {name: sympy.Symbol(name) for name in re.findall(r"[A-Za-z]\w*", source)}
    return parser.parse_expr(" ".join(source.split()), names, rules)


@given(EXPRESSIONS)
def test_printing_keeps_the_value(expression):
    assert same(parse_expression(text(expression)), expression)
    assert same(read_latex(latex(expression, width=200)), expression)


@pytest.mark.parametrize(
    "value",
    [
        ARMA.symbolic(3, 1).acf(2),
        -ARMA.symbolic(2, 3).variance(),
        ARMA.symbolic(4, 0).variance(),
        ARMA.symbolic(1, 2).pacf(2),
        ARMA.symbolic(3, 2).psi(6),
        MODEL_A.acf(150),
    ],
    ids=range(6),
)
def test_breaking_lines_keeps_the_value(value):
    body, *definition = latex(value, width=20).split(r"\text{where } D &=")
    assert "\\\\" in body
    point = {s: sympy.Rational(1, i + 2) for i, s in enumerate(value.free_symbols)}
    named = {sympy.Symbol("D"): read_latex(part).xreplace(point) for part in definition}
    assert read_latex(body).xreplace(point | named) == value.xreplace(point)


@needs("pdflatex")
@pytest.mark.parametrize("p", range(5))
def test_every_order_compiles_without_an_overfull_line(p, tmp_path):
    parts = []
    for q in range(5):
        model = ARMA.symbolic(p, q)
        parts += [latex(model), latex(model.acf(range(max(p, q) + 2))), latex(model.acvf([0]))]
    compile_latex(document("\n\n".join(parts)), tmp_path)


@needs("pdflatex")
def test_other_results_compile_without_an_overfull_line(tmp_path):
    seasonal = ARMA.symbolic(2, 2, seasonal=(1, 2), period=12)
    results = [
        *(MODEL_A, MODEL_A.acf([0, 1, 100, 5000]), MODEL_A.acf([1, 10**18], digits=300)),
        *(seasonal, ARMA.symbolic(1, 1, seasonal=(1, 1), period=12).acvf([0, 1])),
        *(ARMA.symbolic(20, 20), ARMA.symbolic(2, 2).pacf(range(4)), ARMA.symbolic(2, 2).pi([6])),
        ARMA(ar=["sqrt(2)/2", "-1/4"], ma=["cos(pi/7)"]).acf(range(3)),
        ARMA(ar=["2*r*cos(w)", "-r^2"]).acvf(range(6)),
    ]
    formulas = [ARMA.symbolic(4, 0).causality_conditions(), ARMA.symbolic(3, 1).variance()]
    body = [latex(result) for result in results] + [rf"\[{latex(f)}\]" for f in formulas]
    compile_latex(document("\n\n".join(body)), tmp_path)


@needs("pdflatex")
def test_symbol_names_stay_text(tmp_path):
    names = [r"\input{x}", "a_b_c", "50%", "$x^2$", "a&b#", "{", "φ₁", "é", "温度", "x]", "^^5c"]
    model = ARMA(ma=[sympy.Symbol(name) for name in names])
    source = latex(model.psi(range(len(names) + 1)), document=True)
    assert r"\input" not in source
    assert r"\phi_{1}" in source
    compile_latex(source, tmp_path)
