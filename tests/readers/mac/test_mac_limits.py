"""Small files that would grow large. The limits are lowered, so that the files can be tiny."""

import pytest

import printpipe
from printpipe.problems import LimitError
from printpipe.scene.model import Group
from tests.support import mac
from tests.support.mac import draw_string, op, picture, region, words

SHADOW = 16
COMB = region((0, 0, 200, 200), {0: range(100), 100: range(100)})  # of 200 corners
POLYGON = op(0x71, words(10 + 4 * 100, 0, 0, 0, 0, *range(200)))
SQUARE = op(0x31, 0, 0, 99, 99)


@pytest.mark.parametrize(
    ("limit", "maximum", "build"),
    [
        ("COPIES", 10, lambda count: picture(SQUARE, b"\x39" * count)),
        ("POINTS", 2000, lambda count: picture(POLYGON, b"\x79" * count)),
        ("POINTS", 2000, lambda count: picture(op(0x81, COMB), b"\x89" * count)),
        ("POINTS", 2000, lambda count: picture(op(1, COMB), (op(0x0C, 1, 1) + SQUARE) * count)),
        (
            "POINTS",
            2000,
            lambda count: picture(op(4, bytes([SHADOW])), draw_string(9, 9, b"S") * count),
        ),
        (
            "POINTS",
            2000,
            lambda count: mac.drawing(mac.text(b"S", (0, 0, 20, 20), face=SHADOW) * count),
        ),
    ],
    ids=["shapes", "polygons", "regions", "clips", "shadows in PICT", "shadows in MacDraw"],
)
def test_file_is_held_to_its_total(limit, maximum, build, monkeypatch):
    monkeypatch.setenv(f"PRINTPIPE_MAX_{limit}", str(maximum))
    assert mac.marks(build(3))
    with pytest.raises(LimitError, match=f"PRINTPIPE_MAX_{limit}"):
        printpipe.read(build(40))


def test_inversions_stop_copying_a_large_clip():
    rows = dict.fromkeys(range(100), range(100))
    clipped = op(1, region((0, 0, 200, 200), rows)), SQUARE, op(1, region((0, 0, 200, 200)))
    drawing = printpipe.read(picture(*clipped, *(op(0x33, x, 0, x + 1, 9) for x in range(30))))
    assert [problem.code for problem in drawing.problems] == ["transfer-mode"]
    assert 1 < sum(isinstance(node, Group) for node in drawing.pages[0].visible_nodes) < 30
