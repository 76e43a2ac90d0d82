"""The constraints on at most two variables, with a group for each rule."""

from solver._model import expressions
from solver._model.binaries import NOBODY
from solver._model.domain import Domain
from solver._model.rules import Formula, Ranges, Table
from solver._writer import tables
from solver._writer.sheet import PlainlyFalseError, Sheet, spelled_domain


def write(sheet: Sheet) -> None:
    model = sheet.model
    for x, y, number in model.binaries.tolist():
        rule = model.rules[number]
        if isinstance(rule, Formula):
            _formula(sheet, rule, x, y)
        elif isinstance(rule, Table):
            tables.write(sheet, [sheet.names[x], sheet.names[y]], rule.pairs, supports=rule.supports)
        else:
            _ranges(sheet, rule, x)


def _formula(sheet: Sheet, rule: Formula, x: int, y: int) -> None:
    used = sheet.cache.get(rule) or sheet.cache.setdefault(rule, set(expressions.names(rule.expression)))
    if x == y or len(used) < 2:
        names = {} if x == NOBODY else {"x": sheet.model.names[x], "y": sheet.model.names[y]}
        sheet.require(expressions.substitute(rule.expression, names.__getitem__))
        return
    if ("template", rule) not in sheet.cache:
        sheet.cache["template", rule] = f"<intension> {sheet.template(rule.expression)} </intension>"
    sheet.add_to_group(sheet.cache["template", rule], [sheet.names[x], sheet.names[y]])


def _ranges(sheet: Sheet, rule: Ranges, x: int) -> None:
    listed = Domain(rule.intervals)
    if listed.size:
        tag = "supports" if rule.supports else "conflicts"
        sheet.add("extension", list=sheet.variable(sheet.model.names[x]), **{tag: spelled_domain(listed)})
    elif rule.supports:
        raise PlainlyFalseError
