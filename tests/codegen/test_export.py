import subprocess

import numpy
import pytest
import sympy

from exactacf import ARMA, InputError, emit_code, lambdify
from tests.support import needs, run, run_r

AWKWARD = [
    "double",
    "function",
    "lambda",
    "exp",
    "k",
    "out",
    "NAN",
    "1st",
    "a b",
    "a_b",
    "*/ x",
    "φ",
]
CASES = [
    *((ARMA.symbolic(2, 2), quantity) for quantity in ("acf", "acvf", "pacf", "psi", "pi")),
    (ARMA.symbolic(3, 0), "pacf"),
    (ARMA.symbolic(0, 0), "acvf"),
    (ARMA.symbolic(1, 1, seasonal=(1, 1), period=4, convention="box-jenkins"), "acf"),
    (ARMA(ar=["2*r*cos(w)", "-r^2"], ma=["-1/3", "-sqrt(2)"]), "acf"),
    (ARMA(ar=[0.5], ma=[0.4]), "acvf"),
    (ARMA(ar=[*map(sympy.Symbol, AWKWARD[:3])], ma=[*map(sympy.Symbol, AWKWARD[3:])]), "acf"),
]


def calls():
    """Each case at a causal point with many lags and with few, and at a point that is not."""
    for index, (model, quantity) in enumerate(CASES):
        symbols = lambdify(model, quantity).parameters
        point = [(-1) ** i / (i + 3) for i in range(len(symbols))]
        numeric = model.subs(dict(zip(symbols, point, strict=True)), floats="binary")
        for max_lag in (20, 0):
            expected = numpy.asarray(getattr(numeric, quantity)(range(max_lag + 1), digits=17))
            yield f"f{index}", point, max_lag, expected
        if model.is_causal is None:
            yield f"f{index}", [7.0, *point[1:]], 2, numpy.full(3, numpy.nan)


def sources(language):
    return [emit_code(*case, language=language, name=f"f{i}") for i, case in enumerate(CASES)]


def assert_lines_match(output):
    for line, (*_, expected) in zip(output.splitlines(), calls(), strict=True):
        found = [float(word) for word in line.split()]
        assert found == pytest.approx(expected, rel=1e-12, abs=1e-15, nan_ok=True)


def test_python():
    namespace = {}
    for source in sources("python"):
        exec(source, namespace)
    lines = (" ".join(map(repr, namespace[f](*point, n))) for f, point, n, _ in calls())
    assert_lines_match("\n".join(lines))


@pytest.mark.parametrize(("coefficient", "value"), [("1/a", 0), ("exp(a)", 1e3), ("sqrt(a)", -1)])
def test_python_gives_nan_for_an_undefined_coefficient(coefficient, value):
    namespace = {}
    exec(emit_code(ARMA(ar=[coefficient]), language="python"), namespace)
    assert numpy.isnan(namespace["arma_acf"](value, 2)).tolist() == [True] * 3


@needs("gcc")
def test_c(tmp_path):
    statements = [
        f"{{ double out[{n + 1}]; int status = {f}({', '.join(map(repr, [*point, n]))}, out);"
        f" if (status != {int(numpy.isnan(expected[0]))}) return 1;"
        f' for (int k = 0; k <= {n}; k++) printf("%.17g ", out[k]); puts(""); }}'
        for f, point, n, expected in calls()
    ]
    program = [*sources("c"), "#include <stdio.h>", "int main(void) {", *statements, "}"]
    (tmp_path / "main.c").write_text("\n".join(program))
    flags = ["-std=c99", "-O2", "-Wall", "-Wextra", "-Werror", "-pedantic"]
    subprocess.run(["gcc", *flags, "main.c", "-lm", "-o", "main"], cwd=tmp_path, check=True)
    assert_lines_match(subprocess.check_output([tmp_path / "main"], text=True))


@needs("Rscript")
def test_r():
    statements = [
        f"cat(sprintf('%.17g', {f}({', '.join(map(repr, [*point, n]))})), '\\n')"
        for f, point, n, _ in calls()
    ]
    assert_lines_match(run_r("\n".join([*sources("R"), *statements])))


@pytest.mark.parametrize("name", ["exp", "a b", "x;y", "", "int", 3])
def test_bad_function_names(name):
    with pytest.raises(InputError, match="cannot name"):
        emit_code(ARMA.symbolic(1, 0), name=name)


def test_command():
    shown = run("code", "--order", "2,1", "--quantity", "acvf", "--language", "R").stdout
    assert shown == emit_code(ARMA.symbolic(2, 1), "acvf", language="r")
    assert "arma_acvf <- function(phi_1, phi_2, theta_1, sigma, max_lag)" in shown
