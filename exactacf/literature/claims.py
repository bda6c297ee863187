"""Judge a claim ``left = right`` about a model, at some lags or at every lag."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import sympy

from exactacf import progress
from exactacf.errors import InputError
from exactacf.literature.evaluation import Evaluator, Values
from exactacf.literature.every_lag import deciding_lags
from exactacf.literature.identities import find_counterexample, is_proven_zero, model_symbols
from exactacf.literature.verdict import Verdict
from exactacf.model.arma import ARMA

K = sympy.Symbol("k")
SAMPLED_LAGS = 13

_WEAKEST_FIRST = ("wrong", "undecided", "agrees", "proven")
_LISTED_LAGS = 8
_FRUITLESS_SEARCHES = 4


@dataclass(frozen=True)
class Claim:
    """The left side is the truth, as in rho(k). With ``first_lag``, it is claimed from there on."""

    left: sympy.Expr
    right: sympy.Expr
    first_lag: int | None = None
    lag: sympy.Symbol = K


def judge(claim: Claim, model: ARMA) -> Verdict:
    """Return the verdict on a claim."""
    if claim.first_lag is None:
        return _judge_once(claim, model, {})
    first = claim.first_lag
    deciding = deciding_lags(claim.left - claim.right, claim.lag, first, model)
    lags = deciding.lags if deciding else range(first, first + SAMPLED_LAGS)
    verdict = judge_at(claim, model, lags)
    if not verdict:
        return verdict
    if not deciding:
        later = " No argument was found that covers later lags, so it is not proven for them."
        return Verdict("agrees", verdict.statement + later)
    steps = f" in steps of {deciding.period}" * (deciding.period > 1)
    return Verdict(
        "proven",
        f"It holds at every lag from {first} on, wherever it is defined. The difference of the two "
        f"sides reduces to zero at {_listed(lags)}, and follows a linear recurrence of order "
        f"{deciding.order}{steps}, which then keeps it zero.",
    )


def judge_at(claim: Claim, model: ARMA, lags: Sequence[int]) -> Verdict:
    """Return the verdict on a claim at these lags."""
    undecided: list[Verdict] = []
    for lag in progress.track(lags, "Checking", len(lags)):
        try:
            verdict = _judge_once(claim, model, {claim.lag: sympy.Integer(lag)})
        except InputError as error:
            raise InputError(f"At lag {lag}: {error}") from None
        if not verdict:
            statement = f"At lag {lag}, {_uncapitalised(verdict.statement)}"
            if verdict.status == "wrong":
                return replace(verdict, statement=statement)
            undecided.append(replace(verdict, statement=statement))
            if len(undecided) == _FRUITLESS_SEARCHES:
                break
    if undecided:
        return undecided[0]
    return Verdict("proven", f"At {_listed(lags)}, {_uncapitalised(_identity(model))}")


def _judge_once(claim: Claim, model: ARMA, values: Values) -> Verdict:
    evaluate = Evaluator(model)
    actual, claimed = evaluate(claim.left, values), evaluate(claim.right, values)
    return compare(model, claim.left.xreplace(values), claimed, actual)


def compare(model: ARMA, quantity: sympy.Expr, claimed: sympy.Expr, actual: sympy.Expr) -> Verdict:
    """Return the verdict on one expression in the model's symbols, given the true one."""
    if claimed.has(sympy.nan, sympy.zoo, sympy.oo, -sympy.oo):
        raise InputError("The formula has no finite value. Check its cases and denominators.")
    if is_proven_zero(claimed - actual):
        return Verdict("proven", _identity(model))
    if counterexample := find_counterexample(model, quantity, claimed, actual):
        correct = (sympy.Eq(quantity, actual, evaluate=False),)
        return Verdict("wrong", "The formula differs from the true value.", correct, counterexample)
    return Verdict(
        "undecided",
        "The difference of the two sides could not be reduced to zero, but no causal "
        "counterexample was found. Try the formula without roots or other functions.",
    )


def combined(verdicts: Iterable[Verdict]) -> Verdict:
    """Return the weakest verdict, with the corrections of all."""
    ranked = sorted(verdicts, key=lambda verdict: _WEAKEST_FIRST.index(verdict.status))
    weakest = ranked[0]
    correct = tuple(equation for verdict in ranked for equation in verdict.correct)
    statements = dict.fromkeys(v.statement for v in ranked if v.status == weakest.status)
    return replace(weakest, statement=" ".join(statements), correct=correct)


def _identity(model: ARMA) -> str:
    if not model_symbols(model):
        return "The two sides are exactly equal."
    return "The two sides are identical in all the symbols, wherever both are defined."


def _uncapitalised(sentence: str) -> str:
    return sentence[0].lower() + sentence[1:]


def _listed(lags: Sequence[int]) -> str:
    if len(lags) == 1:
        return f"lag {lags[0]}"
    if len(lags) > 2 and list(lags) == list(range(lags[0], lags[0] + len(lags))):
        return f"lags {lags[0]} to {lags[-1]}"
    if len(lags) > _LISTED_LAGS:
        return f"the {len(lags)} lags given"
    return f"lags {', '.join(map(str, lags[:-1]))} and {lags[-1]}"
