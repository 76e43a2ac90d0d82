"""The memory that a network takes, for programs that keep several."""

from solver._network.network import Network

_OBJECT_BYTES = 500


def object_bytes(network: Network) -> int:
    """Roughly what a network takes beyond the size of its pickle: each global constraint is several Python objects."""
    return _OBJECT_BYTES * (len(network._globals) + len(network._model.constraints))


def prepared_bytes(network: Network) -> int:
    """The memory that earlier searches have left with a network, for the next."""
    return sum(prepared.nbytes for prepared in network._prepared.values())


def forget_prepared(network: Network) -> None:
    """Free that memory, so that the next search sets up from scratch."""
    network._prepared.clear()
