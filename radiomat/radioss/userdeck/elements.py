"""The element blocks of a deck: how many elements they hold, and of which shape."""

from collections.abc import Iterator
from itertools import islice

from radiomat.radioss.userdeck.blocks import Block
from radiomat.radioss.userdeck.source import Line

#: Each keyword with its name in messages, and the lines that one element takes.
ELEMENTS = {
    "BRICK": ("bricks", 1),
    "TETRA4": ("four-node tetrahedra", 1),
    "TETRA10": ("ten-node tetrahedra", 2),
    "PENTA6": ("six-node wedges", 1),
    "BRIC20": ("twenty-node bricks", 3),
    "SHEL16": ("sixteen-node thick shells", 3),
    "SHELL": ("shells", 1),
    "SH3N": ("triangular shells", 1),
    "QUAD": ("two-dimensional solids", 1),
    "TRIA": ("two-dimensional solids", 1),
    "BEAM": ("beams", 1),
    "TRUSS": ("trusses", 1),
    "SPRING": ("springs", 1),
    "SPHCEL": ("SPH particles", 1),
    "XELEM": ("multi-strand elements", 1),
}


def first_lines(block: Block) -> Iterator[Line]:
    """The line of each element that holds its id."""
    lines = islice(block.lines(), 0, None, ELEMENTS[block.keyword[0]][1])
    return (line for line in lines if line.text.strip())


def element_ids(block: Block) -> Iterator[int]:
    offset = block.scope.offsets["element"]
    return (block.whole(line, line.cell(0, 10)) + offset for line in first_lines(block))


def odd_brick(block: Block) -> Line | None:
    """The first brick with fewer than eight nodes, which the starter turns into a wedge or a tetrahedron."""
    return next((line for line in first_lines(block) if line.cell(80, 10) in ("", "0")), None)
