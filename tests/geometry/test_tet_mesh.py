import math
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from radiomat.errors import InputError
from radiomat.geometry import TetMesh, load_mesh, mesh_hash, quality, save_mesh, surface_triangles
from radiomat.geometry.meshing.flipping import flip
from radiomat.geometry.meshing.ordering import renumbered
from radiomat.geometry.meshing.smoothing import smooth
from radiomat.geometry.shapes.block import block_mesh
from radiomat.geometry.store import cached_mesh

CUBE = block_mesh((4, 4, 4), 1)


def test_a_regular_tetrahedron_has_its_textbook_measures():
    mesh = TetMesh(np.array([(1, 1, 1), (-1, 1, -1), (1, -1, -1), (-1, -1, 1.0)]), np.array([[0, 1, 2, 3]]))
    edge = math.sqrt(8)
    assert quality.shortest_edges(mesh) == pytest.approx([edge])
    assert quality.volumes(mesh) == pytest.approx([edge**3 / math.sqrt(72)])
    assert quality.shortest_altitudes(mesh) == pytest.approx([edge * math.sqrt(2 / 3)])


@given(st.tuples(*[st.floats(0.5, 5)] * 3), st.floats(0.8, 3))
def test_a_block_and_its_outward_surface_both_hold_the_volume(size, edge):
    mesh = block_mesh(size, edge)
    assert quality.volumes(mesh).min() > 0
    assert quality.volumes(mesh).sum() == pytest.approx(math.prod(size))
    assert np.linalg.det(mesh.nodes[surface_triangles(mesh)]).sum() / 6 == pytest.approx(math.prod(size))


@pytest.mark.parametrize("edge_mm", [0.01, 1e-300])
def test_an_oversized_block_is_refused(edge_mm):
    with pytest.raises(InputError, match="limit is 20,000,000"):
        block_mesh((100, 100, 100), edge_mm)


def test_a_saved_mesh_keeps_its_hash_and_a_moved_one_does_not(tmp_path):
    save_mesh(CUBE, tmp_path / "mesh.npz")
    assert mesh_hash(load_mesh(tmp_path / "mesh.npz")) == mesh_hash(CUBE)
    assert mesh_hash(TetMesh(CUBE.nodes + 1e-9, CUBE.tets)) != mesh_hash(CUBE)


def test_the_cache_makes_a_mesh_once_and_again_if_it_is_damaged(tmp_path, monkeypatch):
    monkeypatch.setenv("RADIOMAT_CACHE_DIR", str(tmp_path))
    made = []

    def make():
        made.append(block_mesh((20, 20, 20), 1))
        return made[-1]

    with ThreadPoolExecutor(4) as pool:
        meshes = list(pool.map(lambda _: cached_mesh("key", make), range(4)))
    assert len(made) == 1
    assert {len(mesh.tets) for mesh in meshes} == {48_000}
    path = tmp_path / "meshes" / "key.npz"
    path.write_bytes(path.read_bytes()[:1000])
    assert len(cached_mesh("key", make).tets) == 48_000
    assert len(made) == 2


def test_renumbering_keeps_the_elements_and_brings_neighbours_together():
    mesh = renumbered(TetMesh(CUBE.nodes, np.random.default_rng(0).permutation(CUBE.tets)))
    centres, before = (each.nodes[each.tets].mean(axis=1) for each in (mesh, CUBE))
    assert sorted(centres.tolist()) == sorted(before.tolist())
    assert np.linalg.norm(np.diff(centres, axis=0), axis=1).mean() < 1


def test_smoothing_raises_low_elements_by_moving_only_free_nodes():
    middle = (CUBE.nodes == 2).all(axis=1)
    mesh = TetMesh(CUBE.nodes + np.outer(middle, (0.9, 0, 0)), CUBE.tets)
    assert quality.shortest_altitudes(mesh).min() < 0.1
    for _ in range(3):
        mesh = smooth(mesh, middle[:, None, None] * np.eye(3), goal_mm=0.7)
    assert quality.shortest_altitudes(mesh).min() > 0.4
    assert np.array_equal(mesh.nodes[~middle], CUBE.nodes[~middle])


def test_two_flat_elements_are_flipped_into_three():
    nodes = np.array([(1, 0, 0), (-0.5, 0.87, 0), (-0.5, -0.87, 0), (0, 0, 0.1), (0, 0, -0.4)])
    mesh = TetMesh(nodes, np.array([(0, 1, 2, 3), (0, 2, 1, 4)]))
    result = flip(mesh, goal_mm=0.2)
    assert len(result.tets) == 3
    assert quality.shortest_altitudes(result).min() > 0.3
    assert quality.volumes(result).sum() == pytest.approx(quality.volumes(mesh).sum())
