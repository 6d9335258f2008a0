from contextlib import suppress

import meshio
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from radiomat.errors import InputError
from radiomat.geometry.meshing.closing import closed_surface
from radiomat.geometry.reading.obj import read_obj
from radiomat.geometry.reading.part import read_part
from radiomat.geometry.reading.ply import read_ply
from tests.geometry.reading.support import volume
from tests.geometry.solids import box

# A channel of 30 × 20 × 10 mm with a slot of 10 × 10, so that its two ends are notched faces.
OUTLINE = [(0, 0), (30, 0), (30, 20), (20, 20), (20, 10), (10, 10), (10, 20), (0, 20)]
POINTS = np.array([(x, y, z) for z in (0, 10) for x, y in OUTLINE], dtype=float)
FACES = [range(7, -1, -1), *((k, (k + 1) % 8, (k + 1) % 8 + 8, k + 8) for k in range(8)), range(8, 16)]


def obj(corner="{}", first=1):
    vertices = "".join(f"v {x} {y} {z} 0.5 0.5 0.5\n" for x, y, z in POINTS)
    faces = "".join(f"f {' '.join(corner.format(k + first) for k in face)}\n" for face in FACES)
    return f"# A channel\nmtllib part.mtl\no Träger\n{vertices}vn 0 0 1\nvt 0 0\ns off\n{faces}"


def ply(layout):
    head = (
        f"ply\nformat {layout} 1.0\ncomment a scan\nelement vertex 16\nproperty float x\nproperty float y\n"
        "property float z\nproperty uchar red\nelement face 10\nproperty list uchar int vertex_indices\n"
        "property short label\nend_header\n"
    )
    if layout == "ascii":
        rows = [*((*point, 9) for point in POINTS), *((len(face), *face, 1) for face in FACES)]
        return (head + "".join(" ".join(map(str, row)) + "\n" for row in rows)).encode()
    order = "<" if "little" in layout else ">"
    vertices = b"".join(point.astype(order + "f4").tobytes() + b"\t" for point in POINTS)
    faces = b"".join(bytes([len(face)]) + np.array(face, order + "i4").tobytes() + b"\1\1" for face in FACES)
    return head.encode() + vertices + faces


FILES = {
    "plain.obj": obj().encode(),
    "normals.obj": obj("{}/1/1").replace("\n", "\r\n").encode("utf-16"),
    "counted back.obj": obj("{}//1", first=-16).replace("f ", "f \\\n").encode("cp1252"),
    **{f"{layout}.ply": ply(layout) for layout in ("ascii", "binary_little_endian", "binary_big_endian")},
    "windows.ply": ply("ascii").decode().replace("\n", "\r\n").encode("utf-8-sig"),
}


@pytest.fixture(scope="module")
def surface_of(tmp_path_factory):
    folder = tmp_path_factory.mktemp("surfaces")

    def read(name, content):
        (path := folder / name).write_bytes(content)
        return closed_surface((read_obj if name.endswith("obj") else read_ply)(path), path)

    return read


@pytest.mark.parametrize("name", FILES)
def test_every_spelling_gives_the_channel(surface_of, name):
    surface = surface_of(name, FILES[name])
    assert (surface.volume(), surface.area()) == pytest.approx((5000, 2 * 500 + 120 * 10))


@pytest.mark.parametrize("name", ["part.obj", "part.ply"])
def test_the_files_of_another_program(surface_of, tmp_path, name):
    points, triangles = np.unique(box((2, 3, 4)).reshape(-1, 3), axis=0, return_inverse=True)
    meshio.write_points_cells(
        tmp_path / name, points, {"triangle": triangles.reshape(-1, 3).astype(np.int32)}
    )
    assert surface_of(name, (tmp_path / name).read_bytes()).volume() == pytest.approx(24)


def test_a_surface_is_meshed_whatever_its_suffix(tmp_path, monkeypatch):
    monkeypatch.setenv("RADIOMAT_CACHE_DIR", str(tmp_path))
    (tmp_path / "part.stl").write_bytes(FILES["binary_little_endian.ply"])
    assert volume(read_part(tmp_path / "part.stl", edge_mm=8, scale=2)) == pytest.approx(8 * 5000)


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("part.obj", obj(first=2).encode(), "names a vertex that the file lacks"),
        ("part.obj", obj().replace("30.0", "3O").encode(), "line 5: a vertex needs three numbers"),
        ("part.obj", obj().rpartition("f ")[0].encode(), "leaks"),
        ("part.ply", ply("binary_big_endian")[:-5], "cut short"),
        ("part.ply", ply("ascii").replace(b"face 10", b"face 0"), "points and no faces"),
    ],
    ids=range(5),
)
def test_a_fault_is_named(surface_of, name, content, message):
    with pytest.raises(InputError, match=message):
        surface_of(name, content)


@given(st.sampled_from(list(FILES)), st.integers(0, 600), st.binary(max_size=4))
def test_a_damaged_file_is_refused_or_still_closed(surface_of, name, start, noise):
    with suppress(InputError):
        surface = surface_of(name, FILES[name][:start] + noise + FILES[name][start + len(noise) :])
        assert surface.area_vectors().sum(axis=0) == pytest.approx(0, abs=1e-9 * surface.area())
