"""The float program of a quantity: a straight line to the first lags, then one loop."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

import sympy

from exactacf import limits
from exactacf.algorithms.durbin_levinson import error_numerators, schur_step
from exactacf.algorithms.filtering import filtered
from exactacf.algorithms.polynomials import evaluate, negated, nonzero_terms
from exactacf.algorithms.recurrences import Recurrence
from exactacf.algorithms.step_down import ar_autocorrelations, step_down
from exactacf.codegen.graph import FUNCTIONS, Graph, Node, program_too_long, reachable
from exactacf.engine.process import Factor, Process
from exactacf.model.arma import ARMA
from exactacf.model.specification import PARTS, read_choice, symbols_in

QUANTITIES = ("acf", "acvf", "pacf", "psi", "pi")

_STEP_DOWN_ORDER = 1_000
_PACF_MARGIN = 1_000


@dataclass
class Program:
    """What every back end runs.

    Channel 0 of a row is the value at a lag; channel j is its derivative by input j. ``head``
    holds the first rows. Each pass of the loop gives the next row, ``step``, from ``history``
    leaves (channel, lags back) and ``state`` leaves, and then updates the state all at once.
    Parameters are valid when every check is positive.
    """

    symbols: tuple[sympy.Symbol, ...]
    inputs: list[Node]
    #: Whether the coefficients themselves hold a quotient or a function of the inputs.
    may_be_undefined: bool
    checks: list[Node] = field(default_factory=list)
    head: list[list[Node]] = field(default_factory=list)
    step: list[Node] = field(default_factory=list)
    #: Each state leaf, with its first value and its update.
    state: dict[Node, tuple[Node, Node]] = field(default_factory=dict)

    def roots(self) -> list[Node]:
        """Return every node that is stored or tested."""
        rows = [self.checks, *self.head, self.step, *self.state.values()]
        return [node for row in rows for node in row]

    def schedule(self) -> tuple[list[Node], list[Node]]:
        """Return the nodes to compute before the loop, and those in it."""
        varying: set[Node] = set()
        nodes = reachable(self.roots())
        for node in nodes:
            if node.kind in ("history", "state") or not varying.isdisjoint(node.arguments):
                varying.add(node)
        return [n for n in nodes if n not in varying], [n for n in nodes if n in varying]


def build_program(model: ARMA, quantity: str, jacobian: bool = False) -> Program:
    """Return the program of a quantity, from the step-down recursion."""
    model._quantity(read_choice(quantity, "quantity", QUANTITIES))
    given = model._specification
    symbols = symbols_in([*given.coefficients(), *[given.sigma2] * (quantity == "acvf")])
    graph = Graph()
    inputs = {symbol: graph.node("input", payload=i) for i, symbol in enumerate(symbols)}
    ar, ma, seasonal_ar, seasonal_ma = (
        [graph.convert(value, inputs) for value in getattr(given, part)] for part in PARTS
    )
    process = Process(graph, ar, ma, seasonal_ar, seasonal_ma, given.period or 1)
    sigma2 = graph.convert(given.sigma2, inputs) if quantity == "acvf" else graph.one
    may_be_undefined = any(node.kind in ("/", *FUNCTIONS) for node in graph.nodes.values())
    program = Program(symbols, list(inputs.values()), may_be_undefined)
    builder = _Builder(graph, process, program)

    builder.require_roots_outside(process.ar_factors, "ar")
    if quantity in ("psi", "pi"):
        if quantity == "pi":
            builder.require_roots_outside(process.ma_factors, "ma")
        builder.recur(process.sequence(quantity)[0], quantity)
    elif quantity == "pacf":
        builder.partial_autocorrelations()
    elif quantity == "acf":
        builder.autocorrelations()
    else:
        builder.autocovariances(sigma2)
    program.checks = [c for c in dict.fromkeys(program.checks) if c.kind != "rational"]
    if jacobian:
        _differentiate(graph, program)
    return program


def _name(nodes: Iterable[Node], stem: str, start: int = 0) -> None:
    for index, node in enumerate(nodes, start):
        node.name = node.name or f"{stem}_{index}"


class _Builder:
    def __init__(self, graph: Graph, process: Process[Node], program: Program) -> None:
        self.graph = graph
        self.process = process
        self.program = program

    def predictors(self, ar: Sequence[Node], stem: str) -> list[list[Node]]:
        """Step down, and check each partial autocorrelation before it is divided by."""
        if len(ar) > _STEP_DOWN_ORDER or len(nonzero_terms(ar)) ** 2 > limits.PROGRAM_OPERATIONS:
            raise program_too_long()
        found = []
        for predictor in step_down(ar):
            _name(predictor, f"{stem}{len(predictor)}", start=1)
            margin = (1 - predictor[-1]) * (1 + predictor[-1])
            _name([margin], f"{stem}_margin", len(predictor))
            self.program.checks.append(margin)
            found.append(predictor)
        return found

    def require_roots_outside(self, factors: Sequence[Factor[Node]], stem: str) -> None:
        for polynomial, period in factors:
            if all(value.kind in ("rational", "constant") for value in polynomial):
                continue  # the engine has decided this one exactly
            if len(polynomial) > 2:
                # Rounding in the recursion can hide a unit root, as it does in 0.2, 0.3, 0.5.
                noise = self.graph.node("epsilon") * sum(map(abs, polynomial[1:]))
                self.program.checks += [evaluate(polynomial, z) - noise for z in (1, -1)]
            self.predictors(negated(polynomial[1:]), stem if period == 1 else f"seasonal_{stem}")

    def covariances(self) -> tuple[Recurrence[Node], Node]:
        """Return the autocovariances over those of the AR part at lag 0, and sigma^2 over that."""
        ar, ma = negated(self.process.ar_polynomial[1:]), self.process.ma_polynomial
        if len(nonzero_terms(ma)) ** 2 > limits.PROGRAM_OPERATIONS:
            raise program_too_long()
        pure, error = ar_autocorrelations(self.predictors(ar, "ar"), self.graph.one)
        _name(pure.head, "ar_rho")
        head = filtered(pure, ma, max(len(ar), len(ma)), self.graph)
        _name(head, "cov")
        self.program.checks.append(head[0])
        return Recurrence(head, ar), error

    def autocorrelations(self) -> None:
        found, _ = self.covariances()
        scale = 1 / found.head[0]
        head = [self.graph.one, *(value * scale for value in found.head[1:])]
        self.recur(Recurrence(head, found.coefficients), "rho")

    def autocovariances(self, sigma2: Node) -> None:
        found, error = self.covariances()
        self.program.checks.append(sigma2)
        scale = sigma2 / error
        self.recur(Recurrence([value * scale for value in found.head], found.coefficients), "gamma")

    def partial_autocorrelations(self) -> None:
        graph, program = self.graph, self.program
        if not self.process.ma_factors:
            predictors = self.predictors(negated(self.process.ar_polynomial[1:]), "ar")
            partials = [graph.one, *(predictor[-1] for predictor in reversed(predictors))]
            self.recur(Recurrence(partials, []), "pacf")
            return
        found, error = self.covariances()
        # The recursion takes gamma(0) down to sigma^2 by subtracting: give up if nothing is left.
        program.checks.append(error - _PACF_MARGIN * graph.node("epsilon") * found.head[0])
        size = len(found.head)
        first = error_numerators(found, size)
        forward, backward = (
            [graph.node("state", payload=f"{side}_{i}") for i in range(size)]
            for side in ("forward", "backward")
        )
        partial = forward[0] / backward[0]
        partial.name = "partial"
        updated = schur_step(forward, backward, partial, size)
        program.head, program.step = [[graph.one]], [partial]
        for leaves, starts, updates in zip((forward, backward), first, updated, strict=True):
            program.state.update(zip(leaves, zip(starts, updates, strict=True), strict=True))

    def recur(self, recurrence: Recurrence[Node], stem: str) -> None:
        _name(recurrence.head, stem)
        self.program.head = [[value] for value in recurrence.head]
        # The latest lag comes last, so that the processor need not wait for it to start.
        terms = reversed(nonzero_terms(recurrence.coefficients, start=1))
        products = (c * self.graph.node("history", payload=(0, lag)) for lag, c in terms)
        self.program.step = [sum(products, self.graph.zero)]


def _differentiate(graph: Graph, program: Program) -> None:
    """Add a channel for each input, by the chain rule applied to every operation in turn."""
    directions = range(len(program.inputs))
    tangents: dict[Node, dict[int, Node]] = {}
    nodes = reachable([*program.state, *program.roots()[len(program.checks) :]])
    for node in nodes:
        found: dict[int, Node] = {}
        if node.kind == "input":
            found = {node.payload: graph.one}
        elif node.kind == "history":
            found = {j: graph.node("history", payload=(j + 1, node.payload[1])) for j in directions}
        elif node.kind == "state":
            found = {j: graph.node("state", payload=f"{node.payload}_d{j}") for j in directions}
        elif node.arguments:
            for argument, slope in zip(node.arguments, graph.derivatives(node), strict=True):
                for j, tangent in tangents[argument].items():
                    found[j] = found.get(j, graph.zero) + slope * tangent
        tangents[node] = found

    def gradient(node: Node) -> list[Node]:
        return [tangents[node].get(j, graph.zero) for j in directions]

    for row in (*program.head, program.step):
        row += gradient(row[0])
    for leaf, (start, update) in list(program.state.items()):
        pairs = zip(gradient(start), gradient(update), strict=True)
        program.state.update(zip(gradient(leaf), pairs, strict=True))
