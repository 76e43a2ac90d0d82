"""All the state that a plug-in's views read."""

import numpy as np

from solver._compiler.language import Array
from solver._engine.binary.revise import Revision
from solver._engine.plugged.heuristic import Counted
from solver._engine.propagators.second_queue import Propagators


class Observed(Counted, Revision, Propagators):
    by_strong_pass: int
    lost: Array[np.int64]  # [x] scratch
    word_seen: Array[np.uint8]  # [word of a domain] scratch
