"""Irrational constants in a polynomial ring: their relations, and exact signs.

The engine treats sqrt(2) or cos(pi/7) as one more variable. What is known of their values is
applied here, where a result is taken or a sign is needed.
"""

import itertools
import math
from collections.abc import Sequence
from functools import lru_cache

import sympy
from flint import arb, fmpq, fmpq_mat, fmpq_mpoly, fmpq_mpoly_ctx

from exactacf import limits
from exactacf.arithmetic.balls import (
    ball_sign,
    constant_to_ball,
    rising_precisions,
    working_precision,
)
from exactacf.arithmetic.rational_functions import RationalFunction
from exactacf.arithmetic.sympy_trees import polynomial_to_sympy
from exactacf.caching import cached_property
from exactacf.errors import LimitError

_QUICK_BITS = 512
_RATIONALISED_DEGREE = 64
_TRIGONOMETRIC = (sympy.sin, sympy.cos, sympy.tan)


class Constants:
    """The generators of a ring that are numbers, not symbols."""

    def __init__(self, generators: Sequence[sympy.Expr], context: fmpq_mpoly_ctx) -> None:
        self.generators = generators
        self.context = context

    @cached_property
    def relations(self) -> dict[int, fmpq_mpoly]:
        """The minimal polynomial of each algebraic generator, by its position."""
        found = {}
        for index, generator in enumerate(self.generators):
            if coefficients := _minimal_polynomial(generator):
                variable, relation = self.context.gen(index), self.context.constant(0)
                for coefficient in coefficients:
                    relation = relation * variable + coefficient
                found[index] = relation
        return found

    def reduce(self, polynomial: fmpq_mpoly) -> fmpq_mpoly:
        """Lower the powers of algebraic generators by their minimal polynomials."""
        for relation in self.relations.values():
            polynomial %= relation
        return polynomial

    def simplify(self, value: RationalFunction) -> RationalFunction:
        """Apply the relations, and clear algebraic numbers from the denominator if possible."""
        if not self.relations:
            return value
        value = RationalFunction.reduce(
            self.reduce(value.numerator), self.reduce(value.denominator)
        )
        inverse = self._inverse(value.denominator)
        if inverse is None:
            return value
        return RationalFunction.polynomial(self.reduce(value.numerator * inverse))

    def _inverse(self, polynomial: fmpq_mpoly) -> fmpq_mpoly | None:
        """Invert modulo the relations, by linear algebra on the reduced monomials."""
        sizes = []
        for index, degree in enumerate(polynomial.degrees()):
            if degree and index not in self.relations:
                return None
            sizes.append(int(self.relations[index].total_degree()) if degree else 1)
        if not 1 < math.prod(sizes) <= _RATIONALISED_DEGREE:
            return None
        basis = list(itertools.product(*map(range, sizes)))
        images = [self.reduce(polynomial * self.context.from_dict({m: 1})) for m in basis]
        matrix = fmpq_mat([[image[monomial] for image in images] for monomial in basis])
        try:
            solution = matrix.solve(fmpq_mat([[int(not any(m))] for m in basis]))
        except ZeroDivisionError:  # the generators are related, as sqrt(2), sqrt(3), sqrt(6) are
            return None
        return self.context.from_dict(dict(zip(basis, solution.entries(), strict=True)))

    def to_ball(self, polynomial: fmpq_mpoly) -> arb:
        """Enclose a polynomial in the constants, at the working precision."""
        balls = {
            index: constant_to_ball(self.generators[index])
            for index, degree in enumerate(polynomial.degrees())
            if degree > 0
        }
        total = arb(0)
        for exponents, coefficient in polynomial.terms():
            powers = (ball ** exponents[i] for i, ball in balls.items() if exponents[i])
            total += math.prod(powers, start=arb(coefficient))
        return total

    def sign(self, polynomial: fmpq_mpoly) -> int:
        """Return the exact sign of a polynomial in the constants, or raise ``LimitError``."""
        sign = self._sign_by_balls(polynomial, _QUICK_BITS)
        if sign is None:
            polynomial = self.reduce(polynomial)
            sign = 0 if self._is_proven_zero(polynomial) else self._sign_by_balls(polynomial, None)
        if sign is None:
            raise LimitError(
                "A number made from the irrational coefficients is zero to "
                f"{limits.EXTRA_BITS:,} bits, but could not be proven zero. Simplify the "
                "coefficients, for example with sympy.simplify, or give them as decimals."
            )
        return sign

    def _sign_by_balls(self, polynomial: fmpq_mpoly, extra_bits: int | None) -> int | None:
        for bits in rising_precisions(64, extra_bits):
            with working_precision(bits):
                sign = ball_sign(self.to_ball(polynomial))
            if sign is not None:
                return sign
        return None

    def _is_proven_zero(self, polynomial: fmpq_mpoly) -> bool:
        """Test whether each algebraic coefficient of the transcendental generators vanishes."""
        groups: dict[tuple[int, ...], dict[tuple[int, ...], fmpq]] = {}
        for exponents, coefficient in polynomial.terms():
            inner = tuple(int(e) * (i in self.relations) for i, e in enumerate(exponents))
            outer = tuple(int(e) - kept for e, kept in zip(exponents, inner, strict=True))
            groups.setdefault(outer, {})[inner] = coefficient
        if all(self._is_algebraic_zero(self.context.from_dict(g)) for g in groups.values()):
            return True
        return sympy.expand(polynomial_to_sympy(polynomial, self.generators)) == 0

    def _is_algebraic_zero(self, polynomial: fmpq_mpoly) -> bool:
        """Decide by a gap bound (Liouville): a nonzero algebraic integer has norm at least 1.

        Scaled to an algebraic integer of degree at most n whose conjugates are below H, the
        value is zero or at least H^(1 - n) in size.
        """
        degree = 1
        height = len(polynomial).bit_length()
        height += sum({int(c.q): c.q.bit_length() for c in polynomial.coeffs()}.values())
        height += max(c.p.bit_length() for c in polynomial.coeffs())
        for index, power in enumerate(polynomial.degrees()):
            if power > 0:
                relation = self.relations[index]
                degree *= int(relation.total_degree())
                # The leading coefficient times a root is an integer below twice the height.
                height += int(power) * (1 + max(c.height_bits() for c in relation.coeffs()))
        gap = degree * height
        if gap > limits.EXTRA_BITS:
            return False
        with working_precision(gap + 2 * height + 128):
            return bool(abs(self.to_ball(polynomial)) < arb(2) ** -gap)


@lru_cache(maxsize=256)
def _minimal_polynomial(generator: sympy.Expr) -> tuple[int, ...]:
    """Return integer coefficients, highest first, or none if the number is not simply algebraic."""
    if _degree_bound(generator) > limits.EXACT_TEST_DEGREE:
        return ()
    return tuple(map(int, sympy.minimal_polynomial(generator, polys=True).all_coeffs()))


def _degree_bound(number: sympy.Expr) -> float:
    if number.is_Rational:
        return 1
    if number is sympy.GoldenRatio:
        return 2
    if isinstance(number, sympy.CRootOf):
        return number.poly.degree()
    if number.is_Add or number.is_Mul:
        return math.prod(map(_degree_bound, number.args))
    if number.is_Pow and number.exp.is_Rational:
        return _degree_bound(number.base) * number.exp.q
    if number.func in _TRIGONOMETRIC and (turns := number.args[0] / sympy.pi).is_Rational:
        return 2 * turns.q
    return math.inf
