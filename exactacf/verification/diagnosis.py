"""Name a usual mistake when making it on purpose reproduces the wrong values."""

from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import product
from typing import NamedTuple

import numpy

from exactacf.errors import LimitError
from exactacf.verification.cases import Case, complexity, flipped
from exactacf.verification.reference import Doubles, expected_values, scale_of
from exactacf.verification.truncation import truncated_terms

MA_SIGN = "MA sign flipped"
AR_SIGN = "AR sign flipped"
SHIFT = "lags shifted by one"
COVARIANCE = "covariance given for correlation"
CORRELATION = "correlation given for covariance"
COUNT = "max_lag taken as a count"
TRUNCATION = "truncated psi sum"
CUT = "digits cut off, not rounded"
NOISE = "more digits printed than doubles keep"

ADVICE = {
    MA_SIGN: "Negate the MA coefficients, or declare the other convention.",
    AR_SIGN: "The AR coefficients are read as those of the polynomial 1 + a_1 z + ... Negate them.",
    SHIFT: "Check whether the values start at lag 0 or 1, and declare that first lag.",
    COVARIANCE: "Divide by the variance.",
    CORRELATION: "Multiply by the variance.",
    COUNT: "The last lag is missing: lags 0 to max_lag are max_lag + 1 values.",
    TRUNCATION: "Solve the Yule-Walker equations, which need no infinite sum.",
    CUT: "Round to nearest.",
    NOISE: "Print fewer digits, or allow for doubles with a tolerance such as 1e-12.",
}

_EXAMINED = 40
_MATCH = 1e-6
# A mistake must fit this much better than the right answer does.
_CONTRAST = 1e-3
_CONVINCING = 3
_SWAPS = {"acf": ("acvf", COVARIANCE), "acvf": ("acf", CORRELATION)}


class Evidence(NamedTuple):
    """Wrong values from ``first_lag`` on, and how far each may be off from being printed short."""

    case: Case
    values: Doubles
    first_lag: int
    rounding: Doubles | float = 0.0


class Finding(NamedTuple):
    """Mistakes that together reproduce ``explained`` of the ``examined`` wrong answers."""

    mistakes: tuple[str, ...]
    explained: int
    examined: int
    terms: int | None = None

    def __str__(self) -> str:
        names = " and ".join(self.mistakes)
        length = f" (about {self.terms:,} terms)" if self.terms else ""
        share = f"{self.explained} of the {self.examined} wrong answers examined"
        advice = " ".join(ADVICE[mistake] for mistake in self.mistakes)
        return (
            f"{names[0].upper()}{names[1:]}{length}: this reproduces "
            f"{share if self.examined > 1 else 'the values'}. {advice}"
        )


def _misreadings(case: Case) -> Iterator[tuple[tuple[str, ...], Case]]:
    """Yield the case as each set of mistakes would read it, the right reading first."""
    swap = _SWAPS.get(case.quantity)
    for ma, ar, swaps in product((False, True), repeat=3):
        if swaps and not swap:
            continue
        mistakes = (MA_SIGN,) * ma + (AR_SIGN,) * ar + ((swap[1],) if swap and swaps else ())
        yield (
            mistakes,
            replace(
                case,
                quantity=swap[0] if swap and swaps else case.quantity,
                ar=flipped(case.ar) if ar else case.ar,
                ma=flipped(case.ma) if ma else case.ma,
                max_lag=case.max_lag + 1,
            ),
        )


def _alignments(evidence: Evidence) -> Iterator[tuple[tuple[str, ...], int]]:
    """Yield the lags at which the values may really start, each with its mistake."""
    first = evidence.first_lag
    extra = len(evidence.values) - (evidence.case.max_lag + 1 - first)
    if extra in (0, -1):
        yield (COUNT,) * -extra, first
        yield (SHIFT,), first + 1
    if extra in (0, 1):
        yield (SHIFT,), first - 1


def _miss(evidence: Evidence, guess: Doubles, start: int) -> float:
    lags = start + numpy.arange(len(evidence.values))
    gaps = abs(evidence.values - guess[abs(lags)]) - evidence.rounding
    return max(float(gaps[lags >= 0].max()), 0) / scale_of(guess)


def _explanations(evidence: Evidence) -> tuple[set[tuple[str, ...]], int | None]:
    case, found = evidence.case, set()
    known: dict[Case, Doubles | None] = {}
    right, allowed = None, _MATCH
    for mistakes, misread in _misreadings(case):
        if misread not in known:
            known[misread] = expected_values(misread)
        if (guess := known[misread]) is None:
            continue
        for more, start in _alignments(evidence):
            miss = _miss(evidence, guess, start)
            if not mistakes and not more:
                right, allowed = guess[:-1], min(_MATCH, _CONTRAST * miss)
            elif miss <= allowed:
                found.add(mistakes + more)
    terms = None
    if right is not None:
        terms = truncated_terms(case, evidence.values, right, evidence.first_lag)
    return found | ({(TRUNCATION,)} if terms else set()), terms


def diagnose(wrong: Sequence[Evidence]) -> list[Finding]:
    """Return the fewest mistakes that explain the simplest of the wrong answers."""
    usable = [e for e in wrong if len(e.values) > 1 and numpy.isfinite(e.values).all()]
    examined = sorted(usable, key=lambda evidence: complexity(evidence.case))[:_EXAMINED]
    open_cases = []
    for evidence in examined:
        with suppress(LimitError), numpy.errstate(all="ignore"):
            open_cases.append(_explanations(evidence))
    findings = []
    while votes := Counter(mistakes for found, _ in open_cases for mistakes in found):
        best = min(votes, key=lambda mistakes: (-votes[mistakes], len(mistakes), mistakes))
        if votes[best] < min(_CONVINCING, len(examined) / 2):
            break
        lengths = [terms or 0 for found, terms in open_cases if best in found]
        terms = sorted(lengths)[len(lengths) // 2] if best == (TRUNCATION,) else None
        findings.append(Finding(best, votes[best], len(examined), terms))
        open_cases = [entry for entry in open_cases if best not in entry[0]]
    return findings
