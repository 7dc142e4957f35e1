"""How much more a metafile makes than it holds, over all its pages."""

from collections.abc import Iterable

from printpipe.problems import Limit, Tally
from printpipe.readers.os2.metafile.orders import Order, Record

_STRINGS = {Order.STRING, Order.STRING_MOVE, Order.STRING_EXTENDED}
# Each of their points is an object of its own: a marker, a conic or a polygon.
_SERIES = {Order.MARKER, Order.FILLET, Order.SHARP_FILLET, Order.POLYGONS}


class Growth:
    def __init__(self) -> None:
        self.points = Tally(Limit.POINTS)
        self.unpacked = Tally(Limit.UNPACKED_BYTES, "Its bit-blits make that many.")
        self._copies = Tally(Limit.COPIES, "Its segments call each other that often.")

    def repeat(self, records: Iterable[Record], times: int) -> None:
        """Count orders that will be drawn so many times more."""
        objects = points = 0
        for _, order, data, _, long in records:
            count = len(data) // (2 if order is Order.RELATIVE_LINE else 8 if long else 4)
            objects += 1 + (len(data) if order in _STRINGS else count if order in _SERIES else 0)
            points += count
        self._copies.add(objects * times)
        self.points.add(points * times)
