"""A model's coefficients, read and checked once."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, Literal, TypeAlias

import sympy
from flint import fmpq

from exactacf.algorithms.polynomials import negated, trimmed
from exactacf.arithmetic.coefficients import (
    Coefficient,
    Floats,
    as_sympy,
    check_order,
    read_coefficient,
    read_coefficients,
    read_integer,
)
from exactacf.arithmetic.fields import ExactField
from exactacf.arithmetic.function_field import FunctionField, field_for
from exactacf.arithmetic.ordering import split_name, symbol_key
from exactacf.engine.process import Process
from exactacf.errors import InputError, quoted

Convention: TypeAlias = Literal["plus", "box-jenkins"]

PARTS = ("ar", "ma", "seasonal_ar", "seasonal_ma")
#: The letter of each part's coefficients.
STEMS = ("phi", "theta", "Phi", "Theta")


@dataclass(frozen=True)
class Specification:
    """Exact coefficients without trailing zeros. The MA parts have plus signs."""

    ar: tuple[Coefficient, ...]
    ma: tuple[Coefficient, ...]
    seasonal_ar: tuple[Coefficient, ...]
    seasonal_ma: tuple[Coefficient, ...]
    period: int | None
    sigma2: Coefficient

    def coefficients(self) -> Iterator[Coefficient]:
        """Yield the coefficients in the order AR, MA, seasonal AR, seasonal MA."""
        for part in (self.ar, self.ma, self.seasonal_ar, self.seasonal_ma):
            yield from part

    def process(self, field: ExactField[Any]) -> Process[Any]:
        """Return the process in an arithmetic that holds the coefficients."""
        parts: list[Any] = [self.ar, self.ma, self.seasonal_ar, self.seasonal_ma]
        if isinstance(field, FunctionField):  # a coefficient can be zero in disguise
            parts = [trimmed([*map(field.convert, part)], field.is_zero) for part in parts]
        ar, ma, seasonal_ar, seasonal_ma = parts
        return Process(field, ar, ma, seasonal_ar, seasonal_ma, self.period or 1)


def symbols_in(coefficients: Sequence[Coefficient]) -> tuple[sympy.Symbol, ...]:
    """Return the symbols in order of first appearance."""
    expressions = (value for value in coefficients if not isinstance(value, fmpq))
    found = (
        symbol for value in expressions for symbol in sorted(value.free_symbols, key=symbol_key)
    )
    return tuple(dict.fromkeys(found))


def read_choice(value: Any, name: str, choices: Sequence[str]) -> Any:
    """Return the value if it is one of the choices."""
    if not isinstance(value, str) or value not in choices:
        listed = ", ".join(map(repr, choices[:-1]))
        raise InputError(f"{name} must be {listed} or {choices[-1]!r}, not {quoted(value)}.")
    return value


def read_convention(convention: Any) -> Convention:
    """Return a checked ``convention`` argument."""
    return read_choice(convention, "convention", ("plus", "box-jenkins"))


def read_floats(floats: Any) -> Floats:
    """Return a checked ``floats`` argument."""
    return read_choice(floats, "floats", ("decimal", "binary"))


def read_specification(
    parts: Sequence[Any], period: Any, sigma2: Any, convention: Any, floats: Any
) -> Specification:
    """Return the specification of ``ARMA``'s arguments, with ``parts`` in the order of PARTS."""
    read_convention(convention)
    read_floats(floats)
    ar, ma, seasonal_ar, seasonal_ma = (
        trimmed(read_coefficients(values, name, floats)) if values is not None else []
        for name, values in zip(PARTS, parts, strict=True)
    )
    if convention == "box-jenkins":
        ma, seasonal_ma = negated(ma), negated(seasonal_ma)
    if period is not None:
        period = read_integer(period, "period", minimum=1)
    if not seasonal_ar and not seasonal_ma:
        period = None
    elif period is None:
        raise InputError(
            "A seasonal term needs a period. Give one, such as period=12 (--period 12) for "
            "monthly data."
        )
    check_order(len(ar) + len(seasonal_ar) * (period or 0), "the AR part")
    check_order(len(ma) + len(seasonal_ma) * (period or 0), "the MA part")
    specification = Specification(
        tuple(ar),
        tuple(ma),
        tuple(seasonal_ar),
        tuple(seasonal_ma),
        period,
        _read_variance(sigma2, floats),
    )
    _check_names(symbols_in([*specification.coefficients(), specification.sigma2]))
    return specification


def _read_variance(value: Any, floats: Floats) -> Coefficient:
    sigma2 = read_coefficient(value, "sigma2", floats)
    if isinstance(sigma2, fmpq):
        is_invalid = sigma2 <= 0
    else:
        field = field_for([sigma2])
        assert isinstance(field, FunctionField)
        is_invalid = field.is_never_positive(field.convert(sigma2))
    if is_invalid:
        raise InputError(
            f"sigma2 is the variance of the shocks and must be positive, not "
            f"{quoted(as_sympy(sigma2))}. Leave it out for 1."
        )
    return sigma2


def _check_names(symbols: Sequence[sympy.Symbol]) -> None:
    seen: dict[tuple[str, str], str] = {}
    for symbol in symbols:
        if not symbol.is_Symbol:
            raise InputError(f"{quoted(symbol)} is not a plain symbol. Use sympy.Symbol.")
        other = seen.get(split_name(symbol.name))
        if other == symbol.name:
            raise InputError(
                f"Two different symbols are named {quoted(symbol.name)}, probably with different "
                "assumptions; text always makes a plain one. Use one Symbol throughout."
            )
        if other is not None:
            raise InputError(
                f"The symbols {quoted(other)} and {quoted(symbol.name)} would be typeset alike. "
                "Rename one."
            )
        seen[split_name(symbol.name)] = symbol.name
