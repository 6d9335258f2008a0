"""Reading Wavefront OBJ files."""

from array import array
from pathlib import Path

import numpy as np

from radiomat.arrays import Floats
from radiomat.errors import InputError
from radiomat.files import read_text
from radiomat.geometry.reading.polygons import triangle_corners
from radiomat.geometry.reading.stl import MAX_STL_MB


def read_obj(path: Path) -> Floats:
    """The corners of the triangles, shape (m, 3, 3), in the file's own unit."""
    points, counts, indices, begun = array("d"), array("q"), array("q"), ""
    for number, line in enumerate(read_text(path, MAX_STL_MB).split("\n"), 1):
        if (line := line.partition("#")[0].rstrip()).endswith("\\"):
            begun += line[:-1] + " "
            continue
        (kind, *words), begun = (begun + line).lower().split() or [""], ""
        try:
            if kind == "v":
                # Some exporters follow the locale, and write decimal commas.
                x, y, z = (float(word.replace(",", ".")) for word in words[:3])
                points.extend((x, y, z))
            elif kind == "f":
                corners = [int(word.partition("/")[0]) for word in words]
                # A negative number counts back from the last vertex so far.
                indices.extend(k - 1 if k >= 0 else k + len(points) // 3 for k in corners)
                counts.append(len(corners))
        except (ValueError, OverflowError):
            needs = (
                "a vertex needs three numbers" if kind == "v" else "a face needs the numbers of its vertices"
            )
            raise InputError(f"{path}, line {number}: {needs}.\nExport it again.") from None
        if kind == "surf":
            raise InputError(
                f"{path}, line {number}: this is a free-form surface.\nExport polygons, or STEP."
            )
    return triangle_corners(np.reshape(points, (-1, 3)), np.array(counts), np.array(indices), path)
