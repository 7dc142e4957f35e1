import io
import struct

import numpy as np
import pytest
from PIL import Image

import printpipe
from printpipe.problems import FormatError, LimitError, PrintpipeError
from tests.support.os2 import array_header, bitmap_file, bitmap_header, padded
from tests.support.outside import command, corpus_files, shared
from tests.support.pictures import BLACK, BLUE, GREEN, RED, WHITE, codes, converted

CLEAR = (0, 0, 0, 0)
COLORS = [BLACK, RED, GREEN, BLUE]


def rgba(png):
    pixels = np.array(Image.open(png).convert("RGBA"))
    pixels[pixels[..., 3] == 0] = CLEAR
    return pixels


def decoded(source, **options):
    return rgba(io.BytesIO(converted(source, "png", **options)[0]))


def rows_of(data):
    """Colours, with None for see-through."""
    return [
        [tuple(each[:3]) if each[3] else None for each in row] for row in decoded(data).tolist()
    ]


@pytest.mark.parametrize("file", corpus_files("os2/bitmaps/*"))
def test_every_entry_of_a_real_file_matches_its_reference(file):
    references = list(shared("reference/os2").glob(f"{file.name}.*png"))
    drawing = printpipe.read(file)
    assert len(drawing.document.details) == len(references)
    assert not [problem for problem in drawing.problems if problem.kind == "loss"]
    for index in range(len(references)):
        expected = rgba(shared(f"reference/os2/{file.name}{f'.{index}' * bool(index)}.png"))
        expected[expected[..., 3] == 128] = (0, 0, 0, 255)  # how deark marks inverting pixels
        assert np.array_equal(decoded(file, entry=index + 1), expected)


@pytest.mark.parametrize(
    ("name", "best"),
    [("cdcreator-tutorial.ico", 8), ("newview-topic.ico", 3), ("comscope-0000028b.ico", 1)],
)
def test_array_gives_its_largest_then_deepest_entry(name, best):
    file = shared(f"corpus/os2/bitmaps/{name}")
    assert np.array_equal(decoded(file), decoded(file, entry=best))


def test_info_lists_the_entries_and_a_wrong_one_is_refused():
    file = shared("corpus/os2/bitmaps/fm2-lastitem.ico")
    listing = command("info", file).stdout.decode()
    assert "entry 1   icon, 16 x 16, 1-bit\n" in listing
    assert "entry 2   colour icon, 32 x 32, 4-bit, drawn\n" in listing
    with pytest.raises(PrintpipeError, match="no entry 3 among the 2"):
        printpipe.read(file, entry=3)


def test_headers_of_every_length_are_read():
    for length in 12, *range(16, 65):
        data = bitmap_file(padded([b"\x12", b"\x30"]), 2, 2, 4, COLORS, length)
        assert rows_of(data) == [[RED, GREEN], [BLUE, BLACK]], length


def test_density_sets_the_size_of_the_page():
    data = bytearray(bitmap_file(padded([b"\0" * 4] * 30), 30, 30, 1, COLORS[:2]))
    assert printpipe.read(bytes(data)).pages[0].box == (0, 0, 22.5, 22.5)
    data[38:46] = struct.pack("<2I", 11811, 5906)
    assert printpipe.read(bytes(data)).pages[0].box == pytest.approx((0, 0, 7.2, 14.4))


@pytest.mark.parametrize(
    ("depth", "compression", "stream"),
    [
        (8, 1, "01 01 01 02  0002 01 01  01 03 0000  0003 010203 00  0001"),
        (4, 2, "02 12  0002 01 01  01 30 0000  0003 1230  0001"),
        (24, 4, "01 0000ff 01 00ff00  0002 01 01  01 ff0000 0000  0003 0000ff00ff00ff0000 00 0001"),
    ],
)
def test_run_lengths_with_runs_literals_and_skips(depth, compression, stream):
    colors = COLORS * (depth < 24)
    data = bitmap_file(bytes.fromhex(stream), 4, 3, depth, colors, compression=compression)
    assert rows_of(data) == [
        [RED, GREEN, BLUE, None],
        [None, None, None, BLUE],
        [RED, GREEN, None, None],
    ]


def test_huffman_agrees_with_libtiff_on_every_code():
    runs = np.array([*range(64), *range(64, 2700, 64), 5200])[:, None]
    bits = np.vstack([np.arange(5200) < runs, np.arange(5200) >= runs])
    tiff = io.BytesIO()
    Image.fromarray(bits).save(tiff, "TIFF", compression="group3", strip_size=1 << 30)
    tags = Image.open(tiff).tag_v2
    stream = tiff.getvalue()[tags[273][0] :][: tags[279][0]]
    data = bitmap_file(stream, 5200, len(bits), 1, [BLACK, WHITE], compression=3)
    assert np.array_equal(decoded(data)[::-1, :, 0] > 0, bits)


@pytest.mark.parametrize("kind", [b"IC", b"PT"])
def test_masks_give_black_white_clear_and_inverting(kind):
    data = bitmap_file(padded([b"\x30", b"\x50"]), 4, 2, 1, [RED, GREEN], kind=kind)
    assert rows_of(data) == [[BLACK, WHITE, None, BLACK]]
    assert codes(printpipe.read(data).problems) == ["pixels-inverting"]


@pytest.mark.parametrize("kind", [b"CI", b"CP"])
def test_colour_shows_wherever_the_and_mask_is_clear(kind):
    data = bitmap_header(kind, 70, 4, 2, 1, [BLACK, WHITE], 12)
    data += bitmap_header(kind, 78, 4, 1, 4, COLORS, 12)
    data += padded([b"\x30", b"\x50"]) + padded([b"\x12\x33"])
    assert rows_of(data) == [[RED, GREEN, None, BLACK]]


def test_array_that_loops_gives_its_entries_and_a_loss():
    entry = bitmap_file(padded([b"\x10"]), 1, 1, 4, COLORS, at=14)
    data = array_header(14 + len(entry)) + entry + array_header(14 + len(entry)) + entry
    assert rows_of(data) == [[RED]]
    assert "loops" in converted(data)[1].losses[0].message


def test_damaged_best_entry_gives_way_to_the_next():
    entry = bitmap_file(padded([b"\x10"]), 1, 1, 4, COLORS, at=14)
    data = array_header(14 + len(entry)) + entry + array_header(0)
    data += bitmap_header(b"BM", 9999, 8, 8, 24)
    assert rows_of(data) == [[RED]]
    assert codes(converted(data)[1].losses) == ["damaged"]


def test_bitmap_cut_short_gives_the_rows_that_are_there():
    data = bitmap_file(padded([b"\x10", b"\x20", b"\x30"]), 1, 3, 4, COLORS)[:-4]
    assert rows_of(data) == [[GREEN], [BLUE]]
    assert "only 2 of its 3 rows" in converted(data)[1].losses[0].message


@pytest.mark.parametrize(("depth", "compression"), [(24, 0), (8, 1), (1, 3)])
def test_huge_claims_are_refused(depth, compression):
    with pytest.raises(LimitError, match="pixels in bitmaps"):
        printpipe.read(bitmap_file(b"\0\1", 60000, 60000, depth, compression=compression))
    with pytest.raises(FormatError, match="claims 3000 x 3000 pixels"):
        printpipe.read(bitmap_file(b"\0\1", 3000, 3000, depth, compression=compression))


@pytest.mark.parametrize("mode", ["1", "P", "RGB", "RGBA"])
def test_windows_bitmap_is_read_rightly(mode):
    image, file = Image.effect_mandelbrot((9, 7), (-2, -1, 1, 1), 9).convert(mode), io.BytesIO()
    image.save(file, "BMP")
    assert np.array_equal(decoded(file.getvalue()), np.asarray(image.convert("RGBA")))
    assert printpipe.read(file.getvalue()).format.startswith("Windows")


def test_windows_bitmap_may_run_from_the_top():
    assert rows_of(bitmap_file(padded([b"\x10", b"\x20"]), 1, -2, 4, COLORS * 4, 40)) == [
        [GREEN],
        [RED],
    ]


def test_namesakes_are_named():
    icon = io.BytesIO()
    Image.new("RGB", (16, 16)).save(icon, "ICO")
    for data, name in [
        (icon.getvalue(), "a Windows icon"),
        (b"CCMET\0\1\2" * 9, "an OmniPage document"),
        (bitmap_file(b"\x89PNG", 1, 1, 0, length=40, compression=5), "Windows bitmap"),
        (b"BMW drivers, by name and town\n", "plain text"),
    ]:
        with pytest.raises(FormatError, match=name):
            printpipe.read(data)
