"""The autocovariances of a series after a moving-average filter."""

from collections.abc import Sequence

from exactacf.algorithms.polynomials import lagged_products, nonzero_terms
from exactacf.algorithms.recurrences import Recurrence, first_terms
from exactacf.arithmetic.fields import Field, T


def filtered(
    pure: Recurrence[T], ma_polynomial: Sequence[T], count: int, field: Field[T], period: int = 1
) -> list[T]:
    """Return gamma(h) = sum_n m_|n| g(|h - n|) for h < count, with m_n = sum_j theta_j theta_{j+n}.

    This reads off the coefficients of the generating function theta(z) theta(1/z) g(z). The
    unfiltered series has g(j * period) = ``pure``[j], and g = 0 at other lags.
    """
    moments = dict(nonzero_terms(lagged_products(ma_polynomial, ma_polynomial)))
    reach = len(ma_polynomial) - 1
    known = first_terms(pure, (count - 1 + reach) // period + 1, field)

    def at(lag: int) -> T:
        seasons = range(-((reach - lag) // period), (lag + reach) // period + 1)
        gaps = ((abs(j), abs(lag - j * period)) for j in seasons)
        return sum((known[j] * moments[gap] for j, gap in gaps if gap in moments), field.zero)

    return [at(lag) for lag in range(count)]
