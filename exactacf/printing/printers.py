"""SymPy's LaTeX and string printers, taught the textbook shape."""

from collections.abc import Callable, Mapping
from typing import Any

import sympy
from sympy.printing.latex import LatexPrinter
from sympy.printing.precedence import PRECEDENCE
from sympy.printing.str import StrPrinter

from exactacf.arithmetic.rationals import integer_text, rational_text
from exactacf.arithmetic.rounding import Rounded
from exactacf.printing.blocks import Math, Terms
from exactacf.printing.names import symbol_latex
from exactacf.printing.shapes import (
    BIG_OPERATORS,
    Power,
    as_fraction,
    beside_the_fraction,
    ordered_terms,
)


def _is_bare(base: sympy.Expr, exponent: sympy.Expr) -> bool:
    """Whether a factor needs no brackets beside others."""
    return exponent != 1 or not (base.is_Add or isinstance(base, sympy.Piecewise))


class _Textbook:
    """What both printers share."""

    names: Mapping[str, str]
    _print: Any
    show: Any
    opening: str
    closing: str

    def term_pieces(self, total: Terms) -> list[str]:
        """Return a sum in pieces, between which a line may break."""
        pieces: list[str] = []
        for coefficient, factors in total.terms:
            shown = self.show(coefficient)
            is_negative = shown[0] == "-" and not isinstance(coefficient, sympy.Add)
            shown = shown.removeprefix("-") if is_negative else shown
            if isinstance(coefficient, sympy.Add) or "/" in shown:
                shown = f"{self.opening}{shown}{self.closing}"
            sign = (" - " if is_negative else " + ") if pieces else "-" * is_negative
            pieces.append(sign + ("" if shown == "1" and factors else shown + " " * bool(factors)))
            for place, factor in enumerate(factors):
                if isinstance(factor, Terms):
                    first, *rest = self.term_pieces(factor)
                    pieces[-1] += self.opening + first
                    pieces += rest
                    pieces[-1] += self.closing
                else:
                    pieces[-1] += " " * bool(place) + self.show(factor)
        return pieces

    def name_of(self, symbol: sympy.Symbol) -> str:
        return self.names.get(symbol.name, symbol.name)

    def signed_terms(self, expression: sympy.Expr) -> list[tuple[bool, sympy.Expr, str]]:
        """Return each term of a sum: whether it is subtracted, itself, and its unsigned print."""
        printed = ((term, self._print(term)) for term in ordered_terms(expression))
        return [(shown[0] == "-", term, shown.lstrip("- ")) for term, shown in printed]

    def exponent(self, value: sympy.Expr) -> str:
        """Return an exponent, as k + 1 and not 1 + k."""
        number, rest = value.as_coeff_Add()
        if number > 0 and rest != 0 and not (shown := self._print(rest)).startswith("-"):
            return f"{shown} + {self._print(number)}"
        return self._print(value)

    def _print_Add(self, expression: sympy.Expr, order: Any = None) -> str:
        (is_negative, _, first), *rest = self.signed_terms(expression)
        tail = "".join(f" {'-' if minus else '+'} {shown}" for minus, _, shown in rest)
        return f"{'-' * is_negative}{first}{tail}"


class TextbookLatex(_Textbook, LatexPrinter):
    """Prints one line of math-mode LaTeX."""

    opening, closing = r"\bigl(", r"\bigr)"

    def __init__(self, names: Mapping[str, str] | None = None) -> None:
        super().__init__(dict(self._default_settings))
        self.names = names or {}
        #: The names that stand for parts of the formulas being set.
        self.abbreviations: Mapping[sympy.Expr, str] = {}

    def show(self, value: Any) -> str:
        """Return the LaTeX of a SymPy object, a ``Math`` or a ``Rounded``."""
        if isinstance(value, Math):
            return value.latex
        if isinstance(value, Terms):
            return "".join(self.term_pieces(value))
        if isinstance(value, Rounded):
            digits, power = value.scientific()
            return rf"{digits} \times 10^{{{power}}}" if power else digits
        return self._print(sympy.Integer(value) if isinstance(value, int) else value)

    def _print_Symbol(self, symbol: sympy.Symbol, style: str = "plain") -> str:
        return symbol_latex(self.name_of(symbol))

    _print_Dummy = _print_Symbol

    def _print_Rational(self, number: sympy.Rational) -> str:
        top = integer_text(abs(number.p))
        shown = top if number.q == 1 else rf"\frac{{{top}}}{{{integer_text(number.q)}}}"
        return "-" * (number.p < 0) + shown

    def _print_Float(self, number: sympy.Float) -> str:
        digits, _, power = StrPrinter({"full_prec": True}).doprint(number).partition("e")
        return rf"{digits} \times 10^{{{int(power)}}}" if power else digits

    def power(self, base: sympy.Expr, exponent: sympy.Expr) -> str:
        """Return one factor, in brackets if it is a sum."""
        if exponent == 1:
            shown = self._print(base)
            return shown if _is_bare(base, exponent) else rf"\left({shown}\right)"
        if base.is_Symbol and not (exponent.is_Rational and exponent.q > 1):
            return f"{self._print(base)}^{{{self.exponent(exponent)}}}"
        if not exponent.is_number:
            is_whole = base.is_Integer and base >= 0
            shown = self._print(base) if is_whole else rf"\left({self._print(base)}\right)"
            return f"{shown}^{{{self.exponent(exponent)}}}"
        return LatexPrinter._print_Pow(self, sympy.Pow(base, exponent, evaluate=False))

    def product(self, powers: list[Power], bracket_lone_sum: bool = False) -> str:
        """Return factors side by side."""
        if len(powers) == 1 and powers[0][1] == 1 and not bracket_lone_sum:
            return self._print(powers[0][0])
        shown = ""
        for base, exponent in powers:
            factor = self.power(base, exponent)
            if isinstance(base, BIG_OPERATORS) and exponent == 1 and base is not powers[-1][0]:
                factor = rf"\left({factor}\right)"
            is_clear = not factor[0].isdigit() or (shown[-1:] == ")" and not exponent.is_number)
            shown += (" " if is_clear else r" \cdot ") * bool(shown) + factor
        return shown or "1"

    def _print_Mul(self, expression: sympy.Expr) -> str:
        is_negative, top, bottom = as_fraction(expression)
        if not bottom:
            return "-" * is_negative + self.product(top, bracket_lone_sum=True)
        top, bottom, beside = beside_the_fraction(top, bottom)
        if beside and not bottom:
            return "-" * is_negative + self.product(top + beside, bracket_lone_sum=True)
        after = f" {self.product(beside, bracket_lone_sum=True)}" if beside else ""
        if after[1:2].isdigit():
            after = rf" \cdot{after}"
        return rf"{'-' * is_negative}\frac{{{self.product(top)}}}{{{self.product(bottom)}}}{after}"

    def _print_Pow(self, expression: sympy.Pow) -> str:
        is_below = expression.exp.is_Rational and expression.exp.is_negative
        return self._print_Mul(expression) if is_below else self.power(*expression.args)

    def _print_Add(self, expression: sympy.Expr, order: Any = None) -> str:
        name = self.abbreviations.get(expression) if self.abbreviations else None
        return name or super()._print_Add(expression)

    def _print_acos(self, angle: sympy.acos, exp: str | None = None) -> str:
        name = self.abbreviations.get(angle)
        shown = name or rf"\arccos\left({self._print(angle.args[0])}\right)"
        return shown if exp is None else rf"\left({shown}\right)^{{{exp}}}"

    def _print_floor(self, floor: sympy.floor, exp: str | None = None) -> str:
        shown = rf"\lfloor {_slashed(floor.args[0], self._print)} \rfloor"
        return shown if exp is None else f"{shown}^{{{exp}}}"

    def _print_Mod(self, rest: sympy.Mod, exp: str | None = None) -> str:
        top, bottom = (self.power(part, sympy.S.One) for part in rest.args)
        return rf"({top} \bmod {bottom})" + ("" if exp is None else f"^{{{exp}}}")

    def _print_Relational(self, relation: sympy.Rel) -> str:
        shown = super()._print_Relational(relation)
        return _without_brackets(shown) if isinstance(relation.lhs, sympy.Mod) else shown

    def operator(self, total: sympy.Sum | sympy.RootSum) -> tuple[str, sympy.Expr]:
        """Return the summation signs with their ranges, and the summand."""
        if isinstance(total, sympy.RootSum):
            root = total.poly.gen
            return rf"\sum_{{{self._print(total.expr)} = 0}} ", total.fun(root)
        signs = (r"\sum_{{{}={}}}^{{{}}} ".format(*map(self._print, r)) for r in total.limits[::-1])
        return "".join(signs), total.function

    def _print_Sum(self, total: sympy.Sum | sympy.RootSum) -> str:
        signs, summand = self.operator(total)
        shown = self._print(summand)
        return signs + (rf"\left({shown}\right)" if summand.is_Add or shown[0] == "-" else shown)

    _print_RootSum = _print_Sum

    def _print_Piecewise(self, cases: sympy.Piecewise) -> str:
        rows = [
            rf"\displaystyle {self._print(value)}, & "
            + (r"\text{otherwise}" if condition is sympy.true else self._print(condition))
            for value, condition in cases.args
        ]
        gap = r" \\[3ex] " if any(r"\frac" in row or r"\sum" in row for row in rows) else r" \\ "
        return rf"\begin{{cases}} {gap.join(rows)} \end{{cases}}"

    def _print_And(self, expression: sympy.And) -> str:
        return r",\quad ".join(map(self._print, ordered_conditions(expression)))

    def _print_MatrixBase(self, matrix: sympy.MatrixBase) -> str:
        # amsmath's pmatrix stops at ten columns.
        rows = [" & ".join(map(self._print, row)) for row in matrix.tolist()]
        gap = r" \\[0.6ex] " if any(r"\frac" in row for row in rows) else r" \\ "
        columns = "c" * max(matrix.cols, 1)
        return rf"\left(\begin{{array}}{{{columns}}} {gap.join(rows)} \end{{array}}\right)"


class TextbookText(_Textbook, StrPrinter):
    """Prints plain text, with ^ for powers, as the coefficient reader takes it."""

    opening, closing = "(", ")"

    def __init__(self, names: Mapping[str, str] | None = None) -> None:
        super().__init__({**self._default_settings, "full_prec": True})
        self.names = names or {}

    def show(self, value: Any) -> str:
        """Return the text of a SymPy object, a ``Math`` or a ``Rounded``."""
        if isinstance(value, Math):
            return value.text
        if isinstance(value, Terms):
            return "".join(self.term_pieces(value))
        return str(value) if isinstance(value, Rounded | str) else self._print(value)

    def _print_Symbol(self, symbol: sympy.Symbol) -> str:
        name = self.name_of(symbol)
        return f"'{name}'" if set(name) & set("+-*/^ ") else name

    _print_Dummy = _print_Symbol

    def _print_Rational(self, number: sympy.Rational) -> str:
        return rational_text(number.p, number.q)

    _print_Integer = _print_Rational

    def _print_Exp1(self, expression: sympy.Expr) -> str:
        return "exp(1)"

    def power(self, base: sympy.Expr, exponent: sympy.Expr) -> str:
        if exponent == 1:
            return self._print(base) if _is_bare(base, exponent) else f"({self._print(base)})"
        if exponent == sympy.S.Half:
            return f"sqrt({self._print(base)})"
        left, right = (self.parenthesize(x, PRECEDENCE["Pow"]) for x in (base, exponent))
        return f"{left}^({self.exponent(exponent)})" if exponent.is_Add else f"{left}^{right}"

    def _print_Mul(self, expression: sympy.Expr) -> str:
        is_negative, top, bottom = as_fraction(expression)
        above, below = ("*".join(self.power(*power) for power in half) for half in (top, bottom))
        shown = "-" * is_negative + (above or "1")
        if not bottom:
            return shown
        return f"{shown}/({below})" if len(bottom) > 1 else f"{shown}/{below}"

    def _print_Pow(self, expression: sympy.Pow, rational: bool = False) -> str:
        is_below = expression.exp.is_Rational and expression.exp.is_negative
        return self._print_Mul(expression) if is_below else self.power(*expression.args)

    def _print_And(self, expression: sympy.And) -> str:
        return " and ".join(map(self._print, ordered_conditions(expression)))

    def _print_Equality(self, equation: sympy.Equality) -> str:
        left = equation.lhs
        is_rest = isinstance(left, sympy.Mod) and left.args[0].is_Atom and left.args[1].is_Atom
        shown = " mod ".join(map(self._print, left.args)) if is_rest else self._print(left)
        return f"{shown} {'=' if equation.is_Equality else '!='} {self._print(equation.rhs)}"

    _print_Unequality = _print_Equality

    def _print_floor(self, floor: sympy.floor) -> str:
        return f"floor({_slashed(floor.args[0], self._print)})"

    def _print_Piecewise(self, cases: sympy.Piecewise) -> str:
        """Cases that must stay on one line are written as SymPy would take them."""

        def call(condition: Any) -> str:
            name = {sympy.Eq: "Eq", sympy.Ne: "Ne", sympy.And: "And"}.get(type(condition))
            if name is None:
                return self._print(condition)
            return f"{name}({', '.join(map(call, condition.args))})"

        return f"Piecewise({', '.join(f'({self._print(v)}, {call(c)})' for v, c in cases.args)})"

    def _print_MatrixBase(self, matrix: sympy.MatrixBase) -> str:
        return "[" + ", ".join(f"[{', '.join(map(self._print, r))}]" for r in matrix.tolist()) + "]"


def _slashed(value: sympy.Expr, show: Callable[[sympy.Expr], str]) -> str:
    """Return k/2 - 1/2 as (k - 1)/2."""
    top, bottom = value.as_numer_denom()
    if bottom == 1 or not bottom.is_Integer:
        return show(value)
    return f"({show(top)})/{show(bottom)}" if top.is_Add else f"{show(top)}/{show(bottom)}"


def _without_brackets(shown: str) -> str:
    """Return (k mod 12) = 1 as k mod 12 = 1."""
    inside, _, rest = shown[1:].partition(")")
    return shown if "(" in inside else inside + rest


def ordered_conditions(conjunction: sympy.And) -> list[Any]:
    """Return the conditions with the shortest first."""
    return sorted(
        conjunction.args, key=lambda c: (len(c.args and c.args[0].args), sympy.default_sort_key(c))
    )
