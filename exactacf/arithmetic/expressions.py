"""Build SymPy expressions from users' input, refusing what would be huge or not real."""

from collections.abc import Mapping

import sympy
from flint import arb

from exactacf import limits
from exactacf.arithmetic.balls import constant_to_ball, rising_precisions, working_precision
from exactacf.arithmetic.rationals import DIGITS_PER_BIT
from exactacf.errors import InputError, LimitError, quoted

_NOT_FINITE = (sympy.nan, sympy.oo, -sympy.oo, sympy.zoo)
_VALIDATION_BITS = 4096


def too_many_digits() -> LimitError:
    """Return the error for a number past the limit on a coefficient's size."""
    return LimitError(
        f"The number would have more than {limits.COEFFICIENT_DIGITS:,} digits, the limit for "
        "a coefficient. Check its exponent."
    )


def digits_in(expression: sympy.Expr) -> float:
    """Return the length of the longest integer in the expression."""
    numbers = [expression] if expression.is_Rational else expression.atoms(sympy.Rational)
    return DIGITS_PER_BIT * max((max(abs(n.p), n.q).bit_length() - 1 for n in numbers), default=0)


def within_size(expression: sympy.Expr) -> sympy.Expr:
    """Return the expression, unless a number in it is past the limit."""
    if digits_in(expression) > limits.COEFFICIENT_DIGITS:
        raise too_many_digits()
    for part in expression.atoms(sympy.Function, sympy.Pow):
        if not (part.is_Pow and part.exp.is_Integer):
            _check_inner_digits(part)
    return expression


def _check_inner_digits(expression: sympy.Expr) -> None:
    """SymPy factors such numbers, and sorts by their text, which Python may refuse to make."""
    if digits_in(expression) > limits.RADICAND_DIGITS:
        raise LimitError(
            f"A number inside a root, function or exponent may have at most "
            f"{limits.RADICAND_DIGITS} digits. Give the value as a decimal."
        )


def power(base: sympy.Expr, exponent: sympy.Expr) -> sympy.Expr:
    """Return ``base ** exponent``, after checking what it would cost."""
    if base == 0 and exponent.is_negative:
        raise InputError("There is a division by zero. Check the denominator.")
    if not exponent.is_Rational:
        _check_inner_digits(base)
        _check_inner_digits(exponent)
        if exponent.is_number and base.is_number:
            _check_argument(exponent)
            _check_argument(exponent * sympy.log(base) if base != 0 else base)
        return base**exponent
    size = abs(exponent.p) // exponent.q + (exponent.q > 1)
    if base not in (0, 1, -1):
        if size > 4 * limits.COEFFICIENT_DIGITS or size * digits_in(base) > (
            limits.COEFFICIENT_DIGITS
        ):
            raise too_many_digits()
        if exponent.q > limits.SYMBOLIC_EXPONENT or (
            not base.is_Rational and size > limits.SYMBOLIC_EXPONENT
        ):
            raise exponent_too_large()
    if exponent.q > 1:
        _check_inner_digits(base)
    return base**exponent


def exponent_too_large() -> LimitError:
    """Return the error for a power of a symbol or irrational number past the limit."""
    return LimitError(
        f"The exponent is past the limit of {limits.SYMBOLIC_EXPONENT:,} for roots and for "
        "powers of symbols and irrational numbers. Check the exponent."
    )


def call(function: type, *arguments: sympy.Expr) -> sympy.Expr:
    """Return ``function(*arguments)``, after checking what it would cost."""
    for argument in arguments:
        _check_inner_digits(argument)
        if function is not sympy.log:
            for term in sympy.Add.make_args(argument):
                _check_argument(term if term.is_number else term.as_coeff_Mul()[0])
    return require_real(function(*arguments))


def _check_argument(argument: sympy.Expr) -> None:
    if not abs(_enclose(require_real(argument))) <= limits.FUNCTION_ARGUMENT:
        raise LimitError(
            f"A function's argument may be at most {limits.FUNCTION_ARGUMENT:,} in size. "
            "Give the value as a decimal."
        )


def _enclose(constant: sympy.Expr) -> arb:
    for bits in rising_precisions(64, _VALIDATION_BITS):
        with working_precision(bits):
            ball = constant_to_ball(constant)
        if ball.is_finite():
            return ball
    raise InputError(
        f"{quoted(constant)} is not a finite real number, or divides by zero. "
        "Coefficients must be real."
    )


def require_real(expression: sympy.Expr) -> sympy.Expr:
    """Return the expression, unless it is infinite, undefined or complex."""
    if expression.is_Rational:
        return expression
    if expression.has(*_NOT_FINITE):
        raise InputError(
            "The value is infinite or undefined, perhaps from a division by zero. "
            "Coefficients must be finite."
        )
    symbols = expression.free_symbols
    if expression.has(sympy.I) or any(symbol.is_real is False for symbol in symbols):
        raise complex_number(expression)
    if not symbols:
        _enclose(expression)
    else:
        for part in expression.args:
            if isinstance(part, sympy.Expr):
                require_real(part)
    return expression


def complex_number(value: object) -> InputError:
    """Return the error for a complex coefficient."""
    return InputError(
        f"{quoted(value)} is complex, and coefficients must be real. "
        "For complex roots, use ARMA.from_roots."
    )


def substitute(expression: sympy.Expr, values: Mapping[sympy.Expr, sympy.Expr]) -> sympy.Expr:
    """Replace atoms all at once, with the same checks as for text.

    Sums, products and powers are always rebuilt, which works out any left unevaluated.
    """
    if expression in values:
        value = values[expression]
        return sympy.Rational.from_coprime_ints(value.p, value.q) if value.is_Rational else value
    is_arithmetic = expression.is_Add or expression.is_Mul or expression.is_Pow
    if not is_arithmetic and (not expression.args or not expression.has(*values)):
        return expression
    parts = [substitute(part, values) for part in expression.args]
    if expression.is_Pow:
        return power(*parts)
    if expression.is_Function:
        return call(expression.func, *parts)
    return expression.func(*parts)
