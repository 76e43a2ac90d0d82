"""The structure of an XCSP3 instance: blocks, groups and slides around the constraints."""

from solver._errors import InputError, UnsupportedError
from solver._formats.repeats import Repeats
from solver._formats.source import Source
from solver._formats.xcsp3_constraints import Template, post_plain_table, refuse_soft
from solver._formats.xcsp3_parts import parameter_count
from solver._formats.xcsp3_variables import Variables
from solver._formats.xml_tree import Element
from solver._model.draft import Draft
from solver._model.expressions import integer


def read(source: Source, root: Element) -> Draft:
    kind = root.attributes.get("type", "CSP").strip().upper()
    if objectives := root.find("objectives"):
        source.line = objectives.line
        raise UnsupportedError("<objectives> make this an optimisation problem")
    if kind != "CSP":
        raise UnsupportedError(f"an instance of type {kind} is no CSP")
    root.only("variables", "constraints", "annotations")
    _resolve_aliases(source, root, {})
    variables = Variables(Draft())
    root.child("variables").only("var", "array")
    for element in root.child("variables").children:
        source.line = element.line
        variables.declare(element)
    repeats = Repeats(variables.draft)
    for section in root.children:
        if section.tag == "constraints":
            _block(source, section, variables, repeats)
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
            _slide(element, variables)
        elif not post_plain_table(element, variables):
            Template(element, variables).post([])


def _template(element: Element, other_tag: str, variables: Variables) -> Template:
    templates = [child for child in element.children if child.tag != other_tag]
    if len(templates) != 1:
        raise InputError(f"<{element.tag}> needs one constraint template, and has {len(templates)}")
    return Template(templates[0], variables)


def _group(source: Source, group: Element, variables: Variables, repeats: Repeats) -> None:
    template = _template(group, "args", variables)
    may_repeat = template.names_no_variable()
    for args in group.children:
        if args is not template.element:
            source.line = args.line
            if not may_repeat:
                template.post(variables.terms(args.text))
            elif not repeats.post(group, variables.words(args.text)):
                template.post(variables.terms(args.text))
                repeats.learn()


def _slide(slide: Element, variables: Variables) -> None:
    template = _template(slide, "list", variables)
    lists = [child for child in slide.children if child is not template.element]
    if not lists:
        raise InputError("<slide> needs a <list>")
    circular = slide.attributes.get("circular", "false").strip().lower() == "true"
    windows = []
    for element in lists:
        terms = variables.terms(element.text)
        whole = parameter_count(template.element) if len(lists) == 1 else 1
        collect = integer(element.attributes.get("collect", str(whole)).strip())
        offset = integer(element.attributes.get("offset", "1").strip())
        if collect < 1 or offset < 1:
            raise InputError("collect and offset must be 1 or more")
        if circular and collect > len(terms):
            raise InputError(f"a circular slide cannot collect {collect} of {len(terms)} variables")
        starts = range(0, len(terms) if circular else len(terms) - collect + 1, offset)
        windows.append((terms, collect, starts))
    for step in range(min(len(starts) for _, _, starts in windows)):
        args = [terms[(starts[step] + i) % len(terms)] for terms, collect, starts in windows for i in range(collect)]
        template.post(args)
