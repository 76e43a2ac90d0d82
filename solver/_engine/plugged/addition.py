"""A plug-in's functions as the compiler takes them."""

from functools import partial

from solver._compiler import cache
from solver._compiler.program import Addition
from solver._engine.techniques import KERNEL
from solver._plugins.selection import Selection


def addition_of(plugins: Selection) -> Addition | None:
    """Its key is also the name of its bitcode in the cache."""
    if not plugins.functions:
        return None
    key = cache.name_for("plugin", KERNEL, plugins.fingerprint)
    hooks = [f"call_{function.role}" for function in plugins.functions]
    return Addition(key, hooks, partial(cache.kept, key, partial(_translate, plugins)))


def _translate(plugins: Selection) -> bytes:
    """In this process, which may be the only one that has the functions."""
    from solver._engine.plugged.translation.translate import translate

    return translate(plugins)
