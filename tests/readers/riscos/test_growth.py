"""Limits hold for the whole file, so many objects that are each within one are still refused."""

import io

import pytest
from PIL import Image

import printpipe
from examples.drawfile_writer import (
    BLACK,
    TRIANGLE,
    UPRIGHT,
    drawfile,
    font_table,
    matrix,
    path,
    record,
    sprite,
    sprite_file,
    subpath,
    text,
    text_area,
    units,
    words,
)
from tests.support.pictures import codes

BOX = (0, 0, 10, 10)
SPRITE = sprite([[1] * 8] * 8, 1, 25)
ZIGZAG = path(subpath(*((x, x % 2) for x in range(1000))), line=BLACK)


def arrows(length, dashes):
    line = subpath((0, 0), (length, 0))
    return path(line, line=BLACK, width=1, caps=(TRIANGLE, TRIANGLE), dashes=dashes)


def jpeg():
    Image.new("RGB", (8, 8)).save(file := io.BytesIO(), "JPEG")
    data = file.getvalue()
    return record(16, units(8, 8) + words(90, 90) + matrix(UPRIGHT) + words(len(data)) + data)


def grid(side, original):
    return record(102, words(4, side, 1, side, 1) + original)


def assert_refused(limit, data):
    with pytest.raises(printpipe.LimitError, match=f"PRINTPIPE_MAX_{limit}"):
        printpipe.read(data)


@pytest.mark.parametrize(
    ("limit", "sixty_or_so"),
    [
        pytest.param("DASHES", arrows(24, (1, 1)), id="dashes"),
        pytest.param("DASHES", arrows(1, (0,) * 23 + (500,)), id="dashes of no length"),
        pytest.param("IMAGE_PIXELS", record(5, SPRITE, BOX), id="sprites"),
        pytest.param("IMAGE_PIXELS", jpeg(), id="JPEGs"),
        pytest.param("COPIES", grid(8, ZIGZAG), id="replicates"),
    ],
)
def test_objects_are_counted_together(limit, sixty_or_so, monkeypatch):
    monkeypatch.setenv(f"PRINTPIPE_MAX_{limit}", "100")
    printpipe.read(drawfile(sixty_or_so))
    assert_refused(limit, drawfile(sixty_or_so, sixty_or_so))


def test_sprites_of_a_sprite_file_are_counted_together(monkeypatch):
    monkeypatch.setenv("PRINTPIPE_MAX_IMAGE_PIXELS", "100")
    assert_refused("IMAGE_PIXELS", sprite_file(SPRITE, SPRITE))


@pytest.mark.parametrize(
    ("limit", "original"),
    [
        pytest.param("POINTS", ZIGZAG, id="path"),
        pytest.param("POINTS", text(b"S" * 100, (0, 0)), id="text"),
        pytest.param("IMAGE_PIXELS", record(5, sprite([[1] * 64] * 64, 1, 25), BOX), id="sprite"),
    ],
)
def test_a_copy_counts_for_all_that_it_holds(limit, original):
    assert_refused(limit, drawfile(font_table("Trinity"), grid(200, original)))


def test_the_largest_grid_is_refused_or_if_empty_is_nothing():
    assert_refused("COPIES", drawfile(grid(2**32 - 1, ZIGZAG)))
    assert not printpipe.read(drawfile(grid(2**32 - 1, path()))).pages[0].layers


def test_a_font_name_in_a_text_area_cannot_run_on_without_end():
    markup = b"\\F1 " + b"n" * 256 + b" 12\n"
    assert "damaged" in codes(printpipe.read(drawfile(text_area(markup, BOX))).problems)
