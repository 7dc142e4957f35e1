"""The profile of a printer."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple, get_args

from printpipe.devices.profiles import Sheet
from printpipe.devices.settings import Dither
from printpipe.lowering.icc import ColorModel
from printpipe.problems import PrintpipeError
from printpipe.scene.geometry import Box
from printpipe.scene.units import Size, parse_length, parse_paper
from printpipe.toml_files import Table
from printpipe.values import one_of, positive, resolution

SIDES = ("left", "bottom", "right", "top")


class Medium(NamedTuple):
    """A size of paper that a printer says it takes, with its margins on that size."""

    name: str
    size: Size
    margins: tuple[float, ...]


@dataclass(frozen=True, slots=True)
class Printer:
    """`margins` cannot be printed on: left, bottom, right and top of the sheet as it is fed.

    They hold for any paper that is not among `media`.
    """

    name: str
    description: str
    defaults: Mapping[str, Any]
    paper: Size
    margins: tuple[float, ...]
    media: tuple[Medium, ...] = ()

    def sheet(self, paper: Size | None, landscape: bool) -> Sheet:
        size, margins = paper or self.paper, self.margins
        if medium := next((each for each in self.media if each.size.matches(size)), None):
            landscape |= size.width > size.height
            size, margins = medium.size, medium.margins
        left, bottom, right, top = margins
        if landscape and size != size.landscape:  # the left edge of the sheet is now at the top
            size, (top, left, bottom, right) = size.landscape, margins
        if left + right >= size.width or bottom + top >= size.height:
            raise PrintpipeError(f"--paper: the margins of {self.name} leave no room on {size}")
        return Sheet(size, Box(left, bottom, size.width - right, size.height - top))


def parse_printer(name: str, description: str, table: Table) -> Printer:
    dpi = table.get("dpi", resolution)
    defaults = {
        "to": table.require("format", str.lower),
        "dpi": dpi and f"{dpi[0]}x{dpi[1]}",
        "dither": table.get("dither", one_of(*get_args(Dither))),
        "gamma": table.get("gamma", positive),
        "color": table.get("color", one_of(*get_args(ColorModel))),
    }
    sides = table.table("margins")
    margins = tuple(sides.get(side, parse_length) or 0 for side in SIDES)
    sides.finish()
    paper = table.require("paper", parse_paper)
    return Printer(name, description, defaults, paper, margins)
