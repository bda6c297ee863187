"""Run a suite through an implementation."""

import numbers
import os
import pickle
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from concurrent.futures import Executor
from functools import partial
from itertools import groupby
from typing import Any, TypeVar

import numpy

from exactacf import progress
from exactacf.errors import InputError, LimitError, quoted
from exactacf.model.specification import Convention, read_convention
from exactacf.verification.cases import Case, read_first_lag, read_quantities
from exactacf.verification.diagnosis import Evidence, diagnose
from exactacf.verification.exchange import Answer, plain
from exactacf.verification.families import COUNT, USER_MAX_LAG, build_suite
from exactacf.verification.implementations import Function, Implementation, Program, Session
from exactacf.verification.judging import FAILURES, TOLERANCE, Result, Rules, judge, read_tolerance
from exactacf.verification.peers import PEERS
from exactacf.verification.report import Example, Report
from exactacf.verification.shrinking import shrink

T = TypeVar("T")

TIMEOUT = 10.0
_LONGEST_TIMEOUT = 10**6
_BATCH = 50
_PATIENCE = 3
_SILENT = ("crash", "hang")


def verify(
    implementation: Callable[..., Any] | str | Sequence[str | os.PathLike[str]],
    quantity: str | Sequence[str] | None = None,
    *,
    convention: Convention = "plus",
    first_lag: int = 0,
    families: Iterable[str] | None = None,
    models: Iterable[Any] = (),
    max_lag: int = USER_MAX_LAG,
    seed: int = 0,
    count: int = COUNT,
    tolerance: float = TOLERANCE,
    relative: bool = False,
    timeout: float | None = TIMEOUT,
    executor: Executor | None = None,
) -> Report:
    """Run an implementation on a suite of models, and judge it against the exact values.

    Args:
        implementation: A callable ``f(ar, ma, max_lag)``, which gets two lists of floats and
            returns the values up to lag ``max_lag``; ``"statsmodels"``, ``"r"`` or
            ``"lambdify"``; or the argument list of a program that speaks the JSON-lines exchange.
        quantity: ``"acf"``, ``"acvf"`` (with sigma2 = 1), ``"pacf"`` or ``"psi"``, or for all but
            a callable a list of them. The default is all that a named implementation has, or acf.
        convention: ``"plus"``, or ``"box-jenkins"`` if it puts minus signs before ``ma``.
        first_lag: The lag of its first value, 0 or 1.
        families: The families of the suite to run, by default all.
        models: Your own models, each an ``ARMA``, a pair ``(ar, ma)`` or a ``Case``.
        max_lag: The last lag for your own models.
        seed: Chooses the random models.
        count: The number of random models drawn for each family, besides its fixed ones.
        tolerance: The error allowed, as a share of the largest value. A larger error fails unless
            the problem's conditioning explains it.
        relative: Set each error against its own value instead, however small that is.
        timeout: Seconds for each call. With None a callable runs unguarded in this process.
        executor: A ``concurrent.futures`` executor to spread the work over.

    >>> def ar1(ar, ma, max_lag):
    ...     return [(-ar[0]) ** lag for lag in range(max_lag + 1)]
    >>> report = verify(ar1, families=[], models=[([0.5], []), ([-0.9], [])])
    >>> report.passed, report.diagnosis
    (False, ('AR sign flipped',))
    """
    target = _read_implementation(implementation, quantity, convention, first_lag)
    quantities = _offered_quantities(quantity, target)
    rules = Rules(read_tolerance(tolerance), bool(relative))
    cases = build_suite(quantities, families, models, max_lag, seed, count)
    if executor is not None and not hasattr(executor, "submit"):
        raise InputError(f"executor must be a concurrent.futures executor, not {quoted(executor)}.")
    with Session(target, _read_timeout(timeout)) as session:
        answers = _collect(session, cases, executor)
        judging = partial(_judge_batch, target.first_lags, rules)
        work = [[(case, answers[case]) for case in batch] for batch in _batches(cases)]
        judged = _spread(judging, work, executor)
        results = list(progress.track(judged, "Judging", len(cases)))
        examples = list(_examples(session, results, rules))
    evidence = [
        Evidence(result.case, numpy.array(result.values), target.first_lags[result.case.quantity])
        for result in results
        if result.kind in ("wrong number", "wrong length")
    ]
    name = next((answer.name for answer in answers.values() if answer.name), target.name)
    settings = {
        "convention": convention,
        "first_lags": {quantity: target.first_lags[quantity] for quantity in quantities},
        "seed": int(seed),
        "count": int(count),
        "tolerance": rules.tolerance,
        "relative": rules.relative,
    }
    return Report(name, results, diagnose(evidence), examples, settings)


def _read_implementation(given: Any, quantity: Any, convention: Any, first: Any) -> Implementation:
    read_convention(convention)
    first = read_first_lag(first)
    if isinstance(given, str) and given.lower() in PEERS:
        if convention != "plus" or first:
            raise InputError(f"The convention and first lag of {given} are known. Leave them out.")
        return PEERS[given.lower()]()
    first_lags = dict.fromkeys(read_quantities("acf" if quantity is None else quantity), first)
    if callable(given):
        if len(first_lags) > 1:
            raise InputError("A callable computes one quantity. Verify each function by itself.")
        name = plain(str(getattr(given, "__name__", type(given).__name__)))
        return Function(name=name, first_lags=first_lags, convention=convention, function=given)
    is_list = isinstance(given, list | tuple) and given
    if not is_list or not all(isinstance(word, str | os.PathLike) for word in given):
        raise InputError(
            f"Cannot verify {quoted(given)}. Give a callable f(ar, ma, max_lag), one of "
            f"{', '.join(map(repr, PEERS))}, or a program's argument list such as ['./acf', '-q']."
        )
    command = tuple(map(os.fspath, given))
    name = plain(" ".join(command))
    return Program(name=name, first_lags=first_lags, convention=convention, command=command)


def _offered_quantities(quantity: Any, target: Implementation) -> list[str]:
    offered = list(target.first_lags)
    wanted = offered if quantity is None else read_quantities(quantity)
    if missing := [name for name in wanted if name not in offered]:
        raise InputError(f"{target.name} has no {missing[0]}. Choose from {', '.join(offered)}.")
    return wanted


def _read_timeout(timeout: Any) -> float | None:
    if timeout is None:
        return None
    if not isinstance(timeout, numbers.Real) or not 0 < float(timeout) <= _LONGEST_TIMEOUT:
        raise InputError(
            f"timeout must be above 0 and at most {_LONGEST_TIMEOUT:,} seconds, not "
            f"{quoted(timeout)}."
        )
    return float(timeout)


def _batches(cases: Sequence[Case]) -> list[list[Case]]:
    """Split the suite in the same way whoever runs it, so that the result is the same."""
    groups = [list(group) for _, group in groupby(cases, lambda c: (c.quantity, c.family))]
    return [group[at : at + _BATCH] for group in groups for at in range(0, len(group), _BATCH)]


def _spread(
    work: Callable[[Any], list[T]], batches: Sequence[Any], executor: Executor | None
) -> Iterator[T]:
    if executor is None:
        for batch in batches:
            yield from work(batch)
        return
    futures = [executor.submit(work, batch) for batch in batches]
    try:
        for future in futures:
            yield from future.result()
    finally:
        for future in futures:
            future.cancel()


def _is_asked(case: Case, implementation: Implementation) -> bool:
    return case.max_lag >= implementation.first_lags[case.quantity]


def _ask_batch(session: Session, cases: Sequence[Case]) -> list[Answer]:
    answers, silences = [], 0
    for case in cases:
        if not _is_asked(case, session.implementation):
            answer = Answer("unsupported", message="Its values start at lag 1, past max_lag.")
        elif silences == _PATIENCE:
            message = f"Left out after {_PATIENCE} hangs or dead processes in a row in this family."
            answer = Answer("not run", message=message)
        else:
            answer = session.ask(case)
            silences = silences + 1 if answer.kind in _SILENT else 0
        answers.append(answer)
    return answers


def _ask_batch_afresh(
    implementation: Implementation, timeout: float | None, cases: Sequence[Case]
) -> list[Answer]:
    with Session(implementation, timeout) as session:
        return _ask_batch(session, cases)


def _can_travel(implementation: Implementation) -> bool:
    try:
        pickle.dumps(implementation)
    except Exception:  # pickling runs the user's code, which may raise anything
        return False
    return True


def _collect(
    session: Session, cases: Sequence[Case], executor: Executor | None
) -> dict[Case, Answer]:
    """Return every case's answer. Trial cases spare one that never answers hundreds of waits."""
    asked = [case for case in cases if _is_asked(case, session.implementation)]
    answers: dict[Case, Answer] = {}
    for case in asked[:: len(asked) // _PATIENCE + 1]:
        answers[case] = session.ask(case)
        if answers[case].kind not in _SILENT:
            break
    else:
        if len(answers) == _PATIENCE:
            message = (
                f"Left out, as none of {_PATIENCE} trial cases got an answer. If it is slow to "
                "start, raise the timeout. A callable that cannot run in a fork needs timeout=None."
            )
            return dict.fromkeys(cases, Answer("not run", message=message)) | answers
    rest = [case for case in cases if case not in answers]
    if executor is not None and _can_travel(session.implementation):
        work = partial(_ask_batch_afresh, session.implementation, session.timeout)
    else:
        work, executor = partial(_ask_batch, session), None
    found = progress.track(_spread(work, _batches(rest), executor), "Calling", len(rest))
    return answers | dict(zip(rest, found, strict=True))


def _judge_batch(
    first_lags: Mapping[str, int], rules: Rules, batch: Sequence[tuple[Case, Answer]]
) -> list[Result]:
    results = []
    for case, answer in batch:
        try:
            results.append(judge(case, answer, first_lags[case.quantity], rules))
        except LimitError as error:
            results.append(Result(case, "not run", f"No reference could be computed. {error}"))
    return results


def _examples(session: Session, results: Sequence[Result], rules: Rules) -> Iterator[Example]:
    target = session.implementation
    ever_answers = any(result.kind not in ("hang", "not run") for result in results)

    def attempt(case: Case) -> Result:
        return _judge_batch(target.first_lags, rules, [(case, session.ask(case))])[0]

    groups: dict[tuple[int, str], list[Result]] = {}
    for result in results:
        if result.failed:
            groups.setdefault((FAILURES.index(result.kind), result.case.quantity), []).append(
                result
            )
    for key in progress.track(sorted(groups), "Shrinking", len(groups)):
        result = shrink(groups[key], attempt) if ever_answers else groups[key][0]
        code = target.snippet(target.call_for(result.case))
        yield Example(result, f"{code}\n# {result.message}", target.language)
