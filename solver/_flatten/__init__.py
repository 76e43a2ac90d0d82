"""Turns a model into the network that the search takes: a binary one if it can, and otherwise a mixed one.

Every auxiliary variable is a function of the source's variables, so the number of solutions does not change.
"""

from collections import Counter
from collections.abc import Callable, Sequence
from typing import Any

from solver._errors import UnsupportedError
from solver._flatten import effort
from solver._flatten.binary_network import apply_unary, is_small_enough, tabulated_network
from solver._flatten.expansions import Expansion
from solver._model.model import Model
from solver._network.network import Listed, Network

_MOST_IN_ONE, _MOST_VALUES = 10**6, 50 * 10**6  # in a domain of a binary network, and in all


def flatten(model: Model, post_of: Callable[[str], Any], *, prefer_binary: bool = True) -> Network:
    """`post_of` gives the `post` of a kind of propagator. Raises `UnsupportedError` for what the search cannot take."""
    if model.objective:
        with model.locating(model.objective):
            raise UnsupportedError("<objectives> make this an optimisation problem")
    expansion = Expansion(model, prefer_binary=prefer_binary)
    if (domains := binary_domains(model, expansion)) is not None:
        return tabulated_network(model, domains, expansion.binaries, expansion.decomposed)
    from solver._flatten.non_binary import non_binary_network

    return non_binary_network(model, expansion if expansion.others else Expansion(model, prefer_binary=False), post_of)


def binary_domains(model: Model, expansion: Expansion) -> Sequence[Listed] | None:
    """The declared domains, if the model is binary as it stands, and narrow enough to be searched so."""
    times = Counter(model.domains)
    total = sum(domain.size * variables for domain, variables in times.items())
    if expansion.others or total > _MOST_VALUES or any(one.size > _MOST_IN_ONE for one in times):
        return None
    effort.spend(effort.CELL * total + effort.VALUE * sum(domain.size for domain in times))
    values = {domain: domain.enumerated() for domain in times}
    declared = [values[domain] for domain in model.domains]
    widest = max((domain.size for domain in times), default=0)
    if is_small_enough(declared, expansion.binaries, widest):
        return declared
    return (
        declared if is_small_enough(apply_unary(declared, expansion.binaries)[0], expansion.binaries, widest) else None
    )
