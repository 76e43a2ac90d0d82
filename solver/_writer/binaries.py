"""The constraints on at most two variables."""

from solver._flatten.terms import shape_of
from solver._model import expressions
from solver._model.binaries import NOBODY
from solver._model.domain import Domain
from solver._model.rules import Formula, Ranges, Table
from solver._writer.sheet import Sheet
from solver._writer.spelling import spelled_domain
from solver._writer.tables import PlainlyFalseError


def write(sheet: Sheet) -> None:
    model = sheet.model
    shapes = {number: shape_of(rule.expression) for number, rule in enumerate(model.rules) if isinstance(rule, Formula)}
    for x, y, number in model.binaries.tolist():
        rule = model.rules[number]
        if isinstance(rule, Formula) and x != y:
            shape, roles = shapes[number]
            sheet.require_shape(shape, [model.names[x if role == "x" else y] for role in roles])
        elif isinstance(rule, Formula):
            names = {} if x == NOBODY else {"x": model.names[x], "y": model.names[y]}
            sheet.require(expressions.substitute(rule.expression, names.__getitem__))
        elif isinstance(rule, Table):
            sheet.table([sheet.names[x], sheet.names[y]], rule.pairs, supports=rule.supports)
        else:
            _ranges(sheet, rule, x)


def _ranges(sheet: Sheet, rule: Ranges, x: int) -> None:
    listed = Domain(rule.intervals)
    if listed.size:
        tag = "supports" if rule.supports else "conflicts"
        sheet.add("extension", list=sheet.variable(sheet.model.names[x]), **{tag: spelled_domain(listed)})
    elif rule.supports:
        raise PlainlyFalseError
