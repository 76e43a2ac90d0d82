"""XCSP3's global constraints, as they are stated. Each is a function, and a line in `GLOBALS`."""

import re
from collections.abc import Callable, Iterator

from solver._errors import InputError, UnsupportedError
from solver._formats.xcsp3_parts import Parts, flag, interval, start_index
from solver._model import constraints, limits
from solver._model.bounds import possible_values
from solver._model.constraints import Condition, Constraint
from solver._model.expressions import Expression, integer

_ORDERS = {"lt": "lt", "le": "le", "ge": "ge", "gt": "gt"} | {
    "strictlyIncreasing": "lt",
    "increasing": "le",
    "decreasing": "ge",
    "strictlyDecreasing": "gt",
}
_TRANSITION = re.compile(r"\(\s*([^\s(),]+)\s*,\s*([^\s(),]+)\s*,\s*([^\s(),]+)\s*\)")


def order(parts: Parts) -> str:
    word = parts.element.attributes.get("case") or parts.text(parts.element.child("operator"))
    if word not in _ORDERS:
        raise InputError(f"<{parts.element.tag}> has the operator {word[:20]!r}; expected lt, le, ge or gt")
    return _ORDERS[word]


def different_lists(parts: Parts) -> Constraint:
    parts.element.only("list", "except")
    lists = _equally_long(parts)
    excepted = [parts.constants(row, "except") for row in parts.rows("except")] if parts.element.find("except") else []
    if excepted and len(excepted[0]) != len(lists[0]):
        raise InputError(f"<except> must list tuples of {len(lists[0])} values")
    return constraints.DifferentLists(lists, excepted)


def _equally_long(parts: Parts) -> list[list[Expression]]:
    lists = parts.lists()
    if len(lists) < 2 or len({len(terms) for terms in lists}) > 1 or not lists[0]:
        raise InputError(f"<{parts.element.tag}> needs two or more lists of one length")
    return lists


def _sum(parts: Parts) -> Iterator[Constraint]:
    parts.element.only("list", "coeffs", "condition")
    terms = parts.terms("list")
    coefficients = parts.terms("coeffs", len(terms)) if parts.element.find("coeffs") else [1] * len(terms)
    yield constraints.Sum(terms, coefficients, parts.condition())


def _count(parts: Parts) -> Iterator[Constraint]:
    parts.element.only("list", "values", "condition")
    yield constraints.Count(parts.terms("list"), parts.terms("values"), parts.condition())


def _n_values(parts: Parts) -> Iterator[Constraint]:
    parts.element.only("list", "except", "condition")
    yield constraints.NValues(parts.listed(), parts.condition(), parts.excepted())


def _cardinality(parts: Parts) -> Iterator[Constraint]:
    parts.element.only("list", "values", "occurs")
    values = parts.terms("values")
    occurs: list[Expression | range] = []
    for item in parts.written(parts.text(parts.element.child("occurs"))):
        if isinstance(item, str) and ".." in item:
            bounds, _, times = item.partition("x")
            limits.VARIABLES.check(len(occurs) + integer(times or "1"))
            occurs += [interval(bounds)] * integer(times or "1")
        else:
            occurs += parts.variables.resolve([item])
    if len(occurs) != len(values):
        raise InputError(f"<cardinality> needs {len(values)} in <occurs>, and has {len(occurs)}")
    yield constraints.Cardinality(parts.listed(), values, occurs, flag(parts.element.child("values"), "closed"))


def _extremum(parts: Parts) -> Iterator[Constraint]:
    parts.element.only("list", "condition")
    yield constraints.Extremum(parts.listed(), parts.element.tag == "maximum", parts.condition())


def _element(parts: Parts) -> Iterator[Constraint]:
    element = parts.element
    matrix, index, value = element.find("matrix"), element.find("index"), element.find("value")
    element.only("matrix" if matrix else "list", "index", "value" if value else "condition")
    condition = Condition("eq", parts.terms("value", 1)[0]) if value else parts.condition()
    if index and index.attributes.get("rank", "any").strip() != "any":
        raise UnsupportedError(f'<element> with rank="{index.attribute("rank")}" is not supported')
    if matrix:
        rows = parts.rows("matrix")
        starts = start_index(matrix, "startRowIndex"), start_index(matrix, "startColIndex")
        cells = [cell for row in rows for cell in row]
        yield constraints.Element(cells, parts.terms("index", 2), starts, (len(rows), len(rows[0])), condition)
    elif index:
        terms, start = parts.listed(), start_index(element.child("list"))
        yield constraints.Element(terms, parts.terms("index", 1), (start,), (len(terms),), condition)
    elif condition.operator == "eq" and not isinstance(condition.operand, range | frozenset):
        yield constraints.Count(parts.listed(), [condition.operand], Condition("ge", 1))
    else:
        terms = parts.listed()
        yield constraints.Sum([condition.on(term) for term in terms], [1] * len(terms), Condition("ge", 1))


def _lex(parts: Parts) -> Iterator[Constraint]:
    if parts.element.find("matrix"):
        parts.element.only("matrix", "operator")
        rows = parts.rows("matrix")
        yield constraints.Lex(rows, order(parts))
        yield constraints.Lex(list(zip(*rows, strict=True)), order(parts))
    else:
        parts.element.only("list", "operator")
        yield constraints.Lex(_equally_long(parts), order(parts))


def _channel(parts: Parts) -> Iterator[Constraint]:
    parts.element.only("list", "value")
    if parts.element.find("value"):
        yield constraints.ChannelValue(parts.listed(), parts.terms("value", 1)[0], start_index(parts.list_element()))
        return
    lists = parts.element.children or [parts.element]
    first, second = parts.terms_of(lists[0]), parts.terms_of(lists[-1])
    if len(lists) > 2 or not 0 < len(first) <= len(second):
        raise InputError("<channel> needs one list, or two of which the first is not the longer")
    yield constraints.Channel(first, second, (start_index(lists[0]), start_index(lists[-1])))


def _clause(parts: Parts) -> Iterator[Constraint]:
    parts.element.only("list")
    true: list[Expression] = []
    false: list[Expression] = []
    for literal in parts.listed():
        if isinstance(literal, tuple) and literal[0] == "not":
            false.append(literal[1])
        else:
            true.append(literal)
    yield constraints.Clause(true, false)


def _transitions(parts: Parts) -> list[tuple[str, int, str]]:
    text = parts.text(parts.element.child("transitions"))
    if re.search(r"[{}≠≤≥﹤﹥∁*]|\.\.", text):
        raise UnsupportedError("transitions that hold stars, sets, ranges or comparisons are not supported")
    if _TRANSITION.sub("", text).strip():
        raise InputError("<transitions> must list triples such as (a,0,b)")
    symbols = parts.draft.symbols
    return [(a, symbols[word] if word in symbols else integer(word), b) for a, word, b in _TRANSITION.findall(text)]


def _regular(parts: Parts) -> Iterator[Constraint]:
    parts.element.only("list", "transitions", "start", "final")
    starts, finals = (parts.text(parts.element.child(tag)).split() for tag in ("start", "final"))
    if len(starts) != 1:
        raise InputError(f"<regular> needs one state in <start>, and has {len(starts)}")
    yield constraints.Regular(parts.listed(), parts.once("transitions", _transitions), starts[0], frozenset(finals))


def _mdd(parts: Parts) -> Iterator[Constraint]:
    parts.element.only("list", "transitions")
    transitions = parts.once("transitions", _transitions)
    sources, targets = {a for a, _, _ in transitions}, {b for _, _, b in transitions}
    if len(roots := sources - targets) != 1:
        raise InputError(f"<mdd> needs one root, and has {len(roots)}")
    if len(terminals := targets - sources) != 1:
        raise InputError(f"<mdd> needs one terminal node, and has {len(terminals)}")
    yield constraints.Regular(parts.listed(), transitions, roots.pop(), frozenset(terminals))


def _no_overlap(parts: Parts) -> Iterator[Constraint]:
    parts.element.only("origins", "lengths")
    boxes = any(child.text.lstrip().startswith("(") for child in parts.element.children)
    origins, lengths = (
        parts.rows(tag) if boxes else [[term] for term in parts.terms(tag)] for tag in ("origins", "lengths")
    )
    if list(map(len, origins)) != list(map(len, lengths)):
        raise InputError("<noOverlap> needs a length for each origin")
    yield constraints.NoOverlap(origins, lengths, flag(parts.element, "zeroIgnored", default=True))


def _precedence(parts: Parts) -> Iterator[Constraint]:
    parts.element.only("list", "values")
    terms = parts.listed()
    covered = flag(parts.element, "covered")
    if values := parts.element.find("values"):
        yield constraints.Precedence(terms, parts.integers("values"), flag(values, "covered", default=covered))
    else:
        yield constraints.Precedence(terms, possible_values(terms, parts.draft.domain_of, "precedence"), covered)


def _cumulative(parts: Parts) -> Iterator[Constraint]:
    parts.element.only("origins", "lengths", "ends", "heights", "condition")
    origins = parts.terms("origins")
    lengths = parts.terms("lengths", len(origins))
    if parts.element.find("ends"):
        for origin, length, end in zip(origins, lengths, parts.terms("ends", len(origins)), strict=True):
            yield constraints.Intension(("eq", ("add", origin, length), end))
    yield constraints.Cumulative(origins, lengths, parts.terms("heights", len(origins)), parts.condition())


def _circuit(parts: Parts) -> Iterator[Constraint]:
    parts.element.only("list", "size")
    size = parts.terms("size", 1)[0] if parts.element.find("size") else None
    yield constraints.Circuit(parts.listed(), start_index(parts.list_element()), size)


def _knapsack(parts: Parts) -> Iterator[Constraint]:
    parts.element.only("list", "weights", "profits", "limit", "condition")
    terms = parts.listed()
    conditions = [Condition("le", parts.terms("limit", 1)[0])] if parts.element.find("limit") else []
    conditions += [parts.condition(child) for child in parts.element.children if child.tag == "condition"]
    if len(conditions) != 2:
        raise InputError("<knapsack> needs a <condition> on the weights, and then one on the profits")
    for tag, condition in zip(("weights", "profits"), conditions, strict=True):
        yield constraints.Sum(terms, parts.terms(tag, len(terms)), condition)


def _bin_packing(parts: Parts) -> Iterator[Constraint]:
    form = next((tag for tag in ("limits", "loads", "conditions") if parts.element.find(tag)), "condition")
    parts.element.only("list", "sizes", form)
    items = parts.listed()
    sizes = parts.integers("sizes", len(items))
    if start_index(parts.list_element()):
        raise UnsupportedError("<binPacking> with a startIndex on its <list> is not supported")
    if form == "condition":
        yield constraints.BinPacking(items, sizes, parts.condition())
    elif form == "conditions":
        conditions, start = parts.conditions(), start_index(parts.element.child(form))
        for item in items:
            yield constraints.Intension(Condition("in", range(start, start + len(conditions))).on(item))
        for chosen, condition in enumerate(conditions, start):
            yield constraints.Sum([("eq", item, chosen) for item in items], sizes, condition)
    else:
        yield constraints.BinLoads(items, sizes, "le" if form == "limits" else "eq", parts.terms(form))


GLOBALS: dict[str, Callable[[Parts], Iterator[Constraint]]] = {
    "sum": _sum,
    "count": _count,
    "nValues": _n_values,
    "cardinality": _cardinality,
    "minimum": _extremum,
    "maximum": _extremum,
    "element": _element,
    "lex": _lex,
    "channel": _channel,
    "clause": _clause,
    "regular": _regular,
    "mdd": _mdd,
    "noOverlap": _no_overlap,
    "precedence": _precedence,
    "cumulative": _cumulative,
    "circuit": _circuit,
    "knapsack": _knapsack,
    "binPacking": _bin_packing,
}
