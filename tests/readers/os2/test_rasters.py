"""Images, bit-blits and single pixels inside metafiles."""

import pytest

import printpipe
from tests.support.os2 import (
    BLUE_INDEX,
    GREEN_INDEX,
    HANDLE,
    RED_INDEX,
    bitblt,
    box,
    color,
    drawn,
    image_object,
    longs,
    map_field,
    metafile,
    move,
    order,
    shorts,
    transform,
    triplet,
)
from tests.support.pictures import BLACK, BLUE, GREEN, RED, WHITE, codes, picture_of

YELLOW, CYAN = (255, 255, 0), (0, 255, 255)
FOUR_COLORS = [RED, GREEN, BLUE, YELLOW]
INDEXED = image_object([b"\x01", b"\x23"], 2, 4, FOUR_COLORS)
DIAGONAL = image_object([b"\x80", b"\x40"], 2, 1, [BLACK, WHITE])


def quarters(*orders, **options):
    rendered = picture_of(metafile(*orders, **options))
    return [rendered.at(x, y) for y in (75, 25) for x in (25, 75)]


@pytest.mark.parametrize(
    ("begin", "mixes", "ones", "zeros"),
    [
        (move(10, 40) + order(0x91, 0, 0, 0, 16, 0, 16), b"", RED, GREEN),
        (order(0xD1, longs(10, 40), 0, 0, 0, 16, 0, 16), b"\x0d\2", RED, BLUE),
        (order(0xD1, longs(10, 40), 0, 0, 0, 16, 0, 16), b"\x0d\2\x0c\5", GREEN, BLUE),
    ],
)
def test_image_hangs_from_its_point_and_is_not_scaled(begin, mixes, ones, zeros):
    under = color(GREEN_INDEX), box(0, 0, 100, 100), color(RED_INDEX)
    rows = order(0x92, b"\xff\0" * 8), order(0x92, bytes(16)), order(0x93)
    setting = order(0x25, shorts(BLUE_INDEX)), mixes, transform(a=2, d=2)
    rendered = picture_of(metafile(*under, *setting, begin, *rows))
    found = [rendered.at(*point) for point in ((23, 77), (29, 77), (23, 71), (34, 77), (23, 66))]
    assert found == [ones, zeros, zeros, GREEN, GREEN]


@pytest.mark.parametrize(
    "image",
    [
        INDEXED,
        image_object([b"\0\1", b"\2\3"], 2, 8, FOUR_COLORS),
        image_object([bytes(RED + GREEN), bytes(BLUE + YELLOW)], 2, 24),
    ],
)
def test_bitblt_copies_a_bitmap_the_right_way_up(image):
    assert quarters(bitblt(), resources=image) == FOUR_COLORS


def test_colours_of_an_image_do_not_replace_those_of_the_picture():
    assert quarters(color(BLUE_INDEX), box(), resources=INDEXED) == [BLUE] * 4


@pytest.mark.parametrize(
    ("blit", "expected"),
    [
        (bitblt(source=(1, 0, 2, 2)), [GREEN, GREEN, YELLOW, YELLOW]),
        (bitblt(source=(0, 0, 2, 1)), [BLUE, YELLOW, BLUE, YELLOW]),
        (bitblt(source=(1, 1, 3, 3)), [WHITE, WHITE, GREEN, WHITE]),
        (bitblt(target=(80, 20, 20, 80)), [GREEN, RED, YELLOW, BLUE]),
        (transform(0, 1, -1, 0, 100) + bitblt(), [GREEN, YELLOW, RED, BLUE]),
        (bitblt(0x33), [CYAN, (255, 0, 255), YELLOW, BLUE]),
        (color(RED_INDEX) + bitblt(0xC0), [RED, BLACK, BLACK, RED]),
        (bitblt(0xCA), FOUR_COLORS),
        (bitblt(0x0C), [WHITE] * 4),
        (order(0x28, 0x0F) + bitblt(0x0C), FOUR_COLORS),
        (bitblt(0xAA), [WHITE] * 4),
        (bitblt(0x00), [BLACK] * 4),
        (color(RED_INDEX) + bitblt(0xF0), [RED] * 4),
    ],
)
def test_bitblt_rectangles_and_operations(blit, expected):
    assert quarters(blit, resources=INDEXED) == expected


@pytest.mark.parametrize(
    ("operation", "expected"), [(0xE2, [RED, GREEN, GREEN, RED]), (0xB8, [GREEN, RED, RED, GREEN])]
)
def test_bitblt_can_paint_the_pattern_through_its_source(operation, expected):
    under = color(GREEN_INDEX), box(), color(RED_INDEX)
    assert quarters(*under, bitblt(operation), resources=DIAGONAL) == expected


def test_bitblt_through_a_screen_shows_that_share_of_the_source():
    (image,) = drawn(order(0x28, 6), bitblt(0xCA), resources=INDEXED)
    mask = image.bitmap.mask
    assert (mask.width, int.from_bytes(mask.data).bit_count()) == (80, 80 * 80 // 4)


@pytest.mark.parametrize("handle", [HANDLE, HANDLE[::-1]])
def test_map_leads_from_a_handle_to_an_image_of_any_name(handle):
    image = image_object([b"\x01", b"\x23"], 2, 4, FOUR_COLORS, name=b"PICTURE1")
    maps = map_field(0xD3ABC3, triplet(2, b"\x84\0PICTURE1"), triplet(0x22, b"\x10" + handle))
    assert quarters(bitblt(), resources=image, maps=maps) == FOUR_COLORS


@pytest.mark.parametrize(
    ("orders", "resources", "code"),
    [
        (bitblt(0x66), INDEXED, "mix-overpainted"),
        (bitblt(), b"", "bitmap-missing"),
        (bitblt(), image_object([b"\1"], 60000, 24), "damaged"),
        (order(0x91, 0, 0, b"\xff" * 4) + order(0x93), b"", "damaged"),
        (order(0xD5, 0x80, 3, longs(1, 1)), b"", "escape-skipped"),
        (order(0xFED5, 0x80, 2, bytes(300)), b"", "escape-skipped"),
        (order(0xD5, 0x00, 1), b"", "escape-private"),
    ],
)
def test_what_cannot_be_drawn_is_reported(orders, resources, code):
    assert codes(printpipe.read(metafile(box(), orders, resources=resources)).problems) == [code]


def test_escape_sets_one_pixel():
    (pixel,) = drawn(order(0xD5, 0x80, 1, longs(30, 40)))
    assert pixel.path.bounds() == (29.625, 39.625, 30.375, 40.375)
