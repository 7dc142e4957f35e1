"""A rewound outline, filled non-zero, must look as the original does filled even-odd."""

import pathops
import pytest

from printpipe.fonts.winding import as_non_zero, merged, stroked
from printpipe.scene.geometry import Box
from printpipe.scene.model import BLACK, Shape
from printpipe.scene.path import Path
from tests.support.pictures import picture_of, scene


def square(low, high):
    return Path.rectangle(Box(low, low, high, high))


def disc(low, high):
    return Path.ellipse(Box(low, low, high, high))


OUTLINES = {
    "nested": [disc(30, 70), disc(5, 95), square(42, 58)],
    "crossing": [disc(5, 65), square(35, 95)],
    "star": [Path.polyline([(50, 95), (22, 10), (95, 62), (5, 62), (78, 10)], closed=True)],
    "repeated": [square(5, 95), square(30, 70), square(30, 70)],
    "cancelled": [square(30, 70), square(30, 70)],
    "touching": [square(5, 95), square(5, 50)],
    "degenerate": [square(5, 50), Path.polyline([(60, 60), (60, 60)])],
}


@pytest.mark.parametrize("name", OUTLINES)
def test_same_area_is_filled(name):
    outline = Path.joined(OUTLINES[name])
    expected = picture_of(scene(Shape(outline, BLACK, even_odd=True)), "svg")
    assert picture_of(scene(Shape(as_non_zero(outline), BLACK)), "svg").unlike(expected) == 0


@pytest.mark.parametrize("name", ["nested", "crossing", "star", "touching"])
@pytest.mark.parametrize(("resolve", "even_odd"), [(as_non_zero, True), (merged, False)])
def test_wrong_answer_from_skia_is_caught(name, resolve, even_odd, monkeypatch):
    monkeypatch.setattr(pathops, "simplify", lambda *_, **__: pathops.Path())
    outline = Path.joined(OUTLINES[name])
    expected = picture_of(scene(Shape(outline, BLACK, even_odd=even_odd)), "svg")
    assert picture_of(scene(Shape(resolve(outline), BLACK)), "svg").unlike(expected) == 0


def test_curves_are_kept():
    assert as_non_zero(Path.joined(OUTLINES["nested"])).verbs.count("C") == 8
    assert "C" in as_non_zero(Path.joined(OUTLINES["crossing"])).verbs


def test_scribble_too_small_to_see_is_stroked_as_a_dot():
    scribble = Path("MLCCL", [(step * step % 7) * 1e-8 for step in range(18)])
    assert stroked(scribble, 0.06).verbs == stroked(Path("ML", [0, 0, 0, 0]), 0.06).verbs
    assert stroked(scribble, 0.06).bounds() == pytest.approx((-0.03, -0.03, 0.03, 0.03), abs=1e-4)
