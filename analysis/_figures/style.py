"""What all figures share."""

import re
from collections.abc import Sequence
from typing import Any, NamedTuple

import altair as alt
import polars as pl
import polars.selectors as cs

from analysis._render import printable
from analysis._results.names import PAPER_ORDER

# Okabe and Ito's colours, then some of Paul Tol's; both sets are made for colour-blind readers.
PALETTE = (
    *("#000000", "#D55E00", "#0072B2", "#009E73", "#56B4E9", "#E69F00", "#CC79A7", "#332288", "#999933", "#882255"),
    *("#117733", "#AA4499", "#44AA99", "#888888"),
)
# Twelve patterns in two weights, and twelve shapes, tell configurations apart in grey print.
DASHES = (
    *([1, 0], [8, 3], [2, 2], [10, 3, 2, 3], [4, 4], [18, 4], [9, 2, 2, 2, 2, 2], [2, 6]),
    *([14, 3, 5, 3], [9, 9], [2, 2, 2, 8], [6, 2, 6, 8]),
)
_WEIGHTS = (1.5, 2.8)
_SHAPES = (
    *("circle", "square", "triangle-up", "cross", "diamond", "triangle-down", "triangle-right", "triangle-left"),
    "M-1,-1H1L-1,1H1Z",  # an hourglass
    "M-1,-1V1L1,-1V1Z",  # a bow tie
    "M-.3,-1.2H.3V1.2H-.3Z",  # a bar
    "M-1,-1H1V-.4H.3V1H-.3V-.4H-1Z",  # a T
)
MOST_POINTS = 2000
STROKE = 32  # pixels of a line in a legend, enough for any pattern to repeat
FLOOR = 1e-6  # a log scale has no place for 0


# Vega keeps its groups in plain JavaScript objects, which have these keys already.
_INHERITED = re.compile(
    r"constructor|to(Locale)?String|valueOf|hasOwnProperty|isPrototypeOf|propertyIsEnumerable|__\w+__"
)


def as_drawn(name: str) -> str:
    return printable(name) + "\N{NO-BREAK SPACE}" * bool(_INHERITED.fullmatch(name))


class Figure(NamedTuple):
    name: str  # for its files
    title: str
    caption: str
    chart: Any

    def of_part(self, name: str, title: str) -> "Figure":
        """With the endings that tell it from the same figure of other runs."""
        return self._replace(name=self.name + name, title=self.title + title)


class Colors:
    """One colour for each configuration, in every figure. The paper's ten keep theirs from report to report."""

    def __init__(self, configs: Sequence[str], heuristics: Sequence[str]) -> None:
        self._places: dict[str, int] = {}
        for config, heuristic in zip(configs, heuristics, strict=True):
            if heuristic in PAPER_ORDER and PAPER_ORDER.index(heuristic) not in self._places.values():
                self._places[as_drawn(config)] = PAPER_ORDER.index(heuristic)
        for config in map(as_drawn, configs):
            self._places.setdefault(config, min(set(range(len(configs) + 1)) - set(self._places.values())))

    def of(self, config: str) -> str:
        return PALETTE[self._places[as_drawn(config)] % len(PALETTE)]

    def color(self, configs: Sequence[str], legend: Any = None) -> Any:
        names = list(map(as_drawn, configs))
        scale = alt.Scale(domain=names, range=list(map(self.of, configs)))
        return alt.Color("config:N", scale=scale, title=None, legend=legend)

    def lines(self, configs: Sequence[str]) -> dict[str, Any]:
        """The channels of a line, with one legend that shows them all."""
        names, places = self._distinct(configs, len(DASHES) * len(_WEIGHTS))
        dashes = alt.Scale(domain=names, range=[DASHES[place % len(DASHES)] for place in places])
        weights = [_WEIGHTS[place // len(DASHES) % len(_WEIGHTS)] for place in places]
        widths = alt.Scale(type="ordinal", domain=names, range=weights)
        return {
            "color": self.color(configs, line_legend()),
            "strokeDash": alt.StrokeDash("config:N", scale=dashes, title=None, legend=line_legend()),
            "strokeWidth": alt.StrokeWidth("config:N", scale=widths, title=None, legend=line_legend()),
        }

    def points(self, configs: Sequence[str]) -> dict[str, Any]:
        """The channels of a point, with one legend that shows them all."""
        names, places = self._distinct(configs, len(_SHAPES))
        shapes = alt.Scale(domain=names, range=[_SHAPES[place % len(_SHAPES)] for place in places])
        legend = alt.Legend(labelLimit=0)
        return {
            "color": self.color(configs, legend),
            "shape": alt.Shape("config:N", scale=shapes, title=None, legend=legend),
        }

    def _distinct(self, configs: Sequence[str], styles: int) -> tuple[list[str], list[int]]:
        """Each keeps its usual style, unless two in this figure would then share one."""
        names = list(map(as_drawn, configs))
        places = [self._places[name] % styles for name in names]
        return names, places if len(set(places)) == len(places) else list(range(len(places)))


def line_legend() -> Any:
    return alt.Legend(symbolType="stroke", symbolSize=STROKE**2, clipHeight=12, labelLimit=0)


def data(frame: pl.DataFrame, *exact: str) -> pl.DataFrame:
    """With names that SVG can hold, and but for the `exact` columns no more digits than can be drawn."""
    texts = frame.with_columns(cs.enum().cast(pl.String), (cs.float() - cs.by_name(exact)).round_sig_figs(5))
    changes = [
        pl.col(name).replace({text: as_drawn(text) for text in texts[name].drop_nulls().unique()})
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
