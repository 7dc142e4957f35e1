"""Builds OS/2 metafiles and bitmaps. By default a metafile is 100 units square, a point each."""

import struct

import printpipe
from printpipe.scene.model import leaves

BLUE_INDEX, RED_INDEX, GREEN_INDEX = 1, 2, 4


def longs(*values):
    return struct.pack(f"<{len(values)}i", *values)


def shorts(*values):
    return struct.pack(f"<{len(values)}h", *values)


def fixed(*values):
    return longs(*(round(value * 65536) for value in values))


def order(code, *parts):
    """Bytes are taken as they are, and numbers as one byte each."""
    data = b"".join(bytes([part]) if isinstance(part, int) else part for part in parts)
    if code > 0xFF or code == 0xF3:
        return code.to_bytes(2 if code > 0xFF else 1) + len(data).to_bytes(2) + data
    return bytes([code]) + (data if code & 0x88 == 8 else bytes([len(data)]) + data)


def move(x, y):
    return order(0x21, longs(x, y))


def line(*coords):
    return order(0xC1, longs(*coords))


def color(index):
    return order(0xA6, 0, index.to_bytes(3, "little"))


def box(left=20, bottom=20, right=80, top=80, flags=0x40, axes=(0, 0)):
    return order(0xC0, flags, 0, longs(left, bottom, right, top, *axes))


def area(*orders, flags=0x80):
    return order(0x68, flags) + b"".join(orders) + order(0x60)


def path(*orders):
    return order(0xD0, 0, 0, longs(1)) + b"".join(orders) + order(0x7F, 0)


def use_path(code, flags=0, name=1):
    return order(code, flags, 0, longs(name))


def transform(a=1, b=0, c=0, d=1, e=0, f=0, *, code=0x24, flags=3):
    return order(code, 0, flags, b"\xcc\x0c", fixed(a, b, c, d), longs(e, f))


def segment(name=0, flags=0):
    return order(0x70, struct.pack(">IH8x", name, flags))


def call(name):
    return order(0x07, 0, 0, longs(name))


def defaults(which, mask, *values):
    return order(0x21, which, mask.to_bytes(2), 0x8F, *values)


def field(code, data=b""):
    return struct.pack(">H3s3x", len(data) + 8, code.to_bytes(3)) + data


def triplet(kind, data):
    return bytes([len(data) + 2, kind]) + data


def map_field(code, *triplets):
    data = b"".join(triplets)
    return field(code, (len(data) + 2).to_bytes(2) + data)


def color_table(*colors, start=0, rgb=False):
    triples = b"\3" + b"".join(map(bytes, colors))
    element = bytes([1 + rgb, 0, 1]) + start.to_bytes(3) + b"\x08" * 3 + (b"" if rgb else triples)
    table = field(0xD3B077, bytes([0, 0, 0, len(element) + 1]) + element)
    return field(0xD3A877, b"00000004") + table + field(0xD3A977, b"00000004")


def coded_font(local_id, face, page=850, weight=5, style=0):
    return map_field(
        0xD3AB8A,
        triplet(0x02, b"\x84\0" + bytes(8)),
        triplet(0x24, bytes([5, local_id])),
        triplet(0x1F, bytes([weight, 5, 0, 0, 0, 0, style]) + bytes(11)),
        triplet(0x20, struct.pack(">2H", 980, page)),
        triplet(0x02, b"\x08\0" + (face.encode() + b"\0junk").ljust(32, b"\0")),
    )


def padded(rows):
    """From rows listed top first, the standard layout."""
    return b"".join(row + bytes(-len(row) % 4) for row in reversed(rows))


HANDLE = b"\x1f\0\0\x04"


def bitblt(operation=0xCC, target=(20, 20, 80, 80), source=(0, 0, 2, 2)):
    return order(0xD6, 0, 0, shorts(operation), HANDLE, bytes(4), longs(*target, *source))


def image_object(rows, width, depth, colors=(), name=b"1?000004"):
    items = (
        order(0x70) + order(0x91, 0xFF) + order(0x94, struct.pack(">B4x2H", 2, len(rows), width))
    )
    items += order(0x95, 3, 3) + order(0x96, depth)
    return (
        field(0xD3A8FB, name)
        + (color_table(*colors) if colors else b"")
        + field(0xD3EEFB, items)
        + field(0xD3EEFB, order(0xFE92, padded(rows)) + order(0x93) + order(0x71))
        + field(0xD3A9FB, name)
    )


def metafile(
    *orders,
    resources=b"",
    maps=b"",
    items=b"",
    long=True,
    frame=(0, 100, 0, 100),
    units=(0x40, 0, 720, 720),
    field_size=30000,
):
    """`units` are the flags, the unit base and the two resolutions."""
    kind, numbers = (5, longs) if long else (4, shorts)
    flags, base, *resolutions = units
    descriptor = order(0xF7, b"\xb0\0\0\x23\1\1", kind)
    descriptor += order(0xF6, flags, 0, kind, base, numbers(*resolutions, 0, *frame, 0, 0))
    descriptor += defaults(0x08, 0xE000, 0, kind, kind) + items
    stream = segment() + b"".join(orders)
    pieces = (stream[at : at + field_size] for at in range(0, len(stream), field_size))
    return (
        field(0xD3A8A8, b"00000001\0\0" + triplet(0x65, b"Built for a test"))
        + resources
        + field(0xD3A8BB, b"00000007")
        + maps
        + field(0xD3A6BB, descriptor)
        + b"".join(field(0xD3EEBB, piece) for piece in pieces)
        + field(0xD3A9BB, b"00000007")
        + field(0xD3A9A8, b"00000001")
    )


def drawn(*orders, **options):
    """The leaves of a metafile that reads with no loss."""
    drawing = printpipe.read(metafile(*orders, **options))
    assert not [problem for problem in drawing.problems if problem.kind == "loss"]
    return [leaf for leaf, _ in leaves(drawing.pages[0].visible_nodes)]


def bitmap_header(kind, bits_offset, width, height, depth, colors=(), length=64, compression=0):
    if length == 12:
        info = struct.pack("<I4H", 12, width, height, 1, depth)
    else:
        info = struct.pack("<I2i2HI", length, width, height, 1, depth, compression)
    palette = b"".join(bytes(each[::-1]) + bytes(length != 12) for each in colors)
    return struct.pack("<2s8xI", kind, bits_offset) + info.ljust(length, b"\0")[:length] + palette


def bitmap_file(pixels, *arguments, at=0, kind=b"BM", **options):
    """`at` is where it will stand in an array."""
    size = len(bitmap_header(kind, 0, *arguments, **options))
    return bitmap_header(kind, at + size, *arguments, **options) + pixels


def array_header(following):
    return struct.pack("<2s4xI4x", b"BA", following)
