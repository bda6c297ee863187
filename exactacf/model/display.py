"""A model as its equation, and as the call that builds it."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import sympy

from exactacf.algorithms.polynomials import nonzero_terms
from exactacf.arithmetic.rounding import Rounded
from exactacf.model.specification import PARTS
from exactacf.printing.blocks import Block, Equations, Math, Terms
from exactacf.printing.printers import TextbookText

if TYPE_CHECKING:
    from exactacf.model.arma import ARMA

_DECIMAL_PLACES = 60
_SHOWN_COEFFICIENTS = 12
_SHOWN_CHARACTERS = 70


def as_decimal(value: sympy.Expr) -> Any:
    """Return a rational as a decimal if it ends soon, and anything else unchanged."""
    if value.is_Rational and value.q > 1 and 10**_DECIMAL_PLACES % value.q == 0:
        mantissa, exponent = value.p * 10**_DECIMAL_PLACES // value.q, -_DECIMAL_PLACES
        while mantissa % 10 == 0:
            mantissa, exponent = mantissa // 10, exponent + 1
        return Rounded(mantissa, exponent)
    return value


def _series(letter: str, lag: int) -> Math:
    index = f"t-{lag}" if lag else "t"
    return Math(f"{letter}_{{{index}}}", f"{letter}_{{{index}}}" if lag else f"{letter}_t")


def _shift(lag: int) -> Math:
    return Math(f"B^{{{lag}}}", f"B^{lag}") if lag > 1 else Math("B", "B")


def _operator(parts: Sequence[tuple[Sequence[sympy.Expr], int]], letter: str) -> Terms:
    """Return a product of lag polynomials, applied to a series."""
    brackets = [
        Terms(
            [(1, ()), *((as_decimal(c), (_shift(k * period),)) for k, c in nonzero_terms(part, 1))]
        )
        for part, period in parts
        if part
    ]
    return Terms([(1, (*brackets, _series(letter, 0)))])


def equation_blocks(model: "ARMA") -> Sequence[Block]:
    """Return the difference equation, or the product form if the model is seasonal."""
    sign = -1 if model.convention == "box-jenkins" else 1
    ma, seasonal_ma = ([sign * value for value in part] for part in (model.ma, model.seasonal_ma))
    if model.period is None:
        terms = [(as_decimal(c), (_series("X", k),)) for k, c in nonzero_terms(model.ar, 1)]
        terms += [(as_decimal(c), (_series("Z", k),)) for k, c in nonzero_terms([sympy.S.One, *ma])]
        equation: tuple[Any, Any] = (_series("X", 0), Terms(terms))
    else:
        ar, seasonal_ar = ([-value for value in part] for part in (model.ar, model.seasonal_ar))
        equation = (
            _operator([(ar, 1), (seasonal_ar, model.period)], "X"),
            _operator([(ma, 1), (seasonal_ma, model.period)], "Z"),
        )
    variance = (Math(r"\operatorname{Var}(Z_t)", "Var(Z_t)"), as_decimal(model.sigma2))
    return [Equations([equation, variance])]


def _literal(value: sympy.Expr) -> str:
    shown = TextbookText().show(as_decimal(value))
    if len(shown) > _SHOWN_CHARACTERS:
        return f"'{shown[: _SHOWN_CHARACTERS // 2]}...'"
    is_float = isinstance(as_decimal(value), Rounded) and repr(float(shown)) == shown
    return shown if value.is_Integer or is_float else repr(shown)


def _coefficient_list(values: Sequence[sympy.Expr]) -> str:
    terms = nonzero_terms(values, start=1)
    is_sparse = 3 * len(terms) < len(values)
    shown = terms if is_sparse else list(enumerate(values, start=1))
    items = [f"{lag}: " * is_sparse + _literal(c) for lag, c in shown[:_SHOWN_COEFFICIENTS]]
    if len(shown) > len(items):
        items.append(f"... {len(shown) - len(items):,} more")
    return f"{{{', '.join(items)}}}" if is_sparse else f"[{', '.join(items)}]"


def constructor_call(model: "ARMA") -> str:
    """Return the call that builds the model, cut short if it is long."""
    arguments = [f"{p}={_coefficient_list(getattr(model, p))}" for p in PARTS if getattr(model, p)]
    if model.period is not None:
        arguments.append(f"period={model.period}")
    if model.sigma2 != 1:
        arguments.append(f"sigma2={_literal(model.sigma2)}")
    if model.convention != "plus":
        arguments.append(f"convention={model.convention!r}")
    return f"ARMA({', '.join(arguments)})"
