"""Models, strategies and external tools that several test files use."""

import shutil
import subprocess
from fractions import Fraction

import pytest
import sympy
from click.testing import CliRunner
from hypothesis import strategies as st

from exactacf import ARMA
from exactacf.cli import main

MODEL_A_AR = [0.4, -1.3, 0.5, -0.6, 0.2]
MODEL_A_MA = [-1.7, 0.5, 0.5, -0.3, 0.04, 0.002]
MODEL_A = ARMA(ar=MODEL_A_AR, ma=MODEL_A_MA)


def needs(program):
    return pytest.mark.skipif(not shutil.which(program), reason=f"{program} is not installed")


def fraction(value):
    return Fraction(int(value.p), int(value.q))


def fractions(values):
    return [fraction(value) for value in values]


def same(left, right):
    """Whether two rational functions are equal."""
    return sympy.expand(sympy.numer(sympy.together(left - right))) == 0


def step_up(partials):
    """The AR coefficients with these partial autocorrelations."""
    ar = []
    for partial in partials:
        ar = [a - partial * b for a, b in zip(ar, ar[::-1], strict=True)] + [partial]
    return ar


def small_fractions(bound):
    return st.fractions(-bound, bound, max_denominator=10)


def causal_ar(max_order=5, bound=Fraction(9, 10)):
    return st.lists(small_fractions(bound), max_size=max_order).map(step_up)


def invertible_ma(max_order=5, bound=Fraction(9, 10)):
    return causal_ar(max_order, bound).map(lambda ar: [-value for value in ar])


def any_ma(max_order=6):
    return st.lists(small_fractions(2), max_size=max_order)


def run(*arguments, **options):
    """Run the command line in this process. An uncaught exception fails the test."""
    return CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False, **options)


def compile_latex(document, folder):
    """Compile a document, and require that no line is overfull."""
    (folder / "main.tex").write_text(document, encoding="utf-8")
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape", "main"]
    done = subprocess.run(command, cwd=folder, capture_output=True, timeout=300, check=False)
    log = done.stdout.decode("latin-1")
    assert done.returncode == 0, log[-2000:]
    assert "Overfull" not in log, log[log.index("Overfull") :][:600]


def run_r(script):
    done = subprocess.run(
        ["Rscript", "--vanilla", "-"], input=script, capture_output=True, text=True, timeout=120
    )
    assert done.returncode == 0, done.stderr
    return done.stdout
