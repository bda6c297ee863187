"""The entries for the University of Cape Coast thesis (2023), which was read from a poor scan."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

import sympy

from exactacf.literature import thesis_formulas as printed
from exactacf.literature.claims import Claim, K, judge
from exactacf.literature.entry import Entry, for_some_orders, judge_all, remarked, rows_of
from exactacf.literature.evaluation import SEQUENCES
from exactacf.literature.thesis_formulas import DEFINITIONS, a1, a2, c, h, q, r, sigma
from exactacf.literature.verdict import Counterexample, Verdict
from exactacf.model.arma import ARMA

_SOURCE = "The University of Cape Coast thesis (2023)"
_HIGHEST_ORDER = 6
_EXPONENTS = "Exponents and subscripts that the scan blurs are read from the working before it."
_SIGMA = "The scan does not show the factor sigma^2, which is supplied."
_BINOMIALS = (
    "Each sum's condition, such as r - 3 >= 2s, is entered as an upper limit. " + _EXPONENTS
)

rho, gamma = SEQUENCES["acf"], SEQUENCES["acvf"]


def _entry(
    number: str, subject: str, orders: tuple[int, int], claims: Sequence[Claim], note: str = ""
) -> Entry:
    return Entry(
        f"thesis-{number}",
        _place(number),
        f"ARMA({orders[0]},{orders[1]}) {subject}",
        rows_of(claims, DEFINITIONS),
        partial(judge_all, claims, ARMA.symbolic(*orders), DEFINITIONS),
        note,
    )


def _place(number: str) -> str:
    if number[0].isdigit():
        return f"{_SOURCE}, ({number.rstrip('ab')})"
    return f"{_SOURCE}, in the working of chapter 4"


def _judge_every_q(claim: Claim, p: int) -> Verdict:
    verdicts = []
    for order in range(1, _HIGHEST_ORDER + 1):
        model = ARMA.symbolic(p, order)
        if p == 2:
            model = model.subs({a1: printed.a + printed.b, a2: -printed.a * printed.b})
        for lag in range(1, order) if claim.first_lag is None and claim.left.has(h) else [h]:
            values = {q: sympy.Integer(order), h: sympy.S.One * lag}
            case = replace(claim, left=claim.left.subs(values), right=claim.right.subs(values))
            verdicts.append(judge(case, model))
    lags = " and every h in its range" * claim.left.has(h)
    return for_some_orders(verdicts, f"q = 1 to {_HIGHEST_ORDER}{lags}")


def _for_every_q(number: str, subject: str, p: int, claim: Claim, note: str = "") -> Entry:
    rows = rows_of([claim], {})
    decide = partial(_judge_every_q, claim, p)
    return Entry(f"thesis-{number}", _place(number), f"ARMA({p},q) {subject}", rows, decide, note)


def _first_order_entries() -> Iterator[Entry]:
    for order, variance, numerators, numbers in (
        (2, printed.ARMA12_VARIANCE, printed.ARMA12_NUMERATORS, ("4.6", "4.7", "4.8")),
        (3, printed.ARMA13_VARIANCE, printed.ARMA13_NUMERATORS, ("4.12", "4.13", "4.14")),
    ):
        claims = [Claim(rho(lag), top / variance) for lag, top in enumerate(numerators, start=1)]
        claims.append(Claim(rho(K), a1 ** (K - order) * rho(order), order + 1))
        whole = Claim(gamma(0), sigma**2 * variance / (1 - a1**2))
        relation = Claim(rho(order + 1) ** 2, rho(order) * rho(order + 2))
        yield _entry(numbers[0], "variance", (1, order), [whole], _EXPONENTS)
        yield _entry(numbers[1], "autocorrelations", (1, order), claims, _EXPONENTS)
        yield _entry(numbers[2], "relation of three lags", (1, order), [relation])
    limits = "Blurred limits are read from the thesis's own ARMA(1,4) case."
    yield _for_every_q("4.23", "variance", 1, Claim(gamma(0), printed.ARMA1Q_VARIANCE), limits)
    early = f"It is stated for h = 1 to q - 1. {limits} {_SIGMA}"
    yield _for_every_q("4.24", "lags below q", 1, Claim(gamma(h), printed.ARMA1Q_EARLY), early)
    last = Claim(gamma(q), printed.ARMA1Q_LAST)
    yield _for_every_q("4.25", "lag q", 1, last, f"{limits} {_SIGMA}")
    yield _for_every_q("4.26", "lags past q", 1, Claim(gamma(q + h), a1**h * gamma(q), 1, h))
    relation = Claim(rho(q + 1) ** 2, rho(q) * rho(q + 2))
    yield _for_every_q("4.27", "relation of three lags", 1, relation)


def _second_order_entries(order: int, variance_number: str, later_number: str) -> Iterator[Entry]:
    variance, name = printed.ARMA2_VARIANCES[order], 20 + order
    whole = Claim(gamma(0), sigma**2 * variance / printed.AR2_DENOMINATOR)
    yield _entry(variance_number, "variance", (2, order), [whole], _EXPONENTS)
    numerators = (printed.ARMA2_LAG_1[order], c[1, name], c[2, name])
    early = [Claim(rho(lag), top / variance) for lag, top in enumerate(numerators, start=1)]
    yield _entry(f"arma{name}", "lags 1 to 3", (2, order), early, _EXPONENTS)
    later = Claim(rho(K), c[r, name] / variance, 6 if order == 3 else 5)
    if order == 1:
        yield from _entries_without_a_term()
    yield _entry(later_number, "later lags", (2, order), [later], _BINOMIALS)


def _entries_without_a_term() -> Iterator[Entry]:
    """(4.50) and (4.51), which carry (4.37) over to ARMA(2,1) without its term in varpi."""
    ratio = printed.PATTERN_21 / printed.ARMA2_VARIANCES[1]
    model = ARMA.symbolic(2, 1)

    def decide(claim: Claim) -> Verdict:
        verdict = judge_all([claim], model, DEFINITIONS)
        right = (printed.PATTERN_21 + printed.MISSING_TERM) / printed.ARMA2_VARIANCES[1]
        mended = replace(claim, right=right * (gamma(0) if claim.left.func == gamma else 1))
        if verdict or not judge_all([mended], model, DEFINITIONS):
            return verdict
        return remarked(
            replace(verdict, correct=(sympy.Eq(mended.left, mended.right, evaluate=False),)),
            "It lacks a term. With that term, the form below is proven for every k from 5 on.",
        )

    for number, claim, note in (
        ("4.50", Claim(rho(K), ratio, 5), "It is entered with (4.49), as a formula for rho(k)."),
        ("4.51", Claim(gamma(K), gamma(0) * ratio, 5), "Its blurred scale is taken as gamma(0)."),
    ):
        yield Entry(
            f"thesis-{number}",
            _place(number),
            "ARMA(2,1) later lags",
            rows_of([claim], DEFINITIONS),
            partial(decide, claim),
            f"{note} {_BINOMIALS}",
        )


def _judge_late_recursion() -> Verdict:
    """The claim is that the recursion fails at lag q + 1, so an identity there refutes it."""
    recursion = a1 * gamma(K - 1) + a2 * gamma(K - 2)
    orders = range(2, _HIGHEST_ORDER + 1)
    if not all(judge(Claim(gamma(K), recursion, n + 1), ARMA.symbolic(2, n)) for n in orders):
        return Verdict("undecided", "The recursion could not be proven from lag q + 1.")
    model = ARMA(ar=["1/2", "1/4"], ma=["1/2", "1/4"])
    recurred = model.ar[0] * model.acvf(2) + model.ar[1] * model.acvf(1)
    return Verdict(
        "wrong",
        f"The recursion holds from lag q + 1 on, as is proven for q = 2 to {_HIGHEST_ORDER}. So "
        "the example has equal values: the recursion's, which the thesis would not trust at "
        "that lag, and the true one.",
        (sympy.Eq(gamma(q + 1), recursion.subs(K, q + 1)),),
        Counterexample(model, gamma(3), recurred, model.acvf(3)),
    )


def entries() -> Iterator[Entry]:
    """Yield the thesis's entries, in its order."""
    yield from _first_order_entries()
    numbers = (("4.35", "4.37"), ("4.48", "4.52"), ("4.60", "4.61"), ("4.68", "4.69"))
    for order, pair in enumerate(numbers):
        yield from _second_order_entries(order, *pair)
    yield Entry(
        "thesis-recursion",
        f"{_SOURCE}, in the abstract, and after (4.62) and (4.70)",
        "where the recursion starts",
        [(gamma(K), a1 * gamma(K - 1) + a2 * gamma(K - 2), sympy.Ge(K, q + 2))],
        _judge_late_recursion,
        "For ARMA(2,q) with q > 1, it says that this holds only from lag q + 2 on.",
    )
    roots = f"Here a and b are the reciprocal roots, which it calls alpha and beta. {_SIGMA}"
    yield _for_every_q("4.78", "variance", 2, Claim(gamma(0), printed.ARMA2Q_VARIANCE), roots)
    yield Entry(
        "thesis-4.79",
        f"{_SOURCE}, (4.79) to (4.81)",
        "ARMA(2,q) other lags",
        [],
        partial(Verdict, "illegible", "The scan does not show the limits of the sums."),
        "These are not entered. model.acvf(k) gives the autocovariances at every lag.",
    )
    yield _entry("4.86a", "variance", (3, 0), [Claim(gamma(0), printed.AR3_VARIANCE)], _EXPONENTS)
    regrouped = [Claim(gamma(0), printed.AR3_VARIANCE_REGROUPED)]
    yield _entry("4.86b", "variance, regrouped", (3, 0), regrouped, _EXPONENTS)
    first_form = f"This is its first form; a sign in the second is illegible. {_EXPONENTS}"
    yield _entry("4.87", "lag 1", (3, 0), [Claim(gamma(1), printed.AR3_LAG_1)], first_form)
    yield _entry("4.88", "variance", (3, 1), [Claim(gamma(0), printed.ARMA31_VARIANCE)], _EXPONENTS)
