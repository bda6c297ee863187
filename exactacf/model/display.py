"""A model as its equation, and as the call that builds it."""

import math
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


def _lagged(polynomial: Sequence[sympy.Expr], letter: str, start: int = 0) -> list[Any]:
    return [(as_decimal(c), (_series(letter, k),)) for k, c in nonzero_terms(polynomial, start)]


def _step(part: Sequence[sympy.Expr]) -> int:
    return math.gcd(*(lag for lag, _ in nonzero_terms(part, 1)))


def _bracket(part: Sequence[sympy.Expr], period: int, shift: str) -> Terms:
    terms = nonzero_terms(part, 1)
    if period > 1 and _step(part) > 1:  # only a term in B^period shows what the period is
        terms.insert(0, (1, sympy.S.Zero))
    powers = (
        Math(f"{shift}^{{{k * period}}}", f"{shift}^{k * period}")
        if k * period > 1
        else Math(shift, shift)
        for k, _ in terms
    )
    return Terms(
        [(1, ()), *((as_decimal(c), (b,)) for (_, c), b in zip(terms, powers, strict=True))]
    )


def _side(
    plain: Sequence[sympy.Expr],
    seasonal: Sequence[sympy.Expr],
    letter: str,
    period: int,
    shift: str,
) -> Terms:
    """Return a product of lag polynomials, applied to a series."""
    outer = [_bracket(seasonal, period, shift)] if seasonal else []
    if _step(plain) >= max(period, 2):  # in powers of B, it would pass for a seasonal factor
        inner = Terms(_lagged([sympy.S.One, *plain], letter))
        return Terms([(1, (*outer, inner))]) if outer else inner
    return Terms([(1, (*[_bracket(plain, 1, shift)] * bool(plain), *outer, _series(letter, 0)))])


def equation_blocks(model: "ARMA") -> Sequence[Block]:
    """Return the difference equation, or the product form if the model is seasonal."""
    sign = -1 if model.convention == "box-jenkins" else 1
    ma, seasonal_ma = ([sign * value for value in part] for part in (model.ma, model.seasonal_ma))
    if model.period is None:
        terms = _lagged(model.ar, "X", start=1) + _lagged([sympy.S.One, *ma], "Z")
        equation: tuple[Any, Any] = (_series("X", 0), Terms(terms))
    else:
        ar, seasonal_ar = ([-value for value in part] for part in (model.ar, model.seasonal_ar))
        shift = "L" if any(symbol.name == "B" for symbol in model.parameters) else "B"
        equation = (
            _side(ar, seasonal_ar, "X", model.period, shift),
            _side(ma, seasonal_ma, "Z", model.period, shift),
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
