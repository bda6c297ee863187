"""The upper tail of a weighted sum of independent chi-squared variables."""

import math
from collections import Counter
from collections.abc import Iterable

import numpy

from exactacf.errors import LimitError

_DIRECTION = complex(0.38268343236508978, 0.92387953251128674)  # 67.5 degrees
_STEP = 0.04
_DECAY = 45.0
_BISECTIONS = 80
# Doubling the step takes the square root of the error, so this bounds it near 1e-14.
_COARSE_TOLERANCE = 1e-7


def upper_tail(statistic: float, weights: Iterable[float]) -> float:
    """Return P(sum w_i Z_i^2 >= statistic) for weights >= 0, to about ten significant digits.

    The tail is the integral of M(s) exp(-s x) / (2 pi i s), where M is the moment generating
    function. The path is two rays from the integrand's saddle point, so nothing cancels and
    far tails keep their relative accuracy. The trapezoidal rule in log distance then converges
    geometrically.

    >>> round(upper_tail(2.0, [1.0, 1.0]), 12) == round(math.exp(-1), 12)
    True
    """
    counts = Counter(weight for weight in weights if weight > 0)
    if statistic <= 0 or not counts:
        return float(statistic <= 0)
    largest = max(counts)
    x = statistic / largest
    scaled = numpy.array(list(counts)) / largest
    halves = numpy.array(list(counts.values())) / 2
    if x < 1e-40 or x > 4000 + 8 * halves.sum():  # the tail is 1 or 0 to the last bit
        return float(x < 1)

    # Below the mean the saddle lies left of the pole at 0, whose residue is the 1 added below.
    is_upper = x >= 2 * halves @ scaled
    low, high = (0.0, 0.5) if is_upper else (-(halves.sum() + 1) / x, 0.0)
    for _ in range(_BISECTIONS):
        saddle = (low + high) / 2
        slope = 2 * halves @ (scaled / (1 - 2 * scaled * saddle)) - x - 1 / saddle
        low, high = (low, saddle) if slope > 0 else (saddle, high)
    rates = 2 * scaled / (1 - 2 * scaled * saddle)
    spread = 1 / math.sqrt(halves @ rates**2 + saddle**-2)
    reach = _DECAY * (spread + 4 / x)
    offsets = _DIRECTION * numpy.exp(
        numpy.arange(math.log(spread) - _DECAY, math.log(reach), _STEP)
    )
    exponents = -numpy.log(1 - numpy.outer(offsets, rates)) @ halves - offsets * x
    terms = (numpy.exp(exponents) * offsets / (saddle + offsets)).imag * _STEP / math.pi
    integral = terms.sum()
    if not abs(2 * terms[::2].sum() - integral) <= _COARSE_TOLERANCE * abs(integral):
        raise LimitError("The p-value's integral did not converge. Use the weights directly.")
    height = -halves @ numpy.log1p(-2 * scaled * saddle) - saddle * x
    return float(integral * math.exp(height) + (not is_upper))
