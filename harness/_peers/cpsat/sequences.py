"""Constraints in which a term's place in its list matters."""

from itertools import islice, pairwise

from harness._peers.cpsat.terms import Terms
from solver._model.constraints import Channel, Circuit, Condition, Lex, Precedence, Regular
from solver._model.domain import Domain
from solver._model.expressions import Expression

_BOOLEAN = Domain([(0, 1)])


def _named(terms: Terms, test: Expression) -> str:
    """A variable for its truth, so that a chain of tests does not nest."""
    terms.require(("eq", name := terms.declare(_BOOLEAN), test))
    return name


def lex(terms: Terms, c: Lex) -> None:
    for xs, ys in pairwise(c.lists if c.operator in ("lt", "le") else c.lists[::-1]):
        tied: Expression = 1
        for x, y in zip(xs, ys, strict=True):
            terms.require(("or", ("not", tied), ("le", x, y)))
            tied = _named(terms, ("and", tied, ("eq", x, y)))
        if c.operator in ("lt", "gt"):
            terms.require(("not", tied))


def precedence(terms: Terms, c: Precedence) -> None:
    """Only so many values can occur as there are terms."""
    count = c.values.size if isinstance(c.values, Domain) else len(c.values)
    values = list(islice(c.values, len(c.terms) + 1 if isinstance(c.values, Domain) else count))
    if count > len(values):
        for x in c.terms:
            terms.require(("lt", x, values[-1]))
    for earlier, later in pairwise(values):
        seen: Expression = 0
        for x in c.terms:
            terms.require(("or", seen, ("ne", x, later)))
            seen = _named(terms, ("or", seen, ("eq", x, earlier)))
    for value in values if c.covered else ():
        terms.require(("in", value, ("set", *c.terms)))


def regular(terms: Terms, c: Regular) -> None:
    states = {c.start, *c.finals, *(state for source, _, target in c.transitions for state in (source, target))}
    number = {state: place for place, state in enumerate(sorted(states))}
    steps = sorted({(number[source], value, number[target]) for source, value, target in c.transitions})
    finals, word = sorted(number[state] for state in c.finals), list(map(terms.variable, c.terms))
    if not steps or not finals:
        terms.require(0)
    elif len({step[:2] for step in steps}) == len(steps):
        terms.cp.add_automaton(word, number[c.start], finals, steps)
    else:  # CP-SAT's automata are deterministic
        path = [number[c.start], *(terms.fresh(0, len(states) - 1) for _ in word)]
        for before, letter, after in zip(path, word, path[1:], strict=False):
            terms.cp.add_allowed_assignments([before, letter, after], steps)
        terms.cp.add_allowed_assignments(path[-1:], [[state] for state in finals])


def channel(terms: Terms, c: Channel) -> None:
    first = [terms.variable(("sub", x, c.starts[1]) if c.starts[1] else x) for x in c.first]
    second = [terms.variable(("sub", x, c.starts[0]) if c.starts[0] else x) for x in c.second]
    is_plain = all(isinstance(x, str) for x in (*c.first, *c.second)) and c.starts == (0, 0)
    if is_plain and len(first) == len(second):
        terms.cp.add_inverse(first, second)
        return
    for i, (x, place) in enumerate(zip(c.first, first, strict=True)):
        terms.require(Condition("in", range(c.starts[1], c.starts[1] + len(second))).on(x))
        terms.cp.add_element(place if not isinstance(place, int) else terms.fresh(place, place), second, i)


def circuit(terms: Terms, c: Circuit) -> None:
    nodes = range(c.start, c.start + len(c.terms))
    arcs = []
    for i, x in zip(nodes, c.terms, strict=True):
        terms.require(Condition("in", nodes).on(x))
        possible = terms.domain(x)
        arcs += [(i - c.start, j - c.start, terms.literal(("eq", x, j))) for j in nodes if j == i or j in possible]
    terms.cp.add_circuit(arcs)
    size: Expression = ("add", *(("ne", x, i) for i, x in zip(nodes, c.terms, strict=True)))
    terms.require(("gt", size, 0))
    if c.size is not None:
        terms.require(("eq", size, c.size))
