"""Tells the versions of XCSP apart by their structure, since headers are often missing or wrong."""

import re

from solver._errors import InputError
from solver._formats import xml_tree
from solver._formats.source import Source
from solver._model.draft import Draft


def recognises(source: Source) -> bool:
    return bool(re.match(r"\s*<", source.text))


def read(source: Source) -> Draft:
    root = xml_tree.parse(source)
    source.line = root.line
    if root.tag != "instance":
        raise InputError(f"expected an XCSP <instance>, found <{root.tag}>")
    if root.find("domains") or root.find("presentation"):
        from solver._formats import xcsp2

        return xcsp2.read(source, root)
    from solver._formats import xcsp3

    return xcsp3.read(source, root)
