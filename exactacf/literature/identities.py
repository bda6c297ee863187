"""Decide whether two expressions in a model's symbols are equal: a proof, or a counterexample."""

import random
from collections.abc import Iterator

import sympy
from sympy.core.assumptions import check_assumptions

from exactacf.arithmetic.balls import constant_to_ball, working_precision
from exactacf.arithmetic.function_field import FunctionField, field_for
from exactacf.errors import ExactACFError
from exactacf.literature.evaluation import SEQUENCES, Evaluator, Values
from exactacf.literature.verdict import Counterexample
from exactacf.model.arma import ARMA
from exactacf.model.specification import symbols_in

_ATTEMPTS = 150
_BALL_BITS = 1024
_REWRITTEN_TERMS = 2_000
_REWRITTEN_DEGREE = 60
_SIMPLEST = tuple(map(sympy.Rational, ("0", "1/2", "1/4", "-1/2", "1")))


def model_symbols(model: ARMA) -> tuple[sympy.Symbol, ...]:
    """Return the model's parameters, and then the symbols of its variance."""
    return symbols_in([*model.parameters, model.sigma2])


def is_proven_zero(difference: sympy.Expr) -> bool:
    """Return whether exact algebra reduces the expression to zero.

    Symbols and irrational atoms are first taken as independent variables, which is sound, and
    is complete for rational functions. Identities among roots and cosines need the second try.
    """
    field = field_for([difference])
    value = field.convert(difference)
    if not isinstance(field, FunctionField):
        return bool(value == 0)
    numerator = field.constants.reduce(value.numerator)
    if numerator.is_zero():
        return True
    if (
        all(generator.is_Symbol for generator in field.generators)
        or len(numerator) > _REWRITTEN_TERMS
        or numerator.total_degree() > _REWRITTEN_DEGREE
    ):
        return False
    rest = field.to_sympy(type(value).polynomial(numerator))
    return any(
        sympy.expand(form) == 0 for form in (sympy.expand_trig(rest), rest.rewrite(sympy.exp))
    )


def find_counterexample(
    model: ARMA, quantity: sympy.Expr, claimed: sympy.Expr, actual: sympy.Expr
) -> Counterexample | None:
    """Search for simple values that make the model causal and the two expressions differ."""
    evaluate = Evaluator(model)

    def attempt(point: Values, invertible: bool) -> Counterexample | None:
        if any(check_assumptions(value, symbol) is False for symbol, value in point.items()):
            return None
        try:
            numeric = model.subs(point)
            if not numeric.is_causal or (invertible and not numeric.is_invertible):
                return None
            values = evaluate(claimed, point), evaluate(actual, point)
            return Counterexample(numeric, quantity, *values) if _differ(*values) else None
        except ExactACFError:  # the model or the formula is undefined at this point
            return None

    for invertible in (True,) if quantity.has(SEQUENCES["pi"]) else (True, False):
        for point in _points(model_symbols(model)):
            if found := attempt(point, invertible):
                for symbol in [*point] * 2:  # a later change can make room for an earlier one
                    for value in _SIMPLEST if symbol in model.parameters else _SIMPLEST[-1:]:
                        if simpler := attempt(point | {symbol: value}, invertible):
                            found, point[symbol] = simpler, value
                            break
                return found
    return None


def _points(symbols: tuple[sympy.Symbol, ...]) -> Iterator[dict[sympy.Symbol, sympy.Expr]]:
    """Mostly small values, which keep a generic model causal; some large, as 1/a needs."""
    choose = random.Random(0).choice
    for attempt in range(_ATTEMPTS if symbols else 1):
        denominator = choose((1, 2, 3)) if attempt % 5 == 4 else 4 + attempt // 2
        signs = (1,) if attempt % 3 == 0 else (1, -1)
        yield {
            s: sympy.Rational(choose(signs) * choose((1, 2, 3, 5)), denominator) for s in symbols
        }


def _differ(left: sympy.Expr, right: sympy.Expr) -> bool:
    difference = left - right
    if difference.is_Rational:
        return bool(difference != 0)
    with working_precision(_BALL_BITS):
        parts = difference.as_real_imag() if difference.has(sympy.I) else (difference,)
        return any(not constant_to_ball(part).contains(0) for part in parts)
