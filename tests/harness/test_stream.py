"""Thinning a long output loses no line that a verdict reads."""

import re

from hypothesis import given
from hypothesis import strategies as st

from harness._peers.stream import Lines, Thinned, plain, text_of

READ = ["s SATISFIABLE", "v 1 -2 0", "o 7", "\x1b[32mo 5\x1b[0m", "d NODES 3", "best 12", "----------"]
LINES = st.lists(st.sampled_from([*READ, "c progress", "", "c " + "long " * 30]), max_size=40)


@given(lines=LINES, each_end=st.integers(1, 200), at_once=st.integers(1, 9))
def test_the_lines_that_are_read_keep_their_order_and_their_times(lines, each_end, at_once):
    chunks = (lines[start : start + at_once] for start in range(0, len(lines), at_once))
    pieces = [(float(seconds), "".join(f"{line}\n" for line in chunk)) for seconds, chunk in enumerate(chunks)]
    thinned = Thinned(each_end, [r"best (\d+)"])
    for piece in pieces:
        thinned.add(*piece)
    for kind in ("^s .*", "^v .*", "^o .*", "^d .*", "^best .*", "^-+$"):
        kept, whole = ([(at, line[0]) for at, line in Lines(one).found(kind)] for one in (thinned.pieces(), pieces))
        assert kept == whole
    unread = re.findall(r"(?m)^c .*\n", plain(text_of(thinned.pieces())))
    assert len("".join(unread)) <= 2 * each_end
    assert thinned.cut or text_of(thinned.pieces()) == text_of(pieces)
