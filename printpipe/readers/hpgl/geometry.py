"""Arcs as the chords that a plotter draws, and the polygon buffer."""

import cmath
import math

from printpipe.scene.geometry import Point
from printpipe.scene.path import Path, PathBuilder

_DEFAULT_CHORD, _FINEST_CHORD = 5.0, 0.5  # degrees


def chord_angle(tolerance: float | None, radius: float, *, as_deviation: bool) -> float:
    """`as_deviation`, set by CT1, makes `tolerance` the greatest gap between chord and arc."""
    if tolerance is None or (as_deviation and not radius):
        return _DEFAULT_CHORD
    if as_deviation:
        tolerance = 2 * math.degrees(math.acos(max(1 - abs(tolerance / radius), 0)))
    angle = abs(tolerance) % 360
    return max(min(angle, 360 - angle), _FINEST_CHORD)


def arc(center: Point, start: Point, sweep: float, chord: float) -> list[Point]:
    """The ends of equal chords, after `start`. Turns beyond the first would only retrace it."""
    if abs(sweep) > 720:
        sweep = math.copysign(360 + abs(sweep) % 360, sweep)
    count = max(1, math.ceil(abs(sweep) / chord - 1e-9))
    hub = complex(*center)
    spoke = complex(*start) - hub
    ends = (
        hub + spoke * cmath.rect(1, math.radians(sweep * n / count)) for n in range(1, count + 1)
    )
    return [(end.real, end.imag) for end in ends]


def arc_through(start: Point, middle: Point, end: Point) -> tuple[Point, float] | None:
    """The centre and the sweep, or None if the points are in line."""
    origin = complex(*start)
    via, to = complex(*middle) - origin, complex(*end) - origin
    if abs(to) < 1e-9:  # a whole circle, with `middle` across from the start
        center, sweep = via / 2, 360.0
    elif abs(turn := (via.conjugate() * to).imag) > 1e-9 * abs(via) * abs(to):
        center = (abs(via) ** 2 * to - abs(to) ** 2 * via) / (2j * turn)
        sweep = math.degrees(cmath.phase((center - to) / center)) % 360 - (360 if turn < 0 else 0)
    else:
        return None
    return (start[0] + center.real, start[1] + center.imag), sweep


class Polygon:
    """All of its sides bound the fill, but only those made with the pen down are edged."""

    def __init__(self, start: Point | None = None) -> None:
        self._area, self._edges = PathBuilder(), PathBuilder()
        self._start: Point | None = None  # of the ring in hand
        self._here: Point = (0, 0)
        self._sides, self._unbroken = 0, True
        if start:
            self._begin(start)

    @staticmethod
    def of(points: list[Point]) -> "Polygon":
        polygon = Polygon()
        polygon.add_ring(points)
        return polygon

    @property
    def area(self) -> Path:
        return self._area.path()

    @property
    def edges(self) -> Path:
        return self._edges.path()

    def add(self, point: Point, *, pen_down: bool) -> None:
        # CAD programs start a new ring by lifting the pen from a closed one, without PM1.
        if self._start is None or (not pen_down and math.dist(self._here, self._start) < 0.01):
            self._begin(point)
            return
        self._area.line_to(*point)
        (self._edges.line_to if pen_down else self._edges.move_to)(*point)
        self._here, self._sides, self._unbroken = (
            point,
            self._sides + 1,
            self._unbroken and pen_down,
        )

    def add_curve(self, here: Point, coords: list[float], *, pen_down: bool) -> None:
        if self._start is None:
            self._begin(here)
        self._area.curve_to(*coords)
        self._here, self._sides = (coords[4], coords[5]), self._sides + 1
        if pen_down:
            self._edges.curve_to(*coords)
        else:
            self._edges.move_to(*self._here)
            self._unbroken = False

    def add_ring(self, points: list[Point]) -> None:
        for point in points:
            self.add(point, pen_down=True)
        self.close(pen_down=True)

    def close(self, *, pen_down: bool) -> None:
        if self._start and self._sides:
            self._area.close()
            if self._unbroken and (pen_down or math.dist(self._here, self._start) < 0.01):
                self._edges.close()
            elif pen_down:
                self._edges.line_to(*self._start)
        self._start = None

    def _begin(self, point: Point) -> None:
        self.close(pen_down=False)
        self._area.move_to(*point)
        self._edges.move_to(*point)
        self._start = self._here = point
        self._sides, self._unbroken = 0, True
