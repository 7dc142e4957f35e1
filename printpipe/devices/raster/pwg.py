"""PWG raster (PWG 5102.4), which driverless printers take."""

import struct
from collections.abc import Iterator
from itertools import groupby
from typing import BinaryIO

from printpipe.devices.raster.device import Raster
from printpipe.devices.raster.printers import PrinterDevice, runs, sheet_size
from printpipe.devices.settings import Settings
from printpipe.problems import Report, UsageError
from printpipe.scene.units import media_name

_HEADER_BYTES = 1796
_MOST_REPEATS = 256
# ColorSpace, BitsPerColor and NumColors of black_1, sgray_8 and srgb_8.
_TYPES = {"dots": (3, 1, 1), "gray": (18, 8, 1), "rgb": (19, 8, 3)}


class PwgDevice(PrinterDevice):
    modes = ("dots", "gray", "rgb")

    def __init__(self, settings: Settings) -> None:
        super().__init__(settings)
        if any(dpi % 1 for dpi in settings.dpi or ()):
            raise UsageError("--dpi: PWG raster takes whole numbers")

    def encode(self, rasters: list[Raster], out: BinaryIO, report: Report) -> None:
        out.write(b"RaS2")
        for raster in rasters:
            out.write(self._header(raster, len(rasters)))
            out.writelines(_lines(raster))

    def _header(self, raster: Raster, page_count: int) -> bytes:
        space, bits, colors = _TYPES[raster.mode]
        duplex, size = self.settings.duplex or "off", sheet_size(raster)
        numbers_by_offset: dict[int, list[int]] = {
            272: [duplex != "off"],  # Duplex
            276: [round(dpi) for dpi in raster.dpi],  # HWResolution
            340: [self.settings.copies],  # NumCopies
            352: [round(side) for side in size],  # PageSize
            368: [duplex == "short-edge"],  # Tumble
            372: [raster.width, raster.height],  # Width, Height
            384: [bits, bits * colors],  # BitsPerColor, BitsPerPixel
            392: [(raster.width * bits * colors + 7) // 8],  # BytesPerLine
            400: [space],  # ColorSpace
            420: [colors],  # NumColors
            452: [page_count, 1, 1],  # TotalPageCount, CrossFeedTransform, FeedTransform
        }
        header = bytearray(b"PwgRaster".ljust(_HEADER_BYTES, b"\0"))
        for offset, values in numbers_by_offset.items():
            struct.pack_into(f">{len(values)}I", header, offset, *values)
        struct.pack_into("64s", header, 1732, media_name(size).encode())  # PageSizeName
        return bytes(header)


def _lines(raster: Raster) -> Iterator[bytes]:
    """Each line starts with how often it repeats."""
    rows = (row.tobytes() for band in raster.bands for row in band)
    for row, equals in groupby(rows):
        packed = b"".join(
            bytes([count - 1 if same else 257 - count]) + data
            for count, same, data in runs(row, _TYPES[raster.mode][2])
        )
        for left in range(sum(1 for _ in equals), 0, -_MOST_REPEATS):
            yield bytes([min(left, _MOST_REPEATS) - 1]) + packed
