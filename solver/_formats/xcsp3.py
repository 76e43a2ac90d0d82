"""The structure of an XCSP3 instance: blocks and groups around the constraints, and the objective."""

from solver._errors import InputError, UnsupportedError
from solver._formats import xcsp3_slides
from solver._formats.repeats import Repeats
from solver._formats.source import Source
from solver._formats.xcsp3_constraints import Template, post_plain_table, refuse_soft
from solver._formats.xcsp3_variables import Variables
from solver._formats.xml_tree import Element
from solver._model.draft import Draft


def read(source: Source, root: Element) -> Draft:
    kind = root.attributes.get("type", "CSP").strip().upper()
    if kind != "CSP" and not (kind == "COP" and root.find("objectives")):
        raise UnsupportedError(f"an instance of type {kind} is no CSP")
    root.only("variables", "constraints", "objectives", "annotations")
    _resolve_aliases(source, root, {})
    variables = Variables(source.draft())
    root.child("variables").only("var", "array")
    for element in root.child("variables").children:
        source.line = element.line
        variables.declare(element)
    sections = [section for section in root.children if section.tag == "constraints"]
    xcsp3_slides.require_bearable(source, sections, variables)
    repeats = Repeats(variables.draft)
    for section in sections:
        _block(source, section, variables, repeats)
    if root.find("objectives"):
        from solver._formats.xcsp3_objective import read_objective

        read_objective(source, root.child("objectives"), variables)
    draft = variables.draft
    draft.unused = draft.unconstrained() - {draft.numbers.get(name, -1) for name in variables.mentioned}
    return draft


def _resolve_aliases(source: Source, parent: Element, known: dict[str, Element]) -> None:
    """Give an element with `as` the content of the earlier one that it names. Variables resolve their own."""
    for element in parent.children:
        if element.children:
            _resolve_aliases(source, element, known)
        if "as" in element.attributes and element.tag not in ("var", "array"):
            source.line, model = element.line, known.get(element.attribute("as"))
            if not model or model.tag != element.tag or element.tag in ("block", "constraints", "variables"):
                raise InputError(f"<{element.tag}> cannot take its content from {element.attribute('as')!r}")
            element.text, element.children = model.text, model.children
        if "id" in element.attributes:
            known[element.attribute("id")] = element


def _block(source: Source, block: Element, variables: Variables, repeats: Repeats) -> None:
    for element in block.children:
        source.line = element.line
        refuse_soft(element)
        if element.tag == "block":
            _block(source, element, variables, repeats)
        elif element.tag == "group":
            _group(source, element, variables, repeats)
        elif element.tag == "slide":
            xcsp3_slides.post(element, variables)
        elif not post_plain_table(element, variables):
            Template(element, variables).post([])


def _group(source: Source, group: Element, variables: Variables, repeats: Repeats) -> None:
    template = Template.within(group, "args", variables)
    may_repeat = template.names_no_variable()
    for args in group.children:
        if args is not template.element:
            source.line = args.line
            if not may_repeat:
                template.post(variables.terms(args.text))
            elif not repeats.post(group, variables.words(args.text)):
                template.post(variables.terms(args.text))
                repeats.learn()
