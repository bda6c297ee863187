"""The approximations (49) and (50) of McLeod (1978), with their exact errors."""

from collections.abc import Iterator
from functools import partial

import sympy

from exactacf.arithmetic.function_field import FunctionField
from exactacf.literature.entry import Entry
from exactacf.literature.evaluation import Evaluator
from exactacf.literature.verdict import Counterexample, Verdict
from exactacf.model.arma import ARMA

theta, Theta = sympy.symbols("theta_1 Theta_1")

_VARIANCE = sympy.IndexedBase("V")
_EXAMPLE = {theta: sympy.Rational(9, 10), Theta: sympy.Rational(1, 2)}
_NOTE = (
    "V[k] is n times the large-sample variance of the residual autocorrelation at lag k, in the "
    "model (0,1)(0,1) with period 12 and Box-Jenkins signs. McLeod gives it as an approximation, "
    "for a nonseasonal coefficient that is not close to 1 or -1."
)


def _judge(lag: int, printed: sympy.Expr) -> Verdict:
    from exactacf.asymptotics import residual_acf_covariance

    model = ARMA(ma=[theta], seasonal_ma=[Theta], period=12, convention="box-jenkins")
    exact = residual_acf_covariance(model, lag)[lag - 1, lag - 1]
    field = FunctionField([theta, Theta])
    difference = field.convert(exact - printed)
    if difference == 0:
        return Verdict("proven", "It is exact.")
    power = min(
        monomial[field.generators.index(theta)] for monomial in difference.numerator.monoms()
    )
    evaluate = Evaluator(model)
    values = evaluate(printed, _EXAMPLE), evaluate(exact, _EXAMPLE)
    return Verdict(
        "approximation",
        f"Its error has the nonseasonal coefficient to the power {power} as a factor.",
        counterexample=Counterexample(model.subs(_EXAMPLE), _VARIANCE[lag], *values),
        error=field.to_sympy(difference),
    )


def entries() -> Iterator[Entry]:
    """Yield McLeod's entries."""
    for number, lag, printed in ((49, 12, Theta**2), (50, 24, 1 - Theta**2 + Theta**4)):
        yield Entry(
            f"mcleod-{number}",
            f"McLeod (1978), ({number})",
            f"residual variance at lag {lag}",
            [(_VARIANCE[lag], printed)],
            partial(_judge, lag, printed),
            _NOTE,
        )
