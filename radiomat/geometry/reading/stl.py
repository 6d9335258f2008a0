"""Reading STL files, ASCII or binary."""

import re
from pathlib import Path

import numpy as np

from radiomat.arrays import Floats
from radiomat.errors import InputError
from radiomat.files import encoding_of, read_bytes

MAX_STL_MB = 600
MAX_TRIANGLES = 5_000_000
MAX_COORDINATE = 1e12

_HEADER_BYTES = 84
_RECORD = np.dtype([("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("attribute", "<u2")])
_VERTEX = re.compile(r"^[^\S\n]*vertex[^\S\n]+(\S+)[^\S\n]+(\S+)[^\S\n]+(\S+)", re.IGNORECASE | re.MULTILINE)
_AGAIN = "Export it again as STL."


def read_stl(path: Path) -> Floats:
    """The corners of the triangles, shape (m, 3, 3), in the file's own unit."""
    data = read_bytes(path, MAX_STL_MB)
    count = int.from_bytes(data[80:_HEADER_BYTES], "little")
    spare_bytes = len(data) - _HEADER_BYTES - count * _RECORD.itemsize
    # The first word tells nothing: many binary files begin with "solid" too.
    if spare_bytes != 0 and re.search(r"(?i)facet\s+normal", _decoded(data[:2000])):
        corners = _from_text(_decoded(data), path)
    elif 0 <= spare_bytes < _RECORD.itemsize:
        corners = np.frombuffer(data, _RECORD, count, _HEADER_BYTES)["corners"]
    else:
        raise InputError(f"{path}: this is not an STL file, or it is empty or cut short.\n{_AGAIN}")
    return checked_corners(corners, path)


def checked_corners(corners: Floats, path: Path) -> Floats:
    if not 0 < len(corners) <= MAX_TRIANGLES:
        raise InputError(f"{path}: it has {len(corners):,} triangles, and may have 1 to {MAX_TRIANGLES:,}.")
    if not (finite := (np.abs(corners) < MAX_COORDINATE).all(axis=(1, 2))).all():
        raise InputError(
            f"{path}, triangle {finite.argmin() + 1}: a coordinate is not finite, or is huge.\n"
            "Export it again."
        )
    return corners.astype(float)


def _decoded(data: bytes) -> str:
    return data.decode(encoding_of(data), errors="replace").replace("\r\n", "\n").replace("\r", "\n")


def _from_text(text: str, path: Path) -> Floats:
    def coordinates(match: re.Match[str]) -> list[float]:
        try:
            # Some exporters follow the locale, and write decimal commas.
            return [float(word.replace(",", ".")) for word in match.groups()]
        except ValueError:
            line = text.count("\n", 0, match.start()) + 1
            raise InputError(f"{path}, line {line}: a vertex needs three numbers.\n{_AGAIN}") from None

    points = np.fromiter(map(coordinates, _VERTEX.finditer(text)), dtype=(float, 3))
    if len(points) % 3:
        raise InputError(
            f"{path}: a facet lacks a vertex or a coordinate, or the file is cut short.\n{_AGAIN}"
        )
    return points.reshape(-1, 3, 3)
