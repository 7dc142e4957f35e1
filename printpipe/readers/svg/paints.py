"""Fills and strokes. The scene is opaque and has no gradients, so those become flat colours."""

from collections.abc import Callable, Sequence
from functools import cache
from itertools import pairwise

from printpipe.problems import Limit
from printpipe.readers.svg import values
from printpipe.readers.svg.source import Source
from printpipe.readers.svg.style import TEXT_EFFECTS, Ink, Server, Style
from printpipe.readers.svg.tree import Element
from printpipe.readers.svg.values import Rgba
from printpipe.scene.geometry import Box, Matrix
from printpipe.scene.model import WHITE, Color, Group, Node, Paint, Stroke, Tile
from printpipe.scene.path import Path
from printpipe.scene.units import Size

_SERVERS = ("linearGradient", "radialGradient", "pattern")
_OPAQUE = 0.998  # rounds to 255 out of 255

DrawChildren = Callable[[Element, Style], Sequence[Node]]


class Paints:
    def __init__(self, source: Source, draw_children: DrawChildren) -> None:
        self._source = source
        self._draw_children = draw_children
        self._plain: dict[Style, tuple[Paint | None, Stroke | None]] = {}
        self._tiles: dict[object, Tile] = {}
        self._completed = cache(self._with_templates)
        self._mean = cache(self._mean_of_stops)

    def of(self, element: Element, style: Style, path: Path) -> tuple[Paint | None, Stroke | None]:
        """The fill and the stroke. Patterns may be sized by `path`."""
        if known := self._plain.get(style):
            return known
        if style.visibility != "visible":
            return None, None
        if style.clipping:
            return WHITE, None
        fill = self._paint(style.fill, style.fill_opacity, element, style, path)
        stroke = None
        alpha = style.stroke_opacity if style.stroke_width else 0
        if paint := self._paint(style.stroke, alpha, element, style, path):
            stroke = Stroke(
                paint,
                style.stroke_width,
                style.stroke_linecap,
                style.stroke_linejoin,
                style.stroke_miterlimit,
                style.stroke_dasharray,
                style.stroke_dashoffset,
            )
        if fill or stroke:
            self.report_ignored(element, style)
        if not isinstance(style.fill, Server) and not isinstance(style.stroke, Server):
            self._plain[style] = fill, stroke
        return fill, stroke

    def report_ignored(self, element: Element, style: Style) -> None:
        for name in style.ignored:
            if name in TEXT_EFFECTS and element.tag != "text":
                continue
            message = f"the property {name} is not applied"
            self._source.report.loss("svg-effect", message, element.offset)

    def report_opacity(self, element: Element, alpha: float) -> None:
        if alpha < _OPAQUE:
            message = "what is partly transparent is drawn opaque, as it would look on white"
            self._source.report.loss("svg-opacity", message, element.offset)

    def _paint(
        self, ink: Ink, alpha: float, user: Element, style: Style, path: Path
    ) -> Paint | None:
        alpha *= style.opacity
        if ink in ("context-fill", "context-stroke"):
            if style.context is None:
                return None
            ink = style.context.fill if ink == "context-fill" else style.context.stroke
        if ink is None or not alpha:
            return None
        if isinstance(ink, Server):
            if ink.fallback and ink.url[1:] not in self._source.tree.ids:
                return self._paint(ink.fallback, alpha / style.opacity, user, style, path)
            if (server := self._source.target(ink.url, user, *_SERVERS)) is None:
                return None
            server = self._completed(server)
            if server.tag == "pattern":
                self.report_opacity(user, alpha)
                return self._tile(server, style, path.bounds())
            ink = self._mean(server)
        color, own_alpha = ink if isinstance(ink, Rgba) else style.color
        if not (alpha := alpha * own_alpha):
            return None
        self.report_opacity(user, alpha)
        return color if alpha >= _OPAQUE else _mixed([(color, alpha), (WHITE, 1 - alpha)])

    def _with_templates(self, server: Element) -> Element:
        """With the attributes and children that it takes from others through href."""
        chain = [server]
        while chain[-1].href:
            template = self._source.target(chain[-1].href, server, *_SERVERS)
            if template is None or template in chain:
                break
            chain.append(template)
            Limit.NESTING.check(len(chain))
        attributes = {name: text for each in chain[::-1] for name, text in each.attributes.items()}
        children = next((each.children for each in chain if each.children), [])
        return Element(server.tag, attributes, server.offset, server.parent, children)

    def _mean_of_stops(self, gradient: Element) -> Rgba:
        stops: list[tuple[float, Rgba]] = []
        for stop in (each for each in gradient.children if each.tag == "stop"):
            own = self._source.cascade.in_place(stop, Size(0, 0))
            color, alpha = own.stop_color if isinstance(own.stop_color, Rgba) else own.color
            offset = self._source.value(stop, "offset", values.fraction, 0.0)
            stops.append(
                (max(offset, stops[-1][0] if stops else 0), Rgba(color, alpha * own.stop_opacity))
            )
        if len({rgba for _, rgba in stops}) < 2:  # Inkscape's swatches have one stop
            return stops[0][1] if stops else Rgba(WHITE, 0)
        message = "a gradient is drawn in its mean colour"
        self._source.report.loss("svg-gradient", message, gradient.offset)
        spans = pairwise([(0.0, stops[0][1]), *stops, (1.0, stops[-1][1])])
        shares = [
            (color, alpha * (end - start) / 2)
            for (start, first), (end, second) in spans
            for color, alpha in (first, second)
        ]
        alpha = sum(share for _, share in shares)
        return Rgba(_mixed([(color, share / (alpha or 1)) for color, share in shares]), alpha)

    def _tile(self, pattern: Element, style: Style, bounds: Box) -> Tile | None:
        source, attributes = self._source, pattern.attributes
        if attributes.get("patternUnits") == "userSpaceOnUse":
            cell = source.box(pattern, style)
        else:
            unit = source.cascade.changed(style, viewport=Size(1, 1))
            cell = source.box(pattern, unit).transformed(Matrix.onto(bounds))
        matrix = source.transform(pattern, "patternTransform")
        if not (cell.width > 0 and cell.height > 0 and matrix.determinant and pattern.children):
            return None
        _, inner = source.view(pattern, cell)
        if (
            attributes.get("patternContentUnits") == "objectBoundingBox"
            and "viewBox" not in attributes
        ):
            inner = Matrix.scaling(bounds.width, bounds.height) @ inner
        owner = pattern.children[0].parent
        assert owner
        nodes = self._draw_children(owner, source.cascade.in_place(owner, style.viewport))
        if not nodes or not inner.determinant:
            return None
        tile = Tile((Group(tuple(nodes), inner),), cell, matrix)
        return self._tiles.setdefault((owner, cell, inner, matrix), tile)


def _mixed(shares: Sequence[tuple[Color, float]]) -> Color:
    return Color(
        min(1, sum(color.red * share for color, share in shares)),
        min(1, sum(color.green * share for color, share in shares)),
        min(1, sum(color.blue * share for color, share in shares)),
    )
