"""The table of propagators. Each is the module of its name in `_engine/propagators/kinds/`.

A line names the stated constraints that the module's `post` takes. Flattening makes the other kinds out of expressions.
Plug-ins know a kind by its place here, from 1, so new ones go last.
"""

KINDS: dict[str, tuple[str, ...]] = {
    "table": (),
    "all_different": ("AllDifferent",),
    "sum": (),
    "element": (),
    "pair": (),
    "less": (),
    "equal": (),
    "member": (),
    "clause": (),
    "arithmetic": (),
    "extremum": ("Extremum",),
    "lex": ("Lex",),
    "precedence": ("Precedence",),
    "channel": ("Channel",),
    "count": ("Count",),
    "cardinality": ("Cardinality",),
    "n_values": ("NValues",),
    "bin_packing": ("BinPacking", "BinLoads"),
    "regular": ("Regular",),
    "circuit": ("Circuit",),
    "cumulative": ("Cumulative",),
    "no_overlap": ("NoOverlap",),
    "different_lists": ("DifferentLists",),
}
SEEN_AS = {kind: number for number, kind in enumerate(KINDS, 1)}
SEEN_AS["clique"] = SEEN_AS["all_different"]
