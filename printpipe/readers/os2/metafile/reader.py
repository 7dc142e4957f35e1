"""A metafile as a document, with a page for each graphics object."""

from dataclasses import replace

from printpipe.problems import FormatError, Report
from printpipe.readers.format import Context
from printpipe.readers.os2.metafile.canvas import cut_to
from printpipe.readers.os2.metafile.descriptor import Descriptor, read_descriptor
from printpipe.readers.os2.metafile.objects import GraphicsObject, Metafile
from printpipe.readers.os2.metafile.orders import read_orders
from printpipe.readers.os2.metafile.player import Player
from printpipe.readers.os2.metafile.resources import Resources
from printpipe.readers.os2.metafile.segments import Segment, read_chain
from printpipe.scene.bounds import ink_bounds
from printpipe.scene.geometry import IDENTITY, Box, Matrix
from printpipe.scene.model import Document, Layer, Node, Page
from printpipe.scene.units import PAPERS


def read(data: bytes, context: Context) -> Document:
    report = context.report
    metafile = Metafile(data, report)
    details = [("comment", metafile.description)] if metafile.description else []
    scripts = []
    for picture in metafile.pictures:
        if picture.descriptor is None:
            report.loss("damaged", "a picture has no descriptor, so its orders cannot be read")
            continue
        descriptor = read_descriptor(picture.descriptor, picture.colors, report)
        orders = read_orders(picture.data, descriptor.long, report)
        chain = read_chain(orders, context.budget, report)
        scripts.append((picture, descriptor, chain))
        units = "true size" if descriptor.unit else "arbitrary, fitted to A4"
        details.append(("units", f"{32 if descriptor.long else 16}-bit, {units}"))
    # Nothing is drawn until the calls of every page are known to be within the limits.
    pages = [_page(*script, context) for script in scripts]

    damage = next((each for each in report.losses if each.code == "damaged"), None)
    if damage and not any(page.visible_nodes for page in pages):
        raise FormatError(f"nothing can be drawn: {damage.message}")
    if not pages:
        raise FormatError(
            "this is a MO:DCA document, but not a metafile: it has no graphics object"
        )
    return Document(tuple(pages), details=tuple(dict.fromkeys(details)))


def _page(
    picture: GraphicsObject, descriptor: Descriptor, chain: list[Segment], context: Context
) -> Page:
    def play(to_points: Matrix, context: Context) -> list[Node]:
        resources = Resources(picture, descriptor.bitmaps, context)
        return Player(descriptor, to_points, resources).play(chain)

    frame, unit = descriptor.frame, descriptor.unit
    if unit is None:
        # Line widths and patterns are sizes on the paper, so the scale must be known first.
        unit = _fitting(frame or ink_bounds(play(IDENTITY, replace(context, report=Report()))))
    to_points = Matrix.translation(-frame.left, -frame.bottom) @ unit if frame else unit
    nodes = play(to_points, context)
    box = frame.transformed(to_points)
    return Page((Layer(tuple(cut_to(nodes, box, IDENTITY) if box else nodes)),), box)


def _fitting(extent: Box) -> Matrix:
    """The scale at which `extent` just fits on A4, whichever way up suits it."""
    short, long = sorted((extent.width, extent.height)) if extent else (0, 0)
    paper = PAPERS["a4"]
    return Matrix.scaling(1 / (max(short / paper.width, long / paper.height) or 1))
