"""Meshes with bricks, wedges and ten-node tetrahedra, against volumes and areas known in closed form."""

import numpy as np
import pytest

from radiomat.geometry import Mesh, load_mesh, mesh_hash, quality, save_mesh, surface_triangles
from radiomat.geometry.mesh import surface_nodes
from radiomat.geometry.shapes.block import block_mesh, brick_block
from radiomat.geometry.tetrahedra import as_tetrahedra, with_middles


def area(mesh):
    a, b, c = mesh.nodes[surface_triangles(mesh).T]
    return np.linalg.norm(np.cross(b - a, c - a), axis=1).sum() / 2


def shuffled(mesh, seed):
    order = np.random.default_rng(seed).permutation(len(mesh.nodes))
    return Mesh(mesh.nodes[np.argsort(order)], order[mesh.tets], order[mesh.bricks])


def wedges(mesh):
    halves = mesh.bricks[:, [[0, 1, 2, 2, 4, 5, 6, 6], [0, 2, 3, 3, 4, 6, 7, 7]]]
    return Mesh(mesh.nodes, bricks=halves.reshape(-1, 8))


BRICKS = brick_block((3, 2, 4), 1)


@pytest.mark.parametrize(
    ("mesh", "pieces"),
    [
        (shuffled(BRICKS, 1), 6),
        (shuffled(wedges(BRICKS), 2), 3),
        (with_middles(block_mesh((3, 2, 4), 1)), 8),
    ],
)
def test_splitting_keeps_the_volume_and_leaves_no_inner_face(mesh, pieces):
    split = as_tetrahedra(mesh)
    assert len(split.tets) == pieces * mesh.element_count
    assert quality.volumes(split).min() > 0
    for each in (mesh, split):
        assert quality.volumes(each).sum() == pytest.approx(24)
        assert quality.nodal_volumes(each).sum() == pytest.approx(24)
        assert area(each) == pytest.approx(52)
    outside = ((mesh.nodes == 0) | (mesh.nodes == (3, 2, 4))).any(axis=1)
    assert surface_nodes(mesh).tolist() == np.flatnonzero(outside).tolist()


def test_a_warped_brick_has_the_volume_under_its_bilinear_top():
    cube = brick_block((1, 1, 1), 1)
    cube.nodes[cube.bricks[0, 6], 2] += 0.8
    assert quality.volumes(cube) == pytest.approx([1.2])


def test_a_brick_has_its_thickness_as_edge_and_altitude():
    plate = wedges(brick_block((1, 1, 0.25), 1))
    assert quality.shortest_edges(plate) == pytest.approx(0.25)
    assert quality.shortest_altitudes(plate) == pytest.approx(0.25)


def test_sets_and_notices_are_saved_with_the_mesh(tmp_path):
    mesh = Mesh(
        BRICKS.nodes, bricks=BRICKS.bricks, node_sets={"../Füße": np.arange(3)}, notices=("Left out.",)
    )
    save_mesh(mesh, tmp_path / "mesh.npz")
    again = load_mesh(tmp_path / "mesh.npz")
    assert (again.node_sets["../Füße"].tolist(), again.notices) == ([0, 1, 2], ("Left out.",))
    assert mesh_hash(again) == mesh_hash(mesh) != mesh_hash(wedges(mesh))
