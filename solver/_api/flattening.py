"""Flattening, with the propagators that take stated constraints. Those are in the engine, which it cannot import."""

from typing import Any

from solver import _flatten
from solver._model.model import Model
from solver._network.network import Network


def flatten(model: Model, *, prefer_binary: bool = True) -> Network:
    return _flatten.flatten(model, _post_of, prefer_binary=prefer_binary)


def _post_of(kind: str) -> Any:
    from solver._engine.inputs.constraint_layout import module_of

    return module_of(kind).post
