"""Elements to nodes: groups, copies, viewports, clips and markers."""

import math
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial

from printpipe.problems import FormatError, Limit
from printpipe.readers.svg import values
from printpipe.readers.svg.copies import Copies, Draw
from printpipe.readers.svg.markers import placed_markers
from printpipe.readers.svg.paints import Paints
from printpipe.readers.svg.shapes import SHAPES, outline
from printpipe.readers.svg.source import Source
from printpipe.readers.svg.style import Style, report_value
from printpipe.readers.svg.tree import Element
from printpipe.scene.bounds import ink_bounds
from printpipe.scene.geometry import IDENTITY, NOWHERE, Box, Matrix
from printpipe.scene.measure import Track
from printpipe.scene.model import BLACK, Clip, Group, Node, Shape, Stroke, Text, leaves
from printpipe.scene.path import Path
from printpipe.scene.units import Size

_DRAWN = SHAPES | {"g", "a", "switch", "svg", "use", "text", "image"}
# Elements that would show or move something. Other unknown ones draw nothing, by SVG's rules.
_LEFT_OUT = {"foreignObject", "flowRoot", "textArea", "script", "video", "iframe", "canvas"}
_LEFT_OUT |= {"animate", "animateColor", "animateMotion", "animateTransform", "set"}


class Artist:
    """Draws elements in their parent's user space, where y runs down."""

    def __init__(self, source: Source, to_pixels: Matrix) -> None:
        self._source = source
        self._cascade, self._budget = source.cascade, source.budget
        self._paints = Paints(source, self._shared_children)
        self._to_pixels = to_pixels  # from the user space in hand
        self._scale_matters = False
        self._depth = 0
        self._copies = Copies(source)

    def nodes(self, element: Element, style: Style) -> Sequence[Node]:
        tag = element.tag
        self._budget.spend(Limit.COPIES, 1)
        if style.display == "none" or not (style.opacity or style.clipping):
            return ()
        if tag not in _DRAWN:
            if tag in _LEFT_OUT:
                message = f"the element {tag} is left out"
                self._source.report.loss("svg-element", message, element.offset)
            return ()
        if not _applies(element):
            return ()
        if (
            "transform" in element.attributes
            or style.transform
            or style.clip_path
            or tag not in SHAPES
        ):
            return self.framed(element, style, partial(self._content, element, style))
        return self._shape(element, style)

    def framed(self, element: Element, style: Style, draw: Draw) -> Sequence[Node]:
        """What `draw` gives, under the element's clip and transform."""
        matrix = self._matrix(element, style)
        if element.tag == "use":
            x, y = (self._source.length(element, name, style) for name in "xy")
            matrix = Matrix.translation(x, y) @ matrix
        return self._within(matrix, partial(self._clipped, draw, element, style))

    def _within(self, matrix: Matrix, draw: Draw) -> Sequence[Node]:
        outer, self._to_pixels = self._to_pixels, matrix @ self._to_pixels
        self._depth += 1
        Limit.NESTING.check(self._depth)
        check_finite(self._to_pixels)
        nodes = draw() if matrix.determinant else ()
        self._depth -= 1
        self._to_pixels = outer
        return [Group(tuple(nodes), matrix)] if nodes and matrix != IDENTITY else nodes

    def _matrix(self, element: Element, style: Style) -> Matrix:
        matrix, origin = self._source.transform(element), style.transform_origin
        self._budget.spend(Limit.MARKUP, len(style.transform) + len(origin))
        try:
            matrix = values.transform(style.transform) if style.transform else matrix
            if matrix != IDENTITY and style.transform_box != "view-box":
                raise ValueError(style.transform_box)
            return (
                values.about(*values.origin(origin, *style.viewport), matrix) if origin else matrix
            )
        except ValueError:
            text = f"{style.transform} {origin} {style.transform_box}".strip()
            report_value(self._source.report, element, "transform", text)
            return matrix

    def children(self, children: Iterable[Element], style: Style) -> Sequence[Node]:
        nodes: list[Node] = []
        for child in children:
            nodes += self.nodes(child, self._cascade.style(child, style))
        return nodes

    def _content(self, element: Element, style: Style) -> Sequence[Node]:
        match element.tag:
            case "g" | "a":
                return self.children(element.children, style)
            case "switch":
                self._budget.spend(Limit.MARKUP, len(element.children))
                choices = (c for c in element.children if c.tag in _DRAWN and _applies(c))
                return self.children([*choices][:1] or element.children, style)
            case "svg":
                return self._viewport(
                    element, style, self._source.box(element, style, *style.viewport)
                )
            case "use":
                return self._use(element, style)
            case "text":
                from printpipe.readers.svg.text import text_nodes

                return text_nodes(self._source, self._paints, element, style)
            case "image":
                return self._image(element, style) if style.visibility == "visible" else ()
        return self._shape(element, style)

    def _image(self, element: Element, style: Style) -> Sequence[Node]:
        from printpipe.readers.svg.images import image_nodes

        self._paints.report_ignored(element, style)
        if style.opacity < 1:
            self._source.report.loss(
                "svg-opacity", "a faded image is drawn at full strength", element.offset
            )
        return image_nodes(self._source, element, style)

    def _shape(self, element: Element, style: Style) -> Sequence[Node]:
        if element.children:  # only to report animations
            self._budget.spend(Limit.MARKUP, len(element.children))
            self.children((each for each in element.children if each.tag in _LEFT_OUT), style)
        if not (path := outline(self._source, element, style)):
            return ()
        self._budget.spend(Limit.POINTS, len(path.coords) // 2)
        fill, stroke = self._paints.of(element, style, path)
        if path.verbs == "ML":  # encloses nothing, though PDF would fill a thin line
            fill = None
        if stroke and (stroke.dashes or style.vector_effect != "none"):
            stroke = self._rescaled(stroke, element, style, path)
        even_odd = (style.clip_rule if style.clipping else style.fill_rule) == "evenodd"
        nodes: list[Node] = []
        if fill and stroke and style.stroke_first:
            nodes = [Shape(path, None, stroke), Shape(path, fill, None, even_odd)]
        elif fill or stroke:
            nodes = [Shape(path, fill, stroke, even_odd)]
        if style.marker_start or style.marker_mid or style.marker_end:
            markers = self._markers(element, style, path)
            return markers + nodes if style.paint_order.startswith("markers") else nodes + markers
        return nodes

    def _rescaled(self, stroke: Stroke, element: Element, style: Style, path: Path) -> Stroke:
        """A stroke that is measured in pixels, or whose dashes are measured by pathLength."""
        across = along = 1.0
        if style.vector_effect == "non-scaling-stroke":
            self._scale_matters = True
            across = along = 1 / (self._to_pixels.scale or 1)
        if (claimed := self._source.value(element, "pathLength", values.number, 0.0)) > 1e-9:
            self._budget.spend(Limit.POINTS, 64 * path.verbs.count("C"))  # to measure each curve
            along = Track(path).length / claimed or 1
        dashes = tuple(dash * along for dash in stroke.dashes)
        return replace(
            stroke,
            width=stroke.width * across,
            dashes=dashes if any(dashes) else (),
            phase=stroke.phase * along,
        )

    def _markers(self, element: Element, style: Style, path: Path) -> list[Node]:
        if (
            element.tag in ("rect", "circle", "ellipse")
            or style.visibility != "visible"
            or style.clipping
        ):
            return []
        nodes: list[Node] = []
        self._budget.spend(Limit.COPIES, len(path.verbs))
        for marker, own, port, matrix in placed_markers(self._source, element, style, path):
            nodes += self._within(matrix, partial(self._viewport, marker, own, port))
        return nodes

    def _viewport(self, element: Element, style: Style, port: Box) -> Sequence[Node]:
        if port.width <= 0 or port.height <= 0:
            return ()
        view, matrix = self._source.view(element, port)
        inner = self._cascade.changed(style, viewport=Size(view.width, view.height))
        nodes = self._within(matrix, partial(self._shared_children, element, inner))
        if not nodes or style.overflow in ("visible", "auto"):
            return nodes
        return [Group(tuple(nodes), clip=Clip(Path.rectangle(port)))]

    def _use(self, use: Element, style: Style) -> Sequence[Node]:
        source = self._source
        if (target := source.target(use.href or "#", use)) is None:
            return ()
        own = self._cascade.style(target, style)
        if target.tag not in ("symbol", "svg"):
            return self._copy(target, own, partial(self.nodes, target, own))
        x, y, _, _ = port = source.box(target, own, *style.viewport)
        width = source.length(use, "width", style, port.width)
        port = Box(x, y, x + width, y + source.length(use, "height", style, port.height))
        return self.framed(target, own, partial(self._viewport, target, own, port))

    def _shared_children(self, element: Element, style: Style) -> Sequence[Node]:
        return self._copy(element, style, partial(self.children, element.children, style))

    def _copy(self, original: Element, style: Style, draw: Draw) -> Sequence[Node]:
        look = style, self._scale_matters and self._to_pixels.scale
        self._depth += 1  # the reference is a level, as well as its target
        nodes = self._copies.of(original, look, partial(self._within, IDENTITY, draw))
        self._depth -= 1
        return nodes

    def _clipped(self, draw: Draw, user: Element, style: Style) -> Sequence[Node]:
        if not style.clip_path:
            return draw()
        source, drawn = self._source, self._copies.measured(draw)
        if not (nodes := drawn.nodes):
            return nodes
        if (clip := source.target(style.clip_path, user, "clipPath")) is None:
            return nodes
        own = self._cascade.in_place(clip, style.viewport)
        matrix = source.transform(clip)
        if clip.attributes.get("clipPathUnits") == "objectBoundingBox":
            self._copies.count(drawn)  # to measure them
            matrix = Matrix.onto(_bounding_box(nodes)) @ matrix
        parts = self._shared_children(clip, self._cascade.changed(own, clipping=True))
        clips = list(_clips(parts, matrix))
        if own.clip_path or any(isinstance(part, Group) and part.clip for part in parts):
            source.report.loss("svg-effect", "a clip on a clip is not applied", clip.offset)
        # The nodes are opaque, so drawing them through each part draws them through the union.
        self._copies.count(drawn, len(clips[1:]))
        return [Group(tuple(nodes), clip=each) for each in clips]


def check_finite(matrix: Matrix) -> None:
    if not math.hypot(*matrix) < values.LARGEST**2:
        raise FormatError("its transforms make the drawing endlessly large")


def _applies(element: Element) -> bool:
    """We have no extensions, and read English."""
    languages = element.attributes.get("systemLanguage")
    english = languages is None or re.search(r"(?<![^\s,])en(?![^-\s,])", languages) is not None
    return english and "requiredExtensions" not in element.attributes


def _clips(parts: Iterable[Node], matrix: Matrix) -> Iterator[Clip]:
    for part, to_user in leaves(parts, matrix):
        if isinstance(part, Shape):
            yield Clip(part.path.transformed(to_user), part.even_odd)
        elif isinstance(part, Text) and (glyphs := part.outline()):
            yield Clip(glyphs.transformed(to_user))


def _bounding_box(nodes: Iterable[Node]) -> Box:
    """As SVG measures it, without the widths of lines."""
    box = NOWHERE
    for leaf, matrix in leaves(nodes):
        box |= ink_bounds([Shape(leaf.path, BLACK) if isinstance(leaf, Shape) else leaf], matrix)
    return box or Box(0, 0, 0, 0)
