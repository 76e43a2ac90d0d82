"""Lays a chart out for a width, so that its text keeps its size and nothing needs scaling.

Charts are built once, as for a wide screen. This rewrites their Vega-Lite: the panels' sizes and number in a row, the
legend's columns, and where titles break.
"""

import json
import re
from collections.abc import Iterator
from typing import Any, NamedTuple

import vl_convert

from analysis._figures.style import STROKE
from analysis._render.latex_text import ems
from analysis._render.words import broken

Spec = dict[str, Any]

_PIXELS_IN_A_POINT = 96 / 72.27
_PRINTED_TEXT = 8 * _PIXELS_IN_A_POINT
_AXIS = 4.6  # ems that the labels and the title of an axis usually take
_SPACING = 12
_LEAST_SHARE = 0.68  # of its own width, that a panel and its axis keep before a row gets fewer panels
_LEAST_HEIGHT, _LEAST_WIDTH = 110, 50
_LARGEST_SQUARE = 32  # ems
_NEAR = 0.04  # a drawing that is too wide by this share is scaled, which leaves its text above 7.6 pt
_TRIES = 5
_MOST_LINES_BESIDE = 2  # a longer title would crowd out the plot, and goes above it
_SANS = 1.06  # the width of Helvetica over that of Computer Modern


class Room(NamedTuple):
    width: float  # in pixels, like the rest
    text: float
    flatness: float = 1  # a factor on the height of plots


def sized(spec: Spec, room: Room, axis: float | None = None) -> Spec:
    """A copy that shares the data. `axis` is the width that lies beside each panel."""
    copy: Spec = json.loads(json.dumps({key: value for key, value in spec.items() if key != "datasets"}))
    panels, axis = copy.get("concat", [copy]), axis or _AXIS * room.text
    columns = _columns(spec, room)
    width = max(_LEAST_WIDTH, (room.width + _SPACING) / columns - _SPACING - axis)
    for panel in panels:
        panel["width"], panel["height"] = _size(panel, width, room)
        _wrap_titles(panel, room.text)
    if "concat" in copy:
        copy |= {"columns": columns, "spacing": _SPACING}
    anchor = "middle"
    for channel in (channel for channel in _channels(copy) if channel.get("legend")):
        layout, legend_width = _legend(channel["scale"]["domain"], room.width - room.text, room.text)
        channel["legend"] |= layout
        anchor = "middle" if legend_width < room.width - axis else "end"  # it then reaches under the axis
    fonts = {"labelFontSize": room.text, "titleFontSize": room.text, "titleFontWeight": "normal"}
    copy["config"] = copy.get("config", {}) | {
        "axis": fonts | {"labelSeparation": 4},
        "legend": fonts | {"layout": {"bottom": {"anchor": anchor}}},
        "title": {"fontSize": room.text, "fontWeight": "normal", "subtitleFontSize": room.text},
    }
    return copy | {"padding": 2, "datasets": spec.get("datasets", {})}


def _columns(spec: Spec, room: Room) -> int:
    panels = spec.get("concat", [spec])
    fitting = int(room.width / (_LEAST_SHARE * panels[0]["width"] * room.text / _PRINTED_TEXT))
    return max(1, min(spec.get("columns", 1), len(panels), fitting))


def _size(panel: Spec, width: float, room: Room) -> tuple[float, Any]:
    if isinstance(panel["height"], dict):  # a step for each row
        return width, panel["height"]
    if panel["height"] == panel["width"]:
        side = min(width, _LARGEST_SQUARE * room.text * room.flatness)
        return side, side
    return width, min(room.flatness * panel["height"], max(_LEAST_HEIGHT, width * panel["height"] / panel["width"]))


def _channels(node: Any) -> Iterator[Spec]:
    yield from (channel for channel in node.get("encoding", {}).values() if isinstance(channel, dict))
    for child in (*node.get("layer", ()), *node.get("concat", ())):
        yield from _channels(child)


def _wrap_titles(panel: Spec, text: float) -> None:
    def lines(title: str, length: float) -> list[str]:
        return broken(title, max(length / text, 6), _width_of)

    above = None
    for node in (panel, *panel.get("layer", ())):
        for axis, length in (("x", panel["width"]), ("y", panel["height"])):
            if isinstance(title := node.get("encoding", {}).get(axis, {}).get("title"), str):
                node["encoding"][axis]["title"] = wrapped = lines(title, length + text)
                if axis == "y" and len(wrapped) > _MOST_LINES_BESIDE and "title" not in panel:
                    above = f"↑ {title}"
                    node["encoding"][axis]["title"] = None
    if above:
        panel["title"] = above
    if title := panel.get("title"):
        parts = title if isinstance(title, dict) else {"text": title}
        panel["title"] = {key: lines(words, 0.9 * panel["width"]) for key, words in parts.items()}


def _width_of(text: str) -> float:
    return _SANS * ems(text) if text.isascii() else sum(1.0 if ord(one) > 0x2E7F else 0.65 for one in text)


def _legend(names: list[str], width: float, text: float) -> tuple[Spec, float]:
    """Below the plot, in as many columns as fit, and its width. A name that is too long for one column breaks."""
    symbol, longest = STROKE + 1.4 * text, max(map(_width_of, names)) * text
    columns = max(1, min(len(names), int(width / (symbol + longest))))
    layout = {"orient": "bottom", "direction": "horizontal", "columns": columns, "offset": 4, "columnPadding": 8}
    if symbol + longest <= width:
        return layout, columns * (symbol + longest)
    lines = [broken(name, max((width - symbol) / text, 4), _width_of) for name in names]
    return layout | {"labelExpr": f"{json.dumps(lines)}[indexof({json.dumps(names)}, datum.label)]"}, width


class Drawing(NamedTuple):
    svg: str
    height: float  # in points
    text: float  # its size, which is less only if the names leave no room for a plot


def printed(spec: Spec, points: float) -> Drawing:
    """Exactly that wide, with text of 8 pt. Only drawing tells how wide the axes are, so it may take a few tries."""
    room = Room(points * _PIXELS_IN_A_POINT, _PRINTED_TEXT, flatness=0.65)
    axis = _AXIS * room.text
    for _ in range(_TRIES):
        svg = vl_convert.vegalite_to_svg(sized(spec, room, axis), allowed_base_urls=[])
        opening, width, height, body = _parts(svg)
        if width <= (1 + _NEAR) * room.width:
            break
        axis += (width - room.width) / _columns(spec, room)
    shown = max(width, room.width)
    across = points * 72 / 72.27  # the unit of an SVG becomes a PDF's point
    size = f'width="{across:.2f}" height="{across * height / shown:.2f}"'
    box = f'viewBox="{(width - shown) / 2:.2f} 0 {shown:.2f} {height:g}"'
    return Drawing(f"{opening} {size} {box}{body}", points * height / shown, _PRINTED_TEXT * points / shown)


def _parts(svg: str) -> tuple[str, float, float, str]:
    found = re.match(r'(<svg[^>]*) width="([\d.]+)" height="([\d.]+)" viewBox="[^"]*"', svg)
    assert found is not None
    return found[1], float(found[2]), float(found[3]), svg[found.end() :]
