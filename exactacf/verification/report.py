"""What a verification found."""

import json
import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict
from typing import Any, NamedTuple

from exactacf import __version__
from exactacf.printing.blocks import Grid, Heading, Paragraph
from exactacf.verification.diagnosis import Finding
from exactacf.verification.judging import FAILURES, UNJUDGED, Result, digits_of
from exactacf.verification.pages import Code, Details, Figure, Page, Part
from exactacf.verification.plot import digits_plot
from exactacf.verification.reference import distance_from_circle

_LISTED_FAILURES = 500
_LISTED_REASONS = 5


class Example(NamedTuple):
    """A shrunk failure, and code that reproduces it."""

    result: Result
    snippet: str
    language: str


def names_of(findings: Sequence[Finding]) -> tuple[str, ...]:
    """Return each mistake of the findings once."""
    return tuple(dict.fromkeys(name for finding in findings for name in finding.mistakes))


def diagnosis_parts(findings: Sequence[Finding]) -> list[Part]:
    """Return a report's section on likely causes, if it has any."""
    causes = [Paragraph(str(finding)) for finding in findings]
    return [Heading("Diagnosis"), *causes] if causes else []


def json_document(kind: str, fields: Mapping[str, Any], indent: int | None = 2) -> str:
    """Return strict JSON, marked with its format and version. NaN and infinity become text."""
    marks = {"format": f"exactacf.{kind}", "version": 1, "exactacf": __version__}
    return json.dumps(marks | _strict(fields), indent=indent, allow_nan=False) + "\n"


def _strict(value: Any) -> Any:
    if isinstance(value, Mapping):
        return {key: _strict(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return list(map(_strict, value))
    return str(value) if isinstance(value, float) and not math.isfinite(value) else value


class Report(Page):
    """The outcome of ``verify``. It is true if the implementation passed.

    Attributes:
        name: The implementation, with its version where that is known.
        results: A ``Result`` for every case, in the suite's order.
        failures: The results that are failures.
        passed: Whether some case was judged and none failed.
        diagnosis: The names of the usual mistakes that reproduce its wrong answers.
        examples: For each kind of failure and quantity, the shrunk ``result`` and its ``snippet``.

    >>> from exactacf import verify
    >>> report = verify(lambda ar, ma, max_lag: [1.0], families=["textbook"])
    >>> print(report.examples[0].snippet)
    f([], [], 1)
    # It gave 1 value, but lags 0..1 need 2.
    """

    def __init__(
        self,
        name: str,
        results: Sequence[Result],
        findings: Sequence[Finding],
        examples: Sequence[Example],
        settings: Mapping[str, Any],
    ) -> None:
        self.name = name
        self.results = tuple(results)
        self.failures = tuple(result for result in results if result.failed)
        self._judged = sum(result.kind not in UNJUDGED for result in results)
        self.passed = bool(self._judged) and not self.failures
        self.diagnosis = names_of(findings)
        self.examples = tuple(examples)
        self._findings = tuple(findings)
        self._settings = dict(settings)

    def __bool__(self) -> bool:
        return self.passed

    def _title(self) -> str:
        if not self._judged:
            return f"{self.name}: failed, as no case could be judged"
        verdict = f"passed {self._judged:,}" if self.passed else f"failed {len(self.failures):,}"
        others = len(self.results) - self._judged
        note = f" ({others:,} more not judged)" if others else ""
        return f"{self.name}: {verdict} of {self._judged:,} cases{note}"

    def _by_quantity(self) -> dict[str, list[Result]]:
        groups: dict[str, list[Result]] = {}
        for result in self.results:
            groups.setdefault(result.case.quantity, []).append(result)
        return groups

    def _overview(self) -> Iterator[Part]:
        settings = self._settings
        yield Paragraph(
            f"Tolerance {settings['tolerance']:g} of "
            f"{'each' if settings['relative'] else 'the largest'} value; seed {settings['seed']}. "
            'A "hard" case is off by no more than its conditioning explains, and passes. '
            '"Digits" is the fewest correct digits in the family.'
        )
        for quantity, results in self._by_quantity().items():
            families: dict[str, list[Result]] = {}
            for result in results:
                families.setdefault(result.case.family, []).append(result)
            rows = [_family_row(*family) for family in families.items()]
            yield Grid((quantity, "correct", "hard", "failed", "digits", "notes"), rows)
        reasons = Counter(r.message for r in self.results if r.kind in UNJUDGED)
        for reason, count in reasons.most_common(_LISTED_REASONS):
            yield Paragraph(f"Not judged ({count:,}): {reason}")

    def _reproductions(self) -> Iterator[Part]:
        if self.examples:
            yield Heading("Smallest failures")
        for result, snippet, language in self.examples:
            yield Paragraph(f"{result.case.quantity}, {result.kind}:")
            yield Code(snippet, language)

    def _parts(self) -> Sequence[Part]:
        return [*self._overview(), *diagnosis_parts(self._findings), *self._reproductions()]

    def _web_parts(self) -> Sequence[Part | Figure | Details]:
        parts: list[Part | Figure | Details] = []
        for part in self._overview():
            if not isinstance(part, Grid):
                parts.append(part)
                continue
            quantity = part.header[0]
            results = self._by_quantity()[quantity]
            plot = Figure(digits_plot(results, self._settings["tolerance"]))
            parts += [Heading(quantity), plot, Grid(("family", *part.header[1:]), part.rows)]
            if failures := [result for result in results if result.failed]:
                parts.append(_failure_list(failures))
        return [parts[0], *diagnosis_parts(self._findings), *parts[1:], *self._reproductions()]

    def to_json(self) -> str:
        """Return the report as JSON, with every case."""
        examples = [_fields(e.result) | {"snippet": e.snippet} for e in self.examples]
        return json_document(
            "verification",
            {
                "name": self.name,
                "passed": self.passed,
                "settings": self._settings,
                "counts": Counter(result.kind for result in self.results),
                "diagnosis": self.diagnosis,
                "examples": examples,
                "results": list(map(_fields, self.results)),
            },
        )


def _fields(result: Result) -> dict[str, Any]:
    case = {name: value for name, value in asdict(result.case).items() if name != "sigma2"}
    verdict = {
        name: value for name, value in vars(result).items() if name not in ("case", "values")
    }
    return case | verdict | {"distance": distance_from_circle(result.case.ar)}


def _family_row(family: str, results: Sequence[Result]) -> tuple[str, ...]:
    kinds = Counter(result.kind for result in results)
    digits = [result.digits for result in results if result.digits is not None]
    counts = (kinds["correct"], kinds["hard"], sum(kinds[kind] for kind in FAILURES))
    notes = ", ".join(f"{kinds[kind]} {kind}" for kind in (*FAILURES, *UNJUDGED) if kinds[kind])
    return family, *map(str, counts), f"{min(digits):.1f}" if digits else "-", notes


def _failure_list(failures: Sequence[Result]) -> Details:
    def measures(result: Result) -> tuple[str, ...]:
        if result.conditioning is None:
            return ("-",) * 4
        errors = (f"{result.absolute_error:.1e}", f"{result.relative_error:.1e}")
        return *errors, f"{result.digits:.1f}", f"{digits_of(result.conditioning):.1f}"

    listed = failures[:_LISTED_FAILURES]
    header = ("kind", "absolute error", "relative error", "digits", "digits possible", "case")
    rows = [(r.kind, *measures(r), f"{r.case}. {r.message}") for r in listed]
    return Details(f"Failures ({len(listed):,} of {len(failures):,} listed)", Grid(header, rows))
