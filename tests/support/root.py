"""Reading a fixpoint out of the kernel."""

from solver._compiler import loader
from solver._engine import variants
from solver._engine.inputs.prepare import prepare
from solver._engine.inputs.request import Request
from solver._engine.inputs.shapes import Shape


def at_the_root(network, config):
    """The kernel's domains before its first decision, got by undoing its trail down to there."""
    prepared = prepare(network)
    plugins = config._selection()
    in_use = variants.techniques_of(config, plugins, trace=False, has_globals=bool(network._globals))
    k = variants.new_state(Request(prepared, config, plugins, counting=False), in_use)
    with loader.loaded(variants.needed(prepared.shape, in_use, plugins)[0]) as search:
        search(k)
    if not k["nodes"]:
        return None
    words = k.arrays["domain"].tolist()
    places = k.arrays["trail_word" if prepared.shape == Shape.WIDE else "trail_variable"]
    for entry in reversed(range(k.arrays["mark"][0], k["trail_top"])):
        words[places[entry]] = int(k.arrays["trail_bits"][entry])
    domains = []
    for x, first in enumerate(prepared.first_value):
        bits = sum(
            word % 2**64 << 64 * i
            for i, word in enumerate(words[k.arrays["domain_at"][x] : k.arrays["domain_at"][x + 1]])
        )
        domains.append({int(prepared.values[first + a]) for a in range(bits.bit_length()) if bits >> a & 1})
    return domains
