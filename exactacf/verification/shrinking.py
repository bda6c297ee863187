"""Shrink a failure to a small model with short decimals that still fails in the same way."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from exactacf.verification.cases import Case, complexity
from exactacf.verification.judging import Result

_TRIES = 120
# Each hang costs a whole time-out.
_HANGS = 4
# A bug report convinces with an error that shows in the first few digits.
_GLARING_DIGITS = 6.0
_DECIMALS = (1, 2, 3, 4, 6, 8, 12)
_LAGS = (1, 2, 3, 5, 10)


def _simpler_lists(values: tuple[float, ...]) -> Iterator[tuple[float, ...]]:
    yield from ((), (0.5,), values[:1], values[: len(values) // 2], values[:-1], values[1:])
    for decimals in _DECIMALS:
        yield tuple(round(value, decimals) + 0.0 for value in values)
    for place, value in enumerate(values):
        for simpler in (0.0, *(round(value, decimals) + 0.0 for decimals in _DECIMALS[:4])):
            yield (*values[:place], simpler, *values[place + 1 :])


def _simpler_cases(case: Case) -> Iterator[Case]:
    yield from (replace(case, max_lag=lag) for lag in (*_LAGS, case.max_lag // 2) if lag)
    yield from (replace(case, ma=ma) for ma in _simpler_lists(case.ma))
    yield from (replace(case, ar=ar) for ar in _simpler_lists(case.ar))


def _size(case: Case) -> tuple[int, int]:
    return complexity(case)[:2]


def shrink(failures: Sequence[Result], attempt: Callable[[Case], Result]) -> Result:
    """Return the simplest failure found, starting from failures of one kind and quantity."""
    most_digits = max(_GLARING_DIGITS, min(failure.digits or 0 for failure in failures) + 1)

    def is_alike(result: Result) -> bool:
        return result.kind == failures[0].kind and (result.digits or 0) <= most_digits

    best = min(filter(is_alike, failures), key=lambda failure: complexity(failure.case))
    tried: set[Case] = set()
    hangs = 0
    while len(tried) < _TRIES and hangs < _HANGS:
        simpler = (c for c in _simpler_cases(best.case) if _size(c) < _size(best.case))
        case = next((c for c in simpler if c not in tried), None)
        if case is None:
            break
        tried.add(case)
        result = attempt(case)
        hangs += result.kind == "hang"
        if is_alike(result):
            best = result
    return best
