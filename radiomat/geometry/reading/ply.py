"""Reading PLY files, ASCII or binary."""

import re
from pathlib import Path

import numpy as np

from radiomat.arrays import Floats
from radiomat.errors import InputError
from radiomat.files import encoding_of, read_bytes
from radiomat.geometry.reading.polygons import triangle_corners
from radiomat.geometry.reading.stl import MAX_STL_MB

_TYPES = {"char": "i1", "uchar": "u1", "short": "i2", "ushort": "u2", "int": "i4", "uint": "u4"}
_TYPES |= {"float": "f4", "double": "f8"}
_TYPES |= {np.dtype(code).name: code for code in (*_TYPES.values(), "i8", "u8")}

#: The name of a property, the type of its count if it is a list, and the type of its values.
_Property = tuple[str, np.dtype | None, np.dtype]


def read_ply(path: Path) -> Floats:
    """The corners of the triangles, shape (m, 3, 3), in the file's own unit."""
    data = read_bytes(path, MAX_STL_MB)
    if not data.lower().startswith(b"ply") or data[3:4] == b"\0":
        data = data.decode(encoding_of(data), errors="replace").encode()
    try:
        tables = _tables(data)
        points = np.column_stack([tables["vertex"][axis][1] for axis in "xyz"]).astype(float)
        faces = tables.get("face", {})
        if not (lists := [faces[name] for name in ("vertex_indices", "vertex_index") if name in faces]):
            raise InputError(f"{path}: it has points and no faces.\nMake a closed surface of them first.")
        if not (np.abs(lists[0][1]) < 2**32).all():
            raise ValueError
    except (ValueError, KeyError, IndexError, OverflowError):
        raise InputError(f"{path}: this is not a PLY file, or it is cut short.\nExport it again.") from None
    counts, indices = (each.astype(np.int64) for each in lists[0])
    return triangle_corners(points, counts, indices, path)


def _tables(data: bytes) -> dict[str, dict[str, list[np.ndarray]]]:
    """For each property of each element: how many values each row has, and all the values."""
    header, body = re.split(rb"(?i)end_header[ \t]*(?:\r\n|\n|\r)", data, maxsplit=1)
    lines = [line.split() for line in header.decode("latin-1").lower().splitlines() if line.strip()]
    layout = next((words[1] for words in lines if words[0] == "format"), "")
    order = {"ascii": "", "binary_little_endian": "<", "binary_big_endian": ">"}[layout]
    if not order:
        body = np.array(body.replace(b",", b".").split(), dtype=float).tobytes()
    elements: list[tuple[str, int, list[_Property]]] = []
    for kind, *words in lines:
        if kind == "element":
            elements.append((words[0], int(words[1]), []))
        elif kind == "property":
            types = [
                np.dtype(order + _TYPES[word] if order else float) for word in words[:-1] if word != "list"
            ]
            elements[-1][2].append((words[-1], types[0] if words[0] == "list" else None, types[-1]))
    tables: dict[str, dict] = {}
    start = 0
    for name, count, properties in elements:
        if count and properties and not {"vertex", "face"} <= set(tables):
            tables[name], start = _table(body, start, count, properties)
    return tables


def _table(body: bytes, start: int, count: int, properties: list[_Property]) -> tuple[dict, int]:
    """Rows are read in runs whose lists are as long as those of the run's first row."""
    pieces: dict[str, tuple[list, list]] = {name: ([], []) for name, *_ in properties}
    most = count
    while count > 0:
        fields: list[tuple] = []
        for name, count_type, value_type in properties:
            length = 1
            if count_type is not None:
                length = int(np.frombuffer(body, count_type, 1, start + np.dtype(fields).itemsize)[0])
                fields.append((f"{name} count", count_type))
            fields.append((name, value_type, (length,)))
        row = np.dtype(fields)
        rows = np.frombuffer(body, row, max(1, min(count, most, (len(body) - start) // row.itemsize)), start)
        for counts in [rows[name] for name, *_ in fields if name.endswith(" count")]:
            rows = rows[: np.append(counts != counts[0], True).argmax()]
        for name, (lengths, values) in pieces.items():
            lengths.append(np.full(len(rows), rows[name].shape[1]))
            values.append(rows[name].ravel())
        start, count, most = start + rows.nbytes, count - len(rows), 2 * len(rows)
    return {name: [np.concatenate(each) for each in piece] for name, piece in pieces.items()}, start
