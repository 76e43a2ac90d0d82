"""Each kind of constraint as CP-SAT's own where it has one, and otherwise as expressions."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from itertools import combinations, pairwise
from typing import Any

from harness._peers.cpsat import scheduling, sequences
from harness._peers.cpsat.terms import Terms
from solver._model import constraints as kinds
from solver._model import limits
from solver._model.bounds import risky_terms
from solver._model.constraints import Condition, Constraint
from solver._model.domain import Domain
from solver._model.expressions import Expression
from solver._model.rules import STAR


def add(terms: Terms, c: Constraint) -> None:
    for term in risky_terms(c, terms.domain):
        terms.linear(term)
    _KINDS[type(c)](terms, c)


def distinct_values(terms: Terms, listed: Sequence[Expression], excepted: Sequence[int]) -> Expression:
    """How many there are, by a test for each value or else for each pair of terms, whichever are fewer."""
    domains = list(map(terms.domain, listed))
    limits.SCOPES.check(min(values := sum(domain.size for domain in domains), len(listed) ** 2))
    if values > len(listed) ** 2:
        firsts: Iterable[Expression] = (("notin", x, ("set", *excepted, *listed[:i])) for i, x in enumerate(listed))
        return "add", 0, *firsts
    takers: dict[int, list[Expression]] = defaultdict(list)
    for term, domain in zip(listed, domains, strict=True):
        for value in domain:
            takers[value].append(("eq", term, value))
    taken: list[Expression] = [("or", *tests) for value, tests in takers.items() if value not in excepted]
    return "add", 0, *taken


def _require_all(terms: Terms, expressions: Iterable[Expression]) -> None:
    for expression in expressions:
        terms.require(expression)


def _extension(terms: Terms, c: kinds.Extension) -> None:
    rows = c.tuples.tolist()
    if rows and STAR not in c.tuples:
        add = terms.cp.add_allowed_assignments if c.supports else terms.cp.add_forbidden_assignments
        add([terms.variable(term) for term in c.terms], rows)
        return
    # CP-SAT's tables have no stars.
    matches = [[terms.literal(("eq", x, a)) for x, a in zip(c.terms, row, strict=True) if a != STAR] for row in rows]
    if not c.supports:
        for literals in matches:
            terms.cp.add_bool_or([~literal for literal in literals])
        return
    chosen = [terms.cp.new_bool_var("") for _ in rows]
    terms.cp.add_bool_or(chosen)
    for is_chosen, literals in zip(chosen, matches, strict=True):
        terms.cp.add_bool_and(literals).only_enforce_if(is_chosen)


def _all_different(terms: Terms, c: kinds.AllDifferent) -> None:
    if c.excepted:
        _require_all(terms, c.pairs())
    else:
        terms.cp.add_all_different([terms.variable(term) for term in c.terms])


def _different_lists(terms: Terms, c: kinds.DifferentLists) -> None:
    def equal(xs: Sequence[Expression], ys: Sequence[Expression]) -> Expression:
        return ("and", *(("eq", x, y) for x, y in zip(xs, ys, strict=True)))

    for xs, ys in combinations(c.lists, 2):
        terms.require(("or", ("not", equal(xs, ys)), *(equal(xs, row) for row in c.excepted)))


def _all_equal(terms: Terms, c: kinds.AllEqual) -> None:
    if c.excepted:
        terms.require(("le", distinct_values(terms, c.terms, c.excepted), 1))
    else:
        _require_all(terms, (("eq", *pair) for pair in pairwise(c.terms)))


def _sum(terms: Terms, c: kinds.Sum) -> None:
    terms.require(c.condition.on(("add", 0, *(("mul", *pair) for pair in zip(c.coefficients, c.terms, strict=True)))))


def _count(terms: Terms, c: kinds.Count) -> None:
    tests = (("eq", x, *c.values) if len(c.values) == 1 else ("in", x, ("set", *c.values)) for x in c.terms)
    terms.require(c.condition.on(("add", 0, *tests)))


def _cardinality(terms: Terms, c: kinds.Cardinality) -> None:
    for value, times in zip(c.values, c.occurs, strict=True):
        _count(terms, kinds.Count(c.terms, [value], Condition("in" if isinstance(times, range) else "eq", times)))
    _require_all(terms, (("in", x, ("set", *c.values)) for x in c.terms if c.closed))


def _extremum(terms: Terms, c: kinds.Extremum) -> None:
    terms.require(c.condition.on(("max" if c.is_maximum else "min", *c.terms)) if c.terms else 0)


def _element(terms: Terms, c: kinds.Element) -> None:
    place: Expression = 0
    for index, start, length in zip(c.indices, c.starts, c.lengths, strict=True):
        terms.require(Condition("in", range(start, start + length)).on(index))
        place = ("add", ("mul", place, length), index, -start)
    if not c.terms:
        return
    if c.condition.operator == "eq" and not isinstance(c.condition.operand, range | frozenset):
        entry = c.condition.operand
    else:
        terms.require(c.condition.on(entry := terms.declare(Domain.union(map(terms.domain, c.terms)))))
    terms.cp.add_element(terms.variable(place), list(map(terms.variable, c.terms)), terms.variable(entry))


def _channel_value(terms: Terms, c: kinds.ChannelValue) -> None:
    terms.require(Condition("in", range(c.start, c.start + len(c.terms))).on(c.value))
    _require_all(terms, (("iff", ("eq", x, 1), ("eq", c.value, i)) for i, x in enumerate(c.terms, c.start)))


def _load(c: kinds.BinPacking | kinds.BinLoads, chosen: Expression) -> Expression:
    return ("add", *(("mul", size, ("eq", x, chosen)) for x, size in zip(c.terms, c.sizes, strict=True)))


def _bin_packing(terms: Terms, c: kinds.BinPacking) -> None:
    bins = Domain.union(map(terms.domain, c.terms))
    asked = bins if c.is_a_limit and bins.size <= 2 * len(c.terms) else c.terms
    _require_all(terms, (c.condition.on(_load(c, chosen)) for chosen in asked))


def _bin_loads(terms: Terms, c: kinds.BinLoads) -> None:
    _require_all(terms, map(Condition("in", range(len(c.values))).on, c.terms))
    _require_all(terms, ((c.operator, _load(c, chosen), value) for chosen, value in enumerate(c.values)))


_KINDS: dict[type[Constraint], Callable[[Terms, Any], None]] = {
    kinds.Intension: lambda terms, c: terms.require(c.expression),
    kinds.Extension: _extension,
    kinds.AllDifferent: _all_different,
    kinds.DifferentLists: _different_lists,
    kinds.AllEqual: _all_equal,
    kinds.Ordered: lambda terms, c: _require_all(terms, c.steps()),
    kinds.Sum: _sum,
    kinds.Count: _count,
    kinds.NValues: lambda terms, c: terms.require(c.condition.on(distinct_values(terms, c.terms, c.excepted))),
    kinds.Cardinality: _cardinality,
    kinds.Extremum: _extremum,
    kinds.Element: _element,
    kinds.Lex: sequences.lex,
    kinds.Channel: sequences.channel,
    kinds.ChannelValue: _channel_value,
    kinds.Clause: lambda terms, c: terms.require(("or", *c.true, *(("not", term) for term in c.false))),
    kinds.Regular: sequences.regular,
    kinds.NoOverlap: scheduling.no_overlap,
    kinds.Precedence: sequences.precedence,
    kinds.Cumulative: scheduling.cumulative,
    kinds.BinPacking: _bin_packing,
    kinds.BinLoads: _bin_loads,
    kinds.Circuit: sequences.circuit,
}
