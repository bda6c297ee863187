"""The textbook shape of an expression: the order of its terms and the signs of its factors."""

from typing import Any, NamedTuple

import sympy

from exactacf.arithmetic.ordering import symbol_key

Power = tuple[sympy.Expr, sympy.Expr]


class Fraction(NamedTuple):
    """A product as a sign, and the powers above and below the line."""

    is_negative: bool
    top: list[Power]
    bottom: list[Power]


def _factor_key(base: sympy.Expr) -> tuple[Any, ...]:
    if base.is_Symbol:
        return (2, symbol_key(base))
    if base.is_Add:
        return (3, len(base.args), [_term_key(term) for term in ordered_terms(base)[:8]])
    if base.is_Rational:
        return (0, base)
    return (1 if base.is_number else 4, base.sort_key())


def _term_key(term: sympy.Expr) -> tuple[Any, ...]:
    """Rising degree; within a degree, as phi_1^2, phi_1 phi_2, phi_2^2."""
    degree, parts = 0, []
    for factor in sympy.Mul.make_args(term):
        if not factor.is_Number:
            base, exponent = factor.args if factor.is_Pow else (factor, sympy.S.One)
            count = exponent.p if exponent.is_Integer else 1
            degree += 0 if base.is_number and exponent.is_number else count
            parts.append((_factor_key(base), -count))
    return degree, sorted(parts), _is_negative(term)


def _is_negative(term: sympy.Expr) -> bool:
    first = term.args[0] if term.is_Mul else term
    return bool(first.is_Number and first.is_negative)


def ordered_terms(expression: sympy.Expr) -> list[sympy.Expr]:
    """Return the terms with the constant first, but write k - 1 and b - a, not -1 + k or -a + b."""
    terms = sorted(sympy.Add.make_args(expression), key=_term_key)
    if len(terms) <= 3 and _is_negative(terms[0]):
        if terms[0].is_Integer and not _is_negative(terms[min(1, len(terms) - 1)]):
            return [*terms[1:], terms[0]]
        first = next((index for index, term in enumerate(terms) if not _is_negative(term)), 0)
        terms.insert(0, terms.pop(first))
    return terms


def _leads_with_minus(expression: sympy.Expr) -> bool:
    return _is_negative(min(expression.args, key=_term_key))


def _negated(expression: sympy.Expr) -> sympy.Expr:
    return sympy.Add._from_args([-term for term in expression.args])


def as_fraction(expression: sympy.Expr) -> Fraction:
    """Split a product at the fraction line, with each sum's first term made positive."""
    is_negative = False
    top: list[Power] = []
    bottom: list[Power] = []
    for factor in sympy.Mul.make_args(expression):
        if factor.is_Rational:
            is_negative ^= factor.p < 0
            top += [(sympy.Integer(abs(factor.p)), sympy.S.One)] * (abs(factor.p) != 1)
            bottom += [(sympy.Integer(factor.q), sympy.S.One)] * (factor.q != 1)
            continue
        if _is_negative(factor):
            is_negative, factor = not is_negative, -factor
        base, exponent = factor.args if factor.is_Pow else (factor, sympy.S.One)
        if base.is_Add and exponent.is_Integer and _should_flip(base):
            base, is_negative = _negated(base), is_negative ^ bool(exponent.p % 2)
        if _is_negative(exponent):
            bottom.append((base, -exponent))
        else:
            top.append((base, exponent))

    def place(power: Power) -> tuple[Any, ...]:
        base, exponent = power
        return (
            not exponent.is_Number,
            not exponent.is_Integer and base.is_Rational,
            _factor_key(base),
        )

    return Fraction(is_negative, sorted(top, key=place), sorted(bottom, key=place))


def _should_flip(total: sympy.Expr) -> bool:
    """Keep k - 1 as it is when k counts lags; make -1 + phi into 1 - phi."""
    symbols = total.free_symbols if len(total.args) <= 3 else set()
    counts = bool(symbols) and all(s.is_integer or getattr(s, "name", "") == "k" for s in symbols)
    return _is_negative(ordered_terms(total)[0]) if counts else _leads_with_minus(total)


def product_of(powers: list[Power]) -> sympy.Expr:
    """Return the powers as one expression, without multiplying anything out."""
    factors = [b if e == 1 else sympy.Pow(b, e, evaluate=False) for b, e in powers]
    return sympy.Mul._from_args(factors)
