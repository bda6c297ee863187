"""The step-down recursion: from AR coefficients to partial autocorrelations."""

from collections.abc import Iterator, Sequence

from exactacf.arithmetic.fields import T


def step_down(ar: Sequence[T]) -> Iterator[list[T]]:
    """Yield the best linear predictors of orders p, p - 1, ..., 1.

    Runs Durbin-Levinson backwards in O(p^2) field operations. The last coefficient of each
    predictor is a partial autocorrelation, so the model is causal exactly when each lies in
    (-1, 1). Stop at one that is 1 or -1: the next step would divide by zero.

    >>> from fractions import Fraction
    >>> list(step_down([Fraction(1), Fraction(-1, 4)]))
    [[Fraction(1, 1), Fraction(-1, 4)], [Fraction(4, 5)]]
    """
    predictor = list(ar)
    while predictor:
        yield predictor
        *rest, last = predictor
        if not rest:
            return
        scale = 1 / ((1 - last) * (1 + last))
        predictor = [(a + last * b) * scale for a, b in zip(rest, reversed(rest), strict=True)]
