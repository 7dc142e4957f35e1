import re
from dataclasses import replace

import pytest

from printpipe.scene.bitmap import Bitmap, Pixels
from printpipe.scene.geometry import Box, Matrix
from printpipe.scene.model import Image, Layer, Page
from tests.support.outside import ROOT, tool
from tests.support.pictures import converted, drawing_of, render, scene, text_of
from tests.support.scenes import FEATURES, block, words

HOSTILE = "(a) \\ %%EOF\n) quit é"


def distilled(postscript):
    return tool("gs", "-q", "-dSAFER", "-sDEVICE=pdfwrite", "-o", "-", "-", stdin=postscript)


def three_pages():
    contents = [words("one")], [*FEATURES["tile"][0], words("two")], FEATURES["masked image"][0]
    sizes = (100, 100), (200, 120), (100, 100)
    return drawing_of(
        *(
            Page((Layer(tuple(nodes)),), Box(0, 0, *size))
            for nodes, size in zip(contents, sizes, strict=True)
        ),
        title=HOSTILE,
    )


@pytest.mark.parametrize("number", [1, 2, 3])
def test_page_cut_out_by_its_comments_still_prints(number):
    postscript, _ = converted(three_pages(), "ps")
    head, *pages, trailer = re.split(rb"^(?=%%Page:|%%Trailer)", postscript, flags=re.MULTILINE)
    alone = render(head + pages[number - 1] + trailer)
    assert alone.ink()
    assert alone.unlike(render(converted(three_pages())[0], page=number)) < 0.002


def test_structure_follows_the_conventions():
    postscript = converted(three_pages(), "ps")[0].decode("ascii")
    comments = re.findall(r"^%%(\w+)", postscript, re.MULTILINE)
    assert postscript.startswith("%!PS-Adobe-3.0\n")
    assert "%%Pages: 3\n" in postscript
    landmarks = [
        "EndComments",
        "BeginProlog",
        "EndProlog",
        "BeginSetup",
        "EndSetup",
        *["Page"] * 3,
        "Trailer",
        "EOF",
    ]
    assert [each for each in comments if each in landmarks] == landmarks
    promised = re.findall(
        r"^%%(?:DocumentSuppliedResources:|\+) ((?:font|procset) .*)", postscript, re.MULTILINE
    )
    assert promised == re.findall(r"^%%BeginResource: (.*)", postscript, re.MULTILINE)


def test_every_feature_is_seven_bit_level_two_in_short_lines():
    nodes = [node for nodes, _ in FEATURES.values() for node in nodes]
    postscript, _ = converted(scene(*nodes, words("é" * 300)), "ps")
    assert re.fullmatch(rb"(?:[ -~]{0,255}\n)+", postscript)
    assert not re.search(rb"FlateDecode|/ImageType [34]|ReusableStream|FontSet", postscript)


def test_text_stays_text():
    string = "(a) \\ %% Žőé"
    assert text_of(distilled(converted(scene(words(string)), "ps")[0])) == string


def test_more_glyphs_than_one_font_holds():
    letters = [
        chr(code)
        for code in range(0x21, 0x17F)
        if chr(code).isalpha() and chr(code) not in "ĲĳĿŀŉſĸµĐ"
    ]
    drawing = scene(words("".join(letters), Matrix(3, 0, 0, 8, 5, 50)), size=(600, 100))
    assert text_of(converted(drawing)[0]) == "".join(letters)
    assert (
        render(converted(drawing, "ps")[0], 400).unlike(render(converted(drawing)[0], 400)) < 0.002
    )


def test_bounding_box_is_what_ghostscript_measures():
    eps, _ = converted(ROOT / "examples/bracket,aff", "eps")
    measured = tool("gs", "-q", "-sDEVICE=bbox", "-o", "-", "-", stdin=eps, stream="stderr")
    ours, theirs = (
        re.search(rb"%%HiResBoundingBox: (.*)", each)[1].split() for each in (eps, measured)
    )
    assert list(map(float, ours)) == pytest.approx(list(map(float, theirs)), abs=0.1)
    assert b"%%BoundingBox: 59 59 783 536\n" in eps


def test_eps_leaves_the_device_and_the_stacks_alone():
    eps, _ = converted(
        scene(*FEATURES["masked pattern"][0], *FEATURES["jpeg"][0], words("a")), "eps", margin="1pt"
    )
    assert eps.startswith(b"%!PS-Adobe-3.0 EPSF-3.0\n")
    assert b"setpagedevice" not in eps
    assert b"%%BoundingBox: 0 0 102 102\n" in eps
    host = b"/depth countdictstack def\n%s\ncount = countdictstack depth sub =" % eps
    assert tool(
        "gs", "-q", "-sDEVICE=nullpage", "-dNOPAUSE", "-dBATCH", "-", stdin=host
    ).split() == [b"0", b"0"]


def test_paper_duplex_and_copies_reach_the_device():
    postscript, _ = converted(
        scene(block(0, 0, 9, 9)), "ps", paper="letter", duplex="short-edge", copies=3
    )
    query = b"currentpagedevice begin PageSize == Duplex = Tumble = NumCopies = end"
    answer = tool("gs", "-q", "-sDEVICE=pxlmono", "-o", "/dev/null", "-", stdin=postscript + query)
    assert [float(each) for each in re.findall(rb"[\d.]+", answer)] == [612, 792, 3]
    assert answer.split()[-3:-1] == [b"true", b"true"]
    assert b"%%Requirements: duplex(tumble) numcopies(3)\n" in postscript


@pytest.mark.parametrize(
    "bitmap",
    [
        Bitmap(3, 3, Pixels.INDEXED, b"\0\x40\0", 1, b"\0\0\0\xff\xff\0"),
        Bitmap(3, 3, Pixels.RGB, bytes(12) + b"\xff\xff\0" + bytes(12)),
    ],
)
def test_masked_pixels_leave_no_fringe(bitmap):
    yellow_amid_black = replace(bitmap, mask=Bitmap(3, 3, Pixels.GRAY, b"\0\x40\0", 1))
    image = Image(yellow_amid_black, Matrix(50.5, 0, 0, 50.5, 10.3, 10.6))
    picture = render(converted(scene(image), "ps")[0], 72)
    assert picture.at(35, 35) == (255, 255, 0)
    assert picture.pixels[..., 0].min() == 255
