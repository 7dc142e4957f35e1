"""How a plot can fail. Once the pen may have touched the sheet, all become PlotCutOffError."""

from printpipe.links.link import UnavailableError
from printpipe.problems import PrintpipeError


class PlotCutOffError(PrintpipeError):
    """The plot stopped when the pen may have touched the sheet, so it must not simply be rerun."""


class GarbledError(PrintpipeError):
    """The plotter did not get, or did not draw, all that was sent since the last check."""


class LeverError(UnavailableError):
    def __init__(self) -> None:
        super().__init__("the plotter's paper lever is up", "Load the sheet and lower the lever.")


class CancelledError(PrintpipeError):
    def __init__(self) -> None:
        super().__init__("the plot was cancelled")
