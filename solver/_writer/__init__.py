"""Writes a model as XCSP3-core, avoiding the forms that other solvers are known to misread.

Symbols become their numbers. Other solvers refuse an empty domain and a file without constraints, and leave out a
variable that is in none. So such a variable gets a constraint that forbids nothing, and a model that is plainly false
or empty gets a stand-in.
"""

from typing import NamedTuple

from solver._model.domain import Domain
from solver._model.model import Model
from solver._writer import binaries, constraints, tables
from solver._writer.sheet import Sheet
from solver._writer.spelling import own_names, spelled_domain

_TRIANGLE = "".join(f"<args> x{x} x{y} </args>" for x, y in ((0, 1), (0, 2), (1, 2)))


class Written(NamedTuple):
    text: str
    names: list[str]  # of the model's variables, and then of those that stand for an integer or an expression


def written(model: Model) -> Written:
    if not all(domain.size for domain in set(model.domains)):
        return _false(model)
    sheet = Sheet(model)
    try:
        binaries.write(sheet)
        for constraint in model.constraints:
            constraints.write(sheet, constraint)
        goal = constraints.objective(sheet, model.objective) if model.objective else None
    except tables.PlainlyFalseError:
        return _false(model)
    if not sheet.declared:
        sheet.declared["x0"] = Domain([(0, 1)])
    return Written(_instance(sheet.declared, sheet.lines(), goal), list(sheet.declared))


def _false(model: Model) -> Written:
    declared = dict.fromkeys(("x0", "x1", "x2"), Domain([(0, 1)]))
    return Written(_instance(declared, [f"<group> {tables.DIFFERENT} {_TRIANGLE} </group>"], None), own_names(model))


def _instance(declared: dict[str, Domain], constraints: list[str], goal: str | None) -> str:
    domains = {domain: spelled_domain(domain) for domain in set(declared.values())}
    lines = [f'<instance format="XCSP3" type="{"COP" if goal else "CSP"}">', "  <variables>"]
    lines += [f'    <var id="{name}"> {domains[domain]} </var>' for name, domain in declared.items()]
    lines += ["  </variables>", "  <constraints>", *(f"    {line}" for line in constraints), "  </constraints>"]
    return "\n".join([*lines, *[f"  <objectives> {goal} </objectives>"] * bool(goal), "</instance>", ""])
