from contextlib import suppress

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from radiomat.errors import InputError
from radiomat.geometry.meshing.closing import closed_surface
from radiomat.geometry.reading.stl import read_stl
from tests.geometry.solids import ascii_stl, binary_stl, box

BOX = box((2, 3, 4.5))
TEXT, BINARY = ascii_stl(BOX), binary_stl(BOX)


@pytest.fixture(scope="module")
def surface_of(tmp_path_factory):
    path = tmp_path_factory.mktemp("stl") / "part.stl"

    def read(content):
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return closed_surface(read_stl(path), path)

    return read


SPELLINGS = {
    "ascii": TEXT,
    "binary": BINARY,
    "padded binary": BINARY + b"\r\n",
    "upper case": TEXT.upper(),
    "windows": TEXT.replace("\n", "\r\n").encode("utf-16"),
    "tabs": TEXT.replace(" ", "\t"),
    "decimal commas": TEXT.replace(".", ","),
    "two solids": ascii_stl(BOX[:5]) + ascii_stl(BOX[5:]),
    "awkward name": TEXT.replace("part", "vertex test of Träger"),
    "hairline cracks": ascii_stl(BOX + np.random.default_rng(0).uniform(0, 1e-6, BOX.shape)),
    "collapsed triangle": ascii_stl([*BOX, BOX[0, [0, 0, 1]]]),
}


@pytest.mark.parametrize("name", SPELLINGS)
def test_every_spelling_gives_the_same_box(surface_of, name):
    surface = surface_of(SPELLINGS[name])
    assert (len(surface.nodes), len(surface.triangles)) == (8, 12)
    assert surface.volume() == pytest.approx(27, rel=1e-5)


@given(st.lists(st.booleans(), min_size=24, max_size=24))
def test_the_order_of_corners_does_not_matter_even_around_a_cavity(surface_of, turned):
    hollow = np.concatenate([BOX, box((1, 1, 1), origin=(0.5, 1, 1))])
    mixed = np.where(np.array(turned)[:, None, None], hollow[:, ::-1], hollow)
    assert surface_of(binary_stl(mixed)).volume() == pytest.approx(26)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (ascii_stl(BOX[1:]), r"leaks.*: 3, the first from \(0, 0, 4.5\) mm to \(0, 0, 0\) mm"),
        (ascii_stl([*BOX, BOX[0]]), "doubled triangles"),
        (ascii_stl([BOX[0], BOX[0, ::-1]]), "has no inside"),
        (ascii_stl(BOX * 0), "none of its triangles has an area"),
        (TEXT.replace("4.5", "4.x", 1), "line 5: a vertex needs three numbers"),
        (TEXT.replace("4.5", "nan", 1), "triangle 1: a coordinate is not finite"),
        (TEXT.replace("4.5", "1e300"), "triangle 1: a coordinate is not finite"),
        (BINARY[:-10], "cut short"),
        (BINARY[:80] + b"\xff" * 4, "cut short"),
        (b"", "empty"),
    ],
    ids=lambda value: value[:12] if isinstance(value, str) else "binary",
)
def test_a_fault_is_named(surface_of, content, message):
    with pytest.raises(InputError, match=message):
        surface_of(content)


@given(st.sampled_from([TEXT.encode(), BINARY]), st.integers(0, 700), st.binary(max_size=8))
def test_a_damaged_file_is_refused_or_still_closed(surface_of, content, start, noise):
    with suppress(InputError):
        surface = surface_of(content[:start] + noise + content[start + len(noise) :])
        assert surface.area_vectors().sum(axis=0) == pytest.approx(0, abs=1e-9)
