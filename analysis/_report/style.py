"""What all figures share."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import altair as alt
import polars as pl
import polars.selectors as cs

from analysis._formats import printable
from analysis._runs import PAPER_ORDER

# Okabe and Ito's colours, then some of Paul Tol's; both sets are made for colour-blind readers.
PALETTE = (
    *("#000000", "#D55E00", "#0072B2", "#009E73", "#56B4E9", "#E69F00", "#CC79A7", "#332288", "#999933", "#882255"),
    *("#117733", "#AA4499", "#44AA99", "#888888"),
)
_DASHES = ([1, 0], [6, 2], [2, 2])
MOST_POINTS = 2000


class Figure(NamedTuple):
    name: str  # for its files
    title: str
    caption: str
    chart: Any


class Colors:
    """One colour for each configuration, in every figure. The paper's ten keep theirs from report to report."""

    def __init__(self, configs: Sequence[str], heuristics: Sequence[str]) -> None:
        self._places: dict[str, int] = {}
        for config, heuristic in zip(configs, heuristics, strict=True):
            if heuristic in PAPER_ORDER and PAPER_ORDER.index(heuristic) not in self._places.values():
                self._places[printable(config)] = PAPER_ORDER.index(heuristic)
        for config in map(printable, configs):
            self._places.setdefault(config, min(set(range(len(configs) + 1)) - set(self._places.values())))

    def color(self, configs: Sequence[str], *, legend: bool = True) -> Any:
        names = list(map(printable, configs))
        scale = alt.Scale(domain=names, range=[PALETTE[self._places[name] % len(PALETTE)] for name in names])
        return alt.Color("config:N", scale=scale, title=None, legend=alt.Legend(labelLimit=300) if legend else None)

    def dash(self, configs: Sequence[str]) -> Any:
        """Tells lines apart in grey print, and where the colours repeat."""
        names = list(map(printable, configs))
        scale = alt.Scale(domain=names, range=[_DASHES[self._places[name] % len(_DASHES)] for name in names])
        return alt.StrokeDash("config:N", scale=scale, title=None)


def data(frame: pl.DataFrame) -> pl.DataFrame:
    """With names that SVG can hold, and no more digits than can be drawn."""
    texts = frame.with_columns(cs.enum().cast(pl.String), cs.float().round_sig_figs(5))
    changes = [
        pl.col(name).replace({text: printable(text) for text in texts[name].drop_nulls().unique()})
        for name in texts.select(cs.string()).columns
    ]
    return texts.with_columns(changes)


def thinned(frame: pl.DataFrame, by: str, most: int) -> pl.DataFrame:
    """At most about that many evenly spaced rows of each group, its last among them."""
    place, count = pl.int_range(pl.len()).over(by), pl.len().over(by)
    return frame.filter((place % (count // most + 1) == 0) | (place == count - 1))


def sampled(frame: pl.DataFrame, instances: int) -> tuple[pl.DataFrame, str]:
    """The rows of a seeded sample of instances, and a sentence that says so if any are left out."""
    names = frame["instance"].unique().sort()
    if len(names) <= instances:
        return frame, ""
    kept = frame.filter(pl.col("instance").is_in(names.sample(instances, seed=0).implode()))
    return kept, f" A random {instances:,} of the {len(names):,} instances are drawn."


def log_scale(**options: Any) -> Any:
    return alt.Scale(type="log", nice=False, **options)


def log_axis() -> Any:
    return alt.Axis(format="~g", tickCount=5, labelOverlap=True, gridOpacity=0.4)
