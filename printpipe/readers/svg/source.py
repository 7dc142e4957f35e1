"""A parsed file, and what every kind of element needs from it."""

from collections.abc import Callable
from typing import TypeVar

from printpipe.problems import Limit
from printpipe.readers.format import Context
from printpipe.readers.svg import values
from printpipe.readers.svg.spelling import report_miscased
from printpipe.readers.svg.style import Cascade, Style, report_value
from printpipe.readers.svg.tree import Element, Tree
from printpipe.scene.bitmap import Bitmap
from printpipe.scene.geometry import IDENTITY, NOWHERE, Box, Matrix
from printpipe.scene.path import Path

T = TypeVar("T")

_AXES = dict.fromkeys(("x", "x1", "x2", "cx", "rx", "dx", "width", "refX"), "x")
_AXES |= dict.fromkeys(("y", "y1", "y2", "cy", "ry", "dy", "height", "refY"), "y")


class Source:
    """A value that cannot be read is a loss, and its default is used."""

    def __init__(self, data: bytes, context: Context) -> None:
        self.report, self.fonts = context.report, context.fonts
        self.budget = context.budget
        self.tree = Tree(data, self.report, self.budget)
        self.cascade = Cascade(self.tree, self.report, self.budget)
        # Decoded once, however many styles they are drawn in.
        self.paths: dict[Element, Path] = {}
        self.bitmaps: dict[Element, Bitmap | None] = {}
        report_miscased(self.tree.names, self.report)

    def value(self, element: Element, name: str, parse: Callable[[str], T], default: T) -> T:
        text = element.attributes.get(name, "")
        if text not in ("", "auto"):
            self.budget.spend(Limit.MARKUP, len(text))
            try:
                return parse(text)
            except ValueError:
                report_value(self.report, element, name, text)
        return default

    def length(self, element: Element, name: str, style: Style, default: float = 0.0) -> float:
        try:
            return values.number(element.attributes[name])
        except (KeyError, ValueError):
            axis = _AXES.get(name, "")
            return self.value(element, name, lambda text: style.length(text, axis), default)

    def lengths(self, element: Element, name: str, style: Style) -> list[float]:
        def parse(text: str) -> list[float]:
            return [style.length(word, _AXES.get(name, "")) for word in values.words(text)]

        return self.value(element, name, parse, [])

    def box(self, element: Element, style: Style, width: float = 0.0, height: float = 0.0) -> Box:
        """From x, y, width and height. The box's `bottom` is its least y, as ever."""
        x, y = self.length(element, "x", style), self.length(element, "y", style)
        width = self.length(element, "width", style, width)
        return Box(x, y, x + width, y + self.length(element, "height", style, height))

    def transform(self, element: Element, name: str = "transform") -> Matrix:
        return self.value(element, name, values.transform, IDENTITY)

    def view(self, element: Element, port: Box, natural: Box = NOWHERE) -> tuple[Box, Matrix]:
        """What the element shows of its own space, and the matrix that leads that into `port`."""
        if view := self.value(element, "viewBox", values.view_box, natural):
            aspect = element.attributes.get("preserveAspectRatio", "")
            return view, values.fitting(view, port, aspect)
        return Box(0, 0, port.width, port.height), Matrix.translation(port.left, port.bottom)

    def target(self, url: str, user: Element, *tags: str) -> Element | None:
        """The element that `url` names in this file, which must have one of any `tags` given."""
        if not url.startswith("#"):
            self.report_external(url, user)
            return None
        found = self.tree.ids.get(url[1:])
        if found is None or (tags and found.tag not in tags):
            message = f'"{url[:60]}" is referred to but not defined'
            self.report.loss("svg-reference", message, user.offset)
            return None
        return found

    def report_external(self, url: str, user: Element) -> None:
        message = f'"{url[:60]}" is outside the file, and is not fetched'
        self.report.loss("svg-external", message, user.offset, "Embed it in the drawing.")
