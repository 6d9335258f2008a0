"""Cubes of 10 mm and six tetrahedra, in files that are easy to misread."""

import shutil

import pytest

from radiomat.case import mesh_of
from radiomat.case.schema import MeshSource
from radiomat.errors import InputError
from radiomat.geometry.reading.part import read_part
from tests.geometry.reading.support import CUBES, box_of, notices, volume

ONE_CUBE = (
    *(
        "reference_point.inp",
        "hybrid.inp",
        "rigid_plate.inp",
        "trailing_commas.inp",
        "comment_in_elements.inp",
    ),
    *("cube.k", "bulk_only.bdf", "included_half.bdf", "mixed_fields.bdf", "two_groups.msh"),
)


def read(name, **keys):
    return mesh_of(MeshSource(file=CUBES / name, **keys))


def is_the_cube(mesh):
    whole = (len(mesh.tets), len(mesh.nodes), volume(mesh)) == (6, 8, pytest.approx(1000))
    return whole and box_of(mesh) == [[0, 0, 0], [10, 10, 10]]


@pytest.mark.parametrize("name", [*ONE_CUBE, "xml_inside.vtk", "two_pieces.vtu"])
def test_the_whole_cube_is_read(name):
    mesh = read(name)
    assert is_the_cube(mesh)
    expected = {
        "rigid_plate.inp": "left out: R3D4 elements (1)",
        "reference_point.inp": "no element uses (1)",
    }
    assert expected[name] in notices(mesh) if name in expected else not mesh.notices


RESAVED = {
    "lower case": lambda text: text.lower().encode(),
    "upper case": lambda text: text.upper().encode(),
    "windows": lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "old mac": lambda text: text.replace("\n", "\r").encode(),
    "blank lines": lambda text: text.replace("\n", "  \n\n").encode(),
    "no last line feed": lambda text: text.rstrip().encode(),
}


@pytest.mark.parametrize("way", RESAVED)
@pytest.mark.parametrize("name", ONE_CUBE)
def test_encoding_letter_case_and_suffix_do_not_matter(tmp_path, name, way):
    shutil.copy(CUBES / "included_half.blk", tmp_path)
    (tmp_path / "part.txt").write_bytes(RESAVED[way]((CUBES / name).read_text()))
    assert is_the_cube(read_part(tmp_path / "part.txt"))


@pytest.mark.parametrize("name", ["two_instances.inp", "two_parts.inp"])
def test_the_second_cube_is_in_its_place(name):
    mesh = read(name)
    assert (len(mesh.tets), volume(mesh)) == (12, pytest.approx(2000))
    assert box_of(mesh, "Pad-2" if name == "two_instances.inp" else "Right") == [[20, 0, 0], [30, 10, 10]]
    assert "2 separate bodies" in notices(mesh)


def test_a_local_system_moves_its_nodes():
    assert box_of(read("local_system.inp")) == [[0, 0, 20], [10, 10, 30]]


def test_several_materials_are_a_question():
    with pytest.raises(
        InputError, match=r"(?s)Rubber \(3 solids\), Steel.*Which set is the rubber.*Pad, Insert"
    ):
        read("steel_and_rubber.inp")


@pytest.mark.parametrize("name", ["Pad", "PAD", "rubber"])
def test_a_set_or_a_material_picks_the_rubber_and_the_insert_names_the_bond(name):
    mesh = read("steel_and_rubber.inp", rubber=name)
    assert (len(mesh.tets), volume(mesh)) == (3, pytest.approx(500))
    assert "3 solids are not in" in notices(mesh)
    shared = [[0, 0, 0], [10, 0, 0], [10, 10, 10], [0, 10, 10]]
    assert mesh.nodes[mesh.node_sets["Insert"]].tolist() == shared


def test_a_wrong_name_for_the_rubber_is_refused():
    with pytest.raises(InputError, match="Did you mean Pad"):
        read("steel_and_rubber.inp", rubber="Padd")


def test_bodies_that_touch_are_noticed_and_the_advice_joins_them():
    assert "touch and share no nodes" in (told := notices(read("unmerged.inp")))
    assert "merge_mm = 0.2 " in told
    mesh = read("unmerged.inp", merge_mm=0.2)
    assert (len(mesh.nodes), volume(mesh)) == (12, pytest.approx(2000))
    assert mesh.notices == ("unmerged.inp: merge_mm = 0.2 joins 4 nodes to others.",)
    with pytest.raises(InputError, match="would join nodes of element 1"):
        read("unmerged.inp", merge_mm=10)


def test_a_part_in_metres_stops_until_its_scale_is_given():
    with pytest.raises(InputError, match=r"(?s)0.01 mm across.*scale.*1000 for m \(10 mm\)"):
        read("metres.inp")
    assert is_the_cube(read("metres.inp", scale=1000))
    assert "Check the file's unit" in notices(read("metres.inp", scale=1))
