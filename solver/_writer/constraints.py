"""The other constraints, and the objective. Each kind is a function, and a line in `_KINDS`."""

from collections.abc import Callable, Iterable
from typing import Any

from solver._model import constraints as kinds
from solver._model.bounds import bounds, risky_terms
from solver._model.constraints import Condition, Constraint, Terms
from solver._model.domain import Domain
from solver._model.expressions import Expression
from solver._model.model import Objective
from solver._writer.sheet import Sheet
from solver._writer.spelling import joined
from solver._writer.tables import PlainlyFalseError


def write(sheet: Sheet, c: Constraint) -> None:
    for term in risky_terms(c, sheet.model.domain_of):
        sheet.variable(term)
    _KINDS[type(c)](sheet, c)


def objective(sheet: Sheet, goal: Objective) -> str:
    tag = "maximize" if goal.is_maximised else "minimize"
    if goal.kind == "expression":
        return f"<{tag}> {sheet.views(goal.weighted())} </{tag}>"
    if goal.kind == "sum" and all(isinstance(weight, int) for weight in goal.coefficients):
        body = f"<list> {sheet.views(goal.terms)} </list> <coeffs> {joined(goal.coefficients)} </coeffs>"
    else:
        body = sheet.views(goal.weighted())
    return f'<{tag} type="{goal.kind}"> {body} </{tag}>'


def _tuples(rows: Iterable[str]) -> str:
    return "".join(f"({row.replace(' ', ',')})" for row in rows)


def _lists(sheet: Sheet, lists: Iterable[Terms]) -> str:
    return joined(f"<list> {sheet.variables(terms)} </list>" for terms in lists)


def _require_all(sheet: Sheet, expressions: Iterable[Expression]) -> None:
    for expression in expressions:
        sheet.require(expression)


def _extension(sheet: Sheet, c: kinds.Extension) -> None:
    sheet.table(sheet.variables(c.terms).split(), c.tuples, supports=c.supports)


def _all_different(sheet: Sheet, c: kinds.AllDifferent) -> None:
    if len(c.terms) < 2 or not all(isinstance(value, int) for value in c.excepted):
        _require_all(sheet, c.pairs())
    elif c.excepted:
        sheet.add(c.tag, list=sheet.variables(c.terms), **{"except": joined(c.excepted)})
    elif len(set(c.terms)) < len(c.terms):
        raise PlainlyFalseError
    elif constants := [term for term in c.terms if isinstance(term, int)]:
        others = [term for term in c.terms if not isinstance(term, int)]
        _require_all(sheet, (("ne", term, constant) for term in others for constant in constants))
        _all_different(sheet, kinds.AllDifferent(others))
    else:
        sheet.add(c.tag, sheet.views(c.terms))


def _different_lists(sheet: Sheet, c: kinds.DifferentLists) -> None:
    sheet.add(c.tag, _lists(sheet, c.lists), **{"except": _tuples(map(joined, c.excepted))})


def _all_equal(sheet: Sheet, c: kinds.AllEqual) -> None:
    if len(c.terms) > 1 and c.excepted:
        sheet.add(c.tag, list=sheet.variables(c.terms), **{"except": joined(c.excepted)})
    elif len(c.terms) > 1:
        sheet.add(c.tag, sheet.views(c.terms))


def _ordered(sheet: Sheet, c: kinds.Ordered) -> None:
    if c.lengths:
        lengths = sheet.uniform(c.lengths) if any(length != 0 for length in c.lengths) else ""
        sheet.add(c.tag, list=sheet.variables(c.terms), lengths=lengths, operator=c.operator)


def _sum(sheet: Sheet, c: kinds.Sum) -> None:
    if not c.terms:
        sheet.require(c.condition.on(0))
        return
    coefficients = sheet.uniform(c.coefficients) if any(weight != 1 for weight in c.coefficients) else ""
    terms = sheet.views(c.terms) if all(isinstance(a, int) for a in c.coefficients) else sheet.variables(c.terms)
    conditions = [c.condition]
    if c.condition.operator == "in" and isinstance(span := c.condition.operand, range):  # which not every solver takes
        conditions = [Condition("ge", span.start), Condition("le", span.stop - 1)]
    for condition in conditions:
        sheet.add(c.tag, list=terms, coeffs=coefficients, condition=sheet.condition(condition))


def _count(sheet: Sheet, c: kinds.Count) -> None:
    if c.terms and c.values and c.condition.operator in ("ne", "notin"):  # which ACE does not take
        sheet.require(c.condition.on(total := sheet.further(0, len(c.terms))))
        _count(sheet, kinds.Count(c.terms, c.values, Condition("eq", total)))
    elif c.terms and c.values:
        sheet.add(
            c.tag, list=sheet.views(c.terms), values=sheet.uniform(c.values), condition=sheet.condition(c.condition)
        )
    else:
        sheet.require(c.condition.on(0))


def _n_values(sheet: Sheet, c: kinds.NValues) -> None:
    if not c.terms:
        sheet.require(c.condition.on(0))
        return
    terms = sheet.variables(c.terms) if c.excepted else sheet.views(c.terms)
    sheet.add(c.tag, list=terms, **{"except": joined(c.excepted)}, condition=sheet.condition(c.condition))


def _cardinality(sheet: Sheet, c: kinds.Cardinality) -> None:
    spans = [
        times if isinstance(times, range) else range(times, times + 1)
        for times in c.occurs
        if isinstance(times, range | int)
    ]
    counted = [times for times in c.occurs if not isinstance(times, range)]
    if not (c.terms and c.values) or len(c.occurs) not in (len(spans), len(counted)):
        for value, times in zip(c.values, c.occurs, strict=True):
            _count(sheet, kinds.Count(c.terms, [value], Condition("in" if isinstance(times, range) else "eq", times)))
        if c.closed:
            _count(sheet, kinds.Count(c.terms, c.values, Condition("eq", len(c.terms))))
        return
    occurs = (
        sheet.uniform(counted) if len(counted) == len(c.occurs) else joined(f"{s.start}..{s.stop - 1}" for s in spans)
    )
    values = f"""<values{' closed="true"' * c.closed}> {sheet.uniform(c.values)} </values>"""
    sheet.add(c.tag, f"<list> {sheet.variables(c.terms)} </list> {values}", occurs=occurs)


def _extremum(sheet: Sheet, c: kinds.Extremum) -> None:
    if not c.terms:
        raise PlainlyFalseError
    sheet.add(c.tag, list=sheet.views(c.terms), condition=sheet.condition(c.condition))


def _element(sheet: Sheet, c: kinds.Element) -> None:
    if not c.terms:
        raise PlainlyFalseError
    entries, width = sheet.uniform(c.terms).split(), c.lengths[-1]
    rows = _tuples(joined(entries[at : at + width]) for at in range(0, len(entries), width))
    parts = {"list": joined(entries)} if len(c.indices) == 1 else {"matrix": rows}
    parts["index"] = sheet.variables(list(map(sheet.index, c.indices, c.starts, c.lengths)))
    if c.condition.operator == "eq" and not isinstance(c.condition.operand, range | frozenset):
        sheet.add(c.tag, **parts, value=sheet.uniform([c.condition.operand]))
    else:
        sheet.add(c.tag, **parts, condition=sheet.condition(c.condition))


def _lex(sheet: Sheet, c: kinds.Lex) -> None:
    if c.lists[1:] and c.lists[0]:
        sheet.add(c.tag, _lists(sheet, c.lists), operator=c.operator)
    elif c.lists[1:] and c.operator in ("lt", "gt"):
        raise PlainlyFalseError


def _channel(sheet: Sheet, c: kinds.Channel) -> None:
    first = [sheet.index(term, c.starts[1], len(c.second)) for term in c.first]
    if len(c.first) == len(c.second):
        second = [sheet.index(term, c.starts[0], len(c.first)) for term in c.second]
    else:  # the terms that nothing points to are free
        second = [("sub", term, c.starts[0]) if c.starts[0] else term for term in c.second]
    sheet.add(c.tag, _lists(sheet, [first] if first == second else [first, second]))


def _channel_value(sheet: Sheet, c: kinds.ChannelValue) -> None:
    sheet.add(c.tag, list=sheet.variables(c.terms), value=sheet.variable(sheet.index(c.value, c.start, len(c.terms))))


def _clause(sheet: Sheet, c: kinds.Clause) -> None:
    """As an expression, since XCSP3-core has no <clause>."""
    true = (("ne", term, 0) for term in c.true)
    sheet.require(("or", *true, *(("eq", term, 0) for term in c.false)) if c.true or c.false else 0)


def _regular(sheet: Sheet, c: kinds.Regular) -> None:
    states = {state for source, _, target in c.transitions for state in (source, target)}
    if c.start not in states or states.isdisjoint(c.finals):
        raise PlainlyFalseError
    numbers = {state: f"q{number}" for number, state in enumerate(sorted(states))}
    transitions = _tuples(f"{numbers[source]} {value} {numbers[target]}" for source, value, target in c.transitions)
    finals = joined(numbers[state] for state in sorted(states & c.finals))
    sheet.add(c.tag, list=sheet.variables(c.terms), transitions=transitions, start=numbers[c.start], final=finals)


def _no_overlap(sheet: Sheet, c: kinds.NoOverlap) -> None:
    if c.zero_ignored and any(bounds(term, sheet.domain_of)[0] <= 0 for box in c.lengths for term in box):
        _no_overlap_of_solids(sheet, c)
        return
    if len(c.origins) < 2:
        return
    width = len(c.origins[0])
    origins = sheet.variables([term for box in c.origins for term in box]).split()
    lengths = sheet.uniform([term for box in c.lengths for term in box]).split()
    boxes = ([joined(words[at : at + width]) for at in range(0, len(words), width)] for words in (origins, lengths))
    parts = dict(zip(("origins", "lengths"), map(_tuples if width > 1 else joined, boxes), strict=True))
    sheet.add(c.tag + ' zeroIgnored="false"' * (not c.zero_ignored), **parts)


def _no_overlap_of_solids(sheet: Sheet, c: kinds.NoOverlap) -> None:
    """ACE and cosoco do not ignore a box of length 0. So each box that may have one is written against every other."""
    solid = [i for i, box in enumerate(c.lengths) if all(bounds(term, sheet.domain_of)[0] > 0 for term in box)]
    _no_overlap(sheet, kinds.NoOverlap([c.origins[i] for i in solid], [c.lengths[i] for i in solid]))
    earlier = list(solid)
    for i in sorted(set(range(len(c.lengths))).difference(solid)):
        for j in earlier:
            sheet.require(c.disjoint(i, j))
        earlier.append(i)


def _precedence(sheet: Sheet, c: kinds.Precedence) -> None:
    covered = ' covered="true"' * c.covered
    if isinstance(c.values, Domain):  # which is that of the terms together
        sheet.add(c.tag + covered, list=sheet.variables(c.terms))
    elif c.values:
        sheet.add(c.tag, f"<list> {sheet.variables(c.terms)} </list> <values{covered}> {joined(c.values)} </values>")


def _cumulative(sheet: Sheet, c: kinds.Cumulative) -> None:
    """ACE fails on a repeated variable, on a task that takes nothing, and on a time before 0."""
    tasks = [task for task in zip(c.origins, c.lengths, c.heights, strict=True) if 0 not in task[1:]]
    if not tasks:
        sheet.require(c.condition.on(0))
        return
    origins, lengths, heights = sheet.unrepeated(*zip(*tasks, strict=True))
    if (earliest := min(bounds(origin, sheet.domain_of)[0] for origin in origins)) < 0:
        origins = [("add", origin, -earliest) for origin in origins]
    amounts = {"lengths": sheet.uniform(lengths), "heights": sheet.uniform(heights)}
    sheet.add(c.tag, origins=sheet.variables(origins), **amounts, condition=sheet.condition(c.condition))


def _bin_packing(sheet: Sheet, c: kinds.BinPacking) -> None:
    if not c.is_a_limit:  # solvers differ on whether empty bins count
        for load in c.by_item():
            _KINDS[kinds.Sum](sheet, load)
        return
    sheet.add(c.tag, list=sheet.variables(c.terms), sizes=joined(c.sizes), condition=sheet.condition(c.condition))


def _bin_loads(sheet: Sheet, c: kinds.BinLoads) -> None:
    if not c.values:
        raise PlainlyFalseError
    bins = {"limits" if c.operator == "le" else "loads": sheet.uniform(c.values)}
    sheet.add(c.tag, list=sheet.variables(c.terms), sizes=joined(c.sizes), **bins)


def _circuit(sheet: Sheet, c: kinds.Circuit) -> None:
    terms = sheet.variables([sheet.index(term, c.start, len(c.terms)) for term in c.terms])
    sheet.add(c.tag, list=terms, size="" if c.size is None else sheet.uniform([c.size]))


_KINDS: dict[type[Constraint], Callable[[Sheet, Any], None]] = {
    kinds.Intension: lambda sheet, c: sheet.require(c.expression),
    kinds.Extension: _extension,
    kinds.AllDifferent: _all_different,
    kinds.DifferentLists: _different_lists,
    kinds.AllEqual: _all_equal,
    kinds.Ordered: _ordered,
    kinds.Sum: _sum,
    kinds.Count: _count,
    kinds.NValues: _n_values,
    kinds.Cardinality: _cardinality,
    kinds.Extremum: _extremum,
    kinds.Element: _element,
    kinds.Lex: _lex,
    kinds.Channel: _channel,
    kinds.ChannelValue: _channel_value,
    kinds.Clause: _clause,
    kinds.Regular: _regular,
    kinds.NoOverlap: _no_overlap,
    kinds.Precedence: _precedence,
    kinds.Cumulative: _cumulative,
    kinds.BinPacking: _bin_packing,
    kinds.BinLoads: _bin_loads,
    kinds.Circuit: _circuit,
}
