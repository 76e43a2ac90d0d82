"""Reading a fixpoint out of the kernel."""

from solver._compiler import loader
from solver._engine import variants
from solver._engine.core.room import make_room
from solver._engine.core.search import Ending
from solver._engine.inputs.prepare import prepare
from solver._engine.inputs.request import Request
from solver._engine.inputs.shapes import Shape

_READ = ("domain", "domain_at", "values", "width", "low", "high")


def at_the_root(network, config):
    """The kernel's domains before its first decision, got by undoing its trail down to there."""
    prepared = prepare(network)
    plugins = config._selection()
    in_use = variants.techniques_of(config, plugins, trace=False, is_mixed=prepared.is_mixed)
    k = variants.new_state(Request(prepared, config, plugins, counting=False), in_use)
    with loader.loaded(variants.needed(prepared.shape, in_use, plugins, is_mixed=prepared.is_mixed)[0]) as search:
        while (ending := search(k)) == Ending.CRAMPED:
            make_room(k)
    if not k["nodes"] and ending != Ending.SOLUTIONS:
        return None
    arrays = {name: array.tolist() for name, array in k.arrays.items() if name in _READ}
    for entry in reversed(range(k.arrays["mark"][0] if k["nodes"] else k["trail_top"], k["trail_top"])):
        x = k.arrays["trail_variable"][entry]
        word = k.arrays["trail_word"][entry] if "trail_word" in k.arrays else x
        arrays["domain"][word] = int(k.arrays["trail_bits"][entry])
        for end in ("low", "high") if prepared.is_mixed else ():
            arrays[end][x] = int(k.arrays[f"trail_{end}"][entry])
    return [_domain(network, prepared, arrays, x) for x in range(prepared.n)]


def _domain(network, prepared, arrays, x):
    if prepared.is_mixed and not arrays["width"][x]:
        return set(range(arrays["low"][x], arrays["high"][x] + 1))
    values = arrays["values"] if prepared.shape == Shape.DIFFERENT else network._values(x).tolist()
    return {value for a, value in enumerate(values) if arrays["domain"][arrays["domain_at"][x] + a // 64] >> a % 64 & 1}
