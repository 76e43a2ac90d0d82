"""XCSP3-core's objective: an expression, or a list of terms that is put together in one of several ways."""

from solver._errors import InputError, UnsupportedError
from solver._formats.source import Source
from solver._formats.xcsp3_parts import Parts
from solver._formats.xcsp3_variables import Variables
from solver._formats.xml_tree import Element
from solver._model.model import OBJECTIVES, Objective


def read_objective(source: Source, objectives: Element, variables: Variables) -> None:
    source.line = objectives.line
    objectives.only("minimize", "maximize")
    if not objectives.children:
        raise InputError("<objectives> needs a <minimize> or a <maximize>")
    if len(objectives.children) > 1:
        raise UnsupportedError("several objectives are not supported")
    element = objectives.children[0]
    kind = element.attributes.get("type", "expression").strip()
    if kind not in OBJECTIVES:
        raise UnsupportedError(f"an objective of type {kind[:20]!r} is not supported")
    element.only("list", "coeffs")
    parts = Parts(element, variables)
    terms = parts.listed()
    if kind == "expression" and len(terms) > 1:
        raise InputError(f"<{element.tag}> needs one expression, or else a type, and has {len(terms)}")
    coefficients = parts.terms("coeffs", len(terms)) if element.find("coeffs") else [1] * len(terms)
    variables.draft.optimise(Objective(element.tag == "maximize", kind, terms, coefficients))
