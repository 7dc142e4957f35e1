"""How far the plot on each port is known to have come, kept for --resume."""

import hashlib
import json
import os
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from printpipe.devices.plotter.plan import Plan
from printpipe.links.file import Outputs
from printpipe.links.serial.names import is_url, state_file, state_folder, true_name
from printpipe.problems import PrintpipeError

_VERSION = 1
_START_AGAIN = "Leave --resume out to start again on a new sheet."


class Mark(NamedTuple):
    """On `sheet`, `drawn` legs have left the buffer, and `checked` of them raised no error."""

    sheet: int = 0
    drawn: int = 0
    checked: int = 0


class _Saved(NamedTuple):
    file: Path
    port: str
    device: str
    plan: str
    mark: Mark


def fingerprint(plans: Sequence[Plan]) -> str:
    """Of all that decides the ink: not the input's name, nor how the line is driven."""
    digest = hashlib.sha256()
    for plan in plans:
        digest.update(repr((plan.plotter.step, *map(int, plan.paper.limits))).encode())
        for pen, (points, owners) in plan.pens:
            ink = pen.color.to_bytes(), round(pen.width, 4), pen.stall, float(pen.speed or 0)
            digest.update(repr((*ink, len(points))).encode())
            digest.update(points.astype("<i8").tobytes() + owners.astype("<i8").tobytes())
    return digest.hexdigest()


class Checkpoints:
    """Those of one port. An adapter that is plugged in again may have another name, so one that
    was left on a port that has gone counts too."""

    def __init__(self, port: str) -> None:
        self._port, self._device = port, true_name(port)
        self._file = state_file(port, ".json")
        self._adopted: Path | None = None

    def require_any(self) -> None:
        if not self._candidates():
            raise PrintpipeError(
                f"there is no unfinished plot on {self._port} to resume", _START_AGAIN
            )

    def find(self, plan: str) -> Mark:
        for saved in self._candidates():
            if saved.plan == plan:
                self._adopted = saved.file if saved.file != self._file else None
                return saved.mark
        raise PrintpipeError(
            "the drawing, the options or the paper have changed since the plot was cut off",
            f"Pass the same as before. {_START_AGAIN}",
        )

    def save(self, plan: str, mark: Mark) -> None:
        record = {"version": _VERSION, "port": self._port, "device": self._device, "plan": plan}
        with Outputs() as outputs, outputs.open(self._file) as stream:
            stream.write(json.dumps(record | mark._asdict()).encode())
        if self._adopted:
            _remove(self._adopted)
            self._adopted = None

    def clear(self) -> None:
        _remove(self._file)

    def _candidates(self) -> list[_Saved]:
        own = [_load(self._file)] if os.path.exists(self._file) else []  # noqa: PTH110
        strays = []
        for file in sorted(set(state_folder().glob("*.json")) - {self._file}):
            with suppress(PrintpipeError):
                saved = _load(file)
                if saved.port == self._port or _has_gone(saved.device):
                    strays.append(saved)
        # Of two plotters that were drawing the same, the one that is behind misses nothing.
        return own + sorted(strays, key=lambda saved: saved.mark)


def _has_gone(device: str) -> bool:
    return os.name == "posix" and not is_url(device) and not os.path.exists(device)  # noqa: PTH110


def _load(file: Path) -> _Saved:
    try:
        record = json.loads(file.read_bytes())
        if record["version"] != _VERSION:
            raise ValueError("another version of printpipe wrote it")
        mark = Mark(*(record[field] for field in Mark._fields))
        if not all(isinstance(count, int) and count >= 0 for count in mark):
            raise ValueError("its counts are not whole numbers")
        return _Saved(file, str(record["port"]), str(record["device"]), record["plan"], mark)
    except (OSError, ValueError, KeyError, TypeError, RecursionError) as error:
        raise PrintpipeError(
            f"the checkpoint {file} cannot be used: {error}", _START_AGAIN
        ) from error


def _remove(file: Path) -> None:
    with suppress(OSError):
        file.unlink()
