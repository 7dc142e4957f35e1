"""What is used again is drawn once and counted each time, so a bomb is refused unbuilt."""

from collections.abc import Callable, Hashable, Sequence
from typing import NamedTuple

from printpipe.problems import Limit
from printpipe.readers.svg.source import Source
from printpipe.readers.svg.tree import Element
from printpipe.scene.model import Node

Draw = Callable[[], Sequence[Node]]


class Drawn(NamedTuple):
    """Nodes, and what they come to with every copy inside them counted."""

    nodes: Sequence[Node]
    elements: float
    points: float


class Copies:
    def __init__(self, source: Source) -> None:
        self._report, self._budget = source.report, source.budget
        self._drawn: dict[Hashable, Drawn] = {}
        self._under_way: set[Element] = set()

    def of(self, original: Element, look: Hashable, draw: Draw) -> Sequence[Node]:
        """`look` is all else that the picture of `original` depends on."""
        if original in self._under_way:
            message = f"a {original.tag} that contains itself is drawn only once"
            self._report.loss("svg-reference", message, original.offset)
            return ()
        if (key := (original, look)) in self._drawn:
            self.count(self._drawn[key])
        else:
            self._under_way.add(original)
            self._drawn[key] = self.measured(draw)
            self._under_way.remove(original)
        return self._drawn[key].nodes

    def measured(self, draw: Draw) -> Drawn:
        elements, points = self._budget[Limit.COPIES], self._budget[Limit.POINTS]
        before = elements.total, points.total
        return Drawn(draw(), elements.total - before[0], points.total - before[1])

    def count(self, drawn: Drawn, times: int = 1) -> None:
        self._budget.spend(Limit.COPIES, drawn.elements * times)
        self._budget.spend(Limit.POINTS, drawn.points * times)
