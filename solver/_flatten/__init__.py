"""Turns a model into the network that the search takes: binary constraints, and four kinds of global ones.

Every auxiliary variable is a function of the source's variables, so the number of solutions does not change.
"""

from collections import Counter

from solver._errors import UnsupportedError
from solver._flatten import effort
from solver._flatten.binary_network import apply_unary, tabulated_network
from solver._flatten.expansions import Expansion
from solver._model import limits
from solver._model.model import Model
from solver._model.rules import Values
from solver._network.network import Network


def flatten(model: Model, *, prefer_binary: bool = True) -> Network:
    """Raises `UnsupportedError` for what the search cannot take."""
    if model.objective:
        with model.locating(model.objective):
            raise UnsupportedError("<objectives> make this an optimisation problem")
    declared = _enumerated(model)
    expansion = Expansion(model, prefer_binary=prefer_binary)
    if expansion.others:
        domains, consistent = apply_unary(declared, expansion.binaries)
        if consistent and all(len(domain) for domain in domains):
            from solver._flatten.non_binary import non_binary_network

            return non_binary_network(model, domains, expansion)
    return tabulated_network(model, declared, expansion.binaries, expansion.decomposed)


def _enumerated(model: Model) -> list[Values]:
    total = 0
    for domain, variables in Counter(model.domains).items():
        with model.locating(domain):
            limits.DOMAIN_SIZE.check(domain.size)
            limits.VALUES.check(total := total + variables * domain.size)
    effort.spend(effort.CELL * total + effort.VALUE * sum(domain.size for domain in set(model.domains)))
    values = {domain: domain.enumerated() for domain in set(model.domains)}
    return [values[domain] for domain in model.domains]
