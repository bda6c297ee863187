"""A published result, and the usual ways to judge one."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import sympy

from exactacf.caching import cached_property
from exactacf.literature.claims import Claim, combined, judge
from exactacf.literature.verdict import Verdict
from exactacf.model.arma import ARMA
from exactacf.printing.blocks import Block, Equations, Heading, Paragraph
from exactacf.printing.notebook import Displayable

#: A source's abbreviations, each with what it stands for.
Definitions = Mapping[sympy.Expr, sympy.Expr]


class Entry(Displayable):
    """A published result, entered as printed. Its verdict is computed when first asked for.

    Attributes:
        key: Its name in ``errata()``, such as ``"thesis-4.88"``.
        source: The publication, and the place in it.
        subject: What it is about.
        printed: Its formulas as SymPy equations, followed by the abbreviations that they use.
        note: How it was read, where that needs saying.
        verdict: The ``Verdict``.
    """

    def __init__(
        self,
        key: str,
        source: str,
        subject: str,
        rows: Sequence[tuple[Any, ...]],
        decide: Callable[[], Verdict],
        note: str = "",
    ) -> None:
        self.key, self.source, self.subject, self.note = key, source, subject, note
        self.printed = tuple(sympy.Eq(row[0], row[1], evaluate=False) for row in rows)
        self._rows, self._decide = rows, decide

    @cached_property
    def verdict(self) -> Verdict:
        return self._decide()

    def _blocks(self) -> Sequence[Block]:
        blocks: list[Block] = [Heading(f"{self.key}: {self.subject}")]
        if self._rows:
            blocks += [Paragraph(f"{self.source}, has"), Equations(self._rows)]
        else:
            blocks.append(Paragraph(f"{self.source}."))
        return [*blocks, *[Paragraph(self.note)] * bool(self.note), *self.verdict._blocks()]


def rows_of(claims: Sequence[Claim], definitions: Definitions) -> list[tuple[Any, ...]]:
    """Return the claims as rows to print, and then each abbreviation that they lead to."""
    rows: list[tuple[Any, ...]] = [
        (
            claim.left,
            claim.right,
            *([] if claim.first_lag is None else [claim.lag >= claim.first_lag]),
        )
        for claim in claims
    ]
    for row in rows:  # the list grows as it is read
        listed = {other[0] for other in rows}
        rows += [
            pair for pair in definitions.items() if pair[0] not in listed and row[1].has(pair[0])
        ]
    return rows


def written_out(claim: Claim, definitions: Definitions) -> Claim:
    """Return the claim without abbreviations."""
    right = claim.right
    while (longer := right.xreplace(definitions)) != right:
        right = longer
    return replace(claim, right=right)


def judge_all(claims: Sequence[Claim], model: ARMA, definitions: Definitions) -> Verdict:
    """Return the verdict on several claims about one model."""
    return combined(judge(written_out(claim, definitions), model) for claim in claims)


def for_some_orders(verdicts: Sequence[Verdict], cases: str) -> Verdict:
    """Return the verdict on a claim about every order, of which these are some cases."""
    if not all(verdicts):
        return next(verdict for verdict in verdicts if not verdict)
    return Verdict(
        "agrees",
        f"It is proven, in all the symbols, for {cases}. Higher orders were not checked.",
    )


def remarked(verdict: Verdict, remark: str) -> Verdict:
    """Return the verdict with a further finding."""
    return replace(verdict, statement=f"{verdict.statement} {remark}")
