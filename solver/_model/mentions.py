"""The variables that a constraint mentions."""

from collections.abc import Iterable, Iterator

from solver._model import expressions
from solver._model.constraints import AllDifferent, Condition, Constraint, NoOverlap
from solver._model.domain import Domain

_TERMS = frozenset({"terms", "coefficients", "values", "occurs", "indices", "first", "second", "true", "false"})
_TERM = frozenset({"expression", "value", "size"})
_BY_DIMENSION = frozenset({"origins", "lengths", "heights"})


def names_in(constraint: Constraint) -> Iterator[str]:
    for term in terms_in(constraint):
        yield from expressions.names(term)


def terms_in(constraint: Constraint) -> Iterator[expressions.Expression]:
    """Its terms, other than integers."""
    for field, content in vars(constraint).items():
        if isinstance(content, Condition):
            yield from _terms([content.operand])
        elif field in _TERM:
            yield from _terms([content])
        elif field == "lists" or (field in _BY_DIMENSION and isinstance(constraint, NoOverlap)):
            for terms in content:
                yield from _terms(terms)
        elif isinstance(content, Domain):
            continue
        elif (
            field in _TERMS or field in _BY_DIMENSION or (field == "excepted" and isinstance(constraint, AllDifferent))
        ):
            yield from _terms(content)


def _terms(parts: Iterable[object]) -> Iterator[expressions.Expression]:
    if isinstance(parts, list) and set(map(type, parts)) == {int}:  # which spares a long list of integers the loop
        return iter(())
    return (part for part in parts if isinstance(part, str | tuple))
