"""The instructions that draw arcs, curves and polygons. Their geometry is in user units, so that
unequal scales make ellipses of circles."""

import math
from collections.abc import Iterable

from printpipe.readers.hpgl.carriage import Carriage
from printpipe.readers.hpgl.geometry import Polygon, arc, arc_through, chord_angle
from printpipe.readers.hpgl.instructions import Instruction, miscounted
from printpipe.readers.hpgl.pens import Pens
from printpipe.scene.geometry import Box, Matrix, Point


def most_chords(program: Iterable[Instruction]) -> float:
    """About as many as its arcs can come to, found without drawing them."""
    total, as_deviation, here = 0.0, False, (0.0, 0.0)
    before_polygon = polygon = 0.0
    for instruction in program:
        match instruction.mnemonic, instruction.numbers:
            case "CT", mode:
                as_deviation = as_deviation or any(mode)
                continue
            case "PM", mode:
                before_polygon = before_polygon if any(mode) else total
                polygon = total - before_polygon
                continue
            case "EP" | "FP", _:
                total += polygon
                continue
            case "PA" | "PU" | "PD", [*_, x, y]:
                here = x, y
                continue
            case "CI", [radius, *tolerance]:
                sweep = 360.0
            case "EW" | "WG", [radius, _, sweep, *tolerance]:
                pass
            case "AA" | "AR" as name, [x, y, sweep, *tolerance]:
                radius = math.dist(here if name == "AA" else (0, 0), (x, y))
            case "AT" | "RT", [_, _, _, _, *tolerance]:
                radius, sweep = math.inf, 360.0
            case _:
                continue
        given = next(filter(math.isfinite, tolerance), None)
        total += min(abs(sweep), 720) / chord_angle(given, radius, as_deviation=as_deviation)
    return total


class Figures:
    def __init__(self, carriage: Carriage, pens: Pens) -> None:
        self._carriage, self._pens = carriage, pens
        self._as_deviation = False

    def execute(self, instruction: Instruction) -> None:
        carriage, name = self._carriage, instruction.mnemonic
        here = carriage.user_position
        dx, dy = here if name in ("AR", "RT", "ER", "RR") else (0, 0)
        match name, instruction.numbers:
            case "CT", [] | [_] as mode:
                self._as_deviation = any(mode)
            case "AA" | "AR", [x, y, sweep, *tolerance]:
                for point in self._arc((x + dx, y + dy), here, sweep, tolerance):
                    carriage.move(point)
            case "AT" | "RT", [x, y, u, v, *tolerance]:
                if circle := arc_through(here, (x + dx, y + dy), (u + dx, v + dy)):
                    for point in self._arc(circle[0], here, circle[1], tolerance)[:-1]:
                        carriage.move(point)
                carriage.move(carriage.locate(u + dx, v + dy))
            case "BZ" | "BR", numbers:
                self._curves(numbers, relative=name == "BR")
            case "CI", [radius, *tolerance]:
                self._circle(self._arc(here, (here[0] + radius, here[1]), 360, tolerance))
            case "EA" | "ER" | "RA" | "RR", [x, y]:
                box = Box(*carriage.position, *carriage.locate(x + dx, y + dy))
                self._whole([*box.corners], filled=name[0] == "R")
            case "EW" | "WG", [radius, angle, sweep, *tolerance]:
                start = (Matrix.rotation(angle) @ Matrix.translation(*here)).apply(radius, 0)
                rim = self._arc(here, start, min(max(sweep, -360), 360), tolerance)
                spoke = [carriage.position, carriage.locate(*start)] if abs(sweep) < 360 else []
                self._whole(spoke + rim, filled=name == "WG")
            case "PM", [] | [0]:
                carriage.jump(carriage.position)
                carriage.polygon, carriage.recording = Polygon(carriage.position), True
            case "PM", [1 | 2 as mode]:
                carriage.polygon.close(pen_down=carriage.pen_down)
                carriage.recording = carriage.recording and mode == 1
            case "EP", []:
                carriage.end_line()
                carriage.mark(self._pens.stroked(carriage.polygon.edges))
            case "FP", [] | [_] as rule:
                carriage.end_line()
                carriage.mark(self._pens.filled(carriage.polygon.area, even_odd=not any(rule)))
            case "AC", [] | [_, _] as corner:
                self._pens.anchor = carriage.locate(corner[0], corner[1]) if corner else (0, 0)
            case _:
                raise miscounted()

    def _arc(
        self, center: Point, start: Point, sweep: float, tolerance: list[float]
    ) -> list[Point]:
        radius = math.dist(center, start)
        chord = chord_angle(next(iter(tolerance), None), radius, as_deviation=self._as_deviation)
        return [self._carriage.locate(*point) for point in arc(center, start, sweep, chord)]

    def _curves(self, numbers: tuple[float, ...], *, relative: bool) -> None:
        for at in range(0, len(numbers) - 5, 6):
            points = (numbers[start : start + 2] for start in range(at, at + 6, 2))
            self._carriage.curve(
                *[self._carriage.locate(x, y, relative=relative) for x, y in points]
            )
        if len(numbers) % 6:
            raise miscounted()

    def _circle(self, rim: list[Point]) -> None:
        """It is drawn even with the pen up, and leaves the pen at its centre."""
        carriage, ring = self._carriage, [rim[-1], *rim[:-1]]
        if carriage.recording:
            carriage.polygon.close(pen_down=carriage.pen_down)
            carriage.polygon.add_ring(ring)
        else:
            carriage.jump(carriage.position)
            carriage.mark(self._pens.stroked(Polygon.of(ring).edges))

    def _whole(self, corners: list[Point], *, filled: bool) -> None:
        """A rectangle or a wedge, which stays in the polygon buffer."""
        carriage, pens = self._carriage, self._pens
        carriage.jump(carriage.position)
        carriage.polygon = polygon = Polygon.of(corners)
        carriage.mark(pens.filled(polygon.area) if filled else pens.stroked(polygon.edges))
