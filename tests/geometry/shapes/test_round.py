"""Spheres, cylinders and rings, against their volumes and areas."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from radiomat.errors import InputError
from radiomat.geometry import quality, surface_triangles
from radiomat.geometry.mesh import surface_nodes
from radiomat.geometry.shapes.round import cylinder_mesh, sphere_mesh
from radiomat.geometry.tetrahedra import as_tetrahedra


def check(mesh, volume, area):
    """An inner face that two bricks do not share would add to the area."""
    a, b, c = mesh.nodes[surface_triangles(mesh).T]
    assert np.linalg.norm(np.cross(b - a, c - a), axis=1).sum() / 2 == pytest.approx(area, rel=0.04)
    assert quality.volumes(mesh).sum() == pytest.approx(volume, rel=0.07)
    assert quality.volumes(as_tetrahedra(mesh)).min() > 0
    assert len(np.unique(mesh.bricks)) == len(mesh.nodes)


@given(st.floats(0.1, 500), st.floats(0.08, 2))
def test_a_sphere_has_nodes_on_its_surface_and_at_its_poles(diameter, share):
    mesh = sphere_mesh(diameter, share * diameter)
    check(mesh, np.pi * diameter**3 / 6, np.pi * diameter**2)
    assert np.linalg.norm(mesh.nodes[surface_nodes(mesh)], axis=1) == pytest.approx(diameter / 2)
    assert mesh.nodes.min(axis=0) == pytest.approx(-diameter / 2)


@given(st.floats(0.1, 500), st.floats(0.05, 1), st.floats(0.06, 2), st.sampled_from([0, 0.1, 0.5, 0.95]))
def test_a_cylinder_stands_on_the_origin(diameter, slenderness, share, hole):
    height, bore = slenderness * diameter, hole * diameter
    mesh, base = cylinder_mesh(diameter, height, share * diameter, bore), np.pi * (diameter**2 - bore**2) / 4
    check(mesh, base * height, 2 * base + np.pi * (diameter + bore) * height)
    assert (mesh.nodes[:, 2].min(), mesh.nodes[:, 2].max()) == (0, height)
    assert np.hypot(*mesh.nodes[:, :2].T).min() == pytest.approx(bore / 2)


def test_no_element_is_much_thinner_than_the_edge():
    assert quality.shortest_altitudes(sphere_mesh(20, 1)).min() > 0.4
    assert quality.shortest_altitudes(cylinder_mesh(20, 4, 1)).min() > 0.55


@pytest.mark.parametrize("edge_mm", [1e-3, 1e-300])
def test_too_many_elements_are_refused_at_once(edge_mm):
    for make in (lambda: sphere_mesh(20, edge_mm), lambda: cylinder_mesh(20, 5, edge_mm, 4)):
        with pytest.raises(InputError, match="Raise edge_mm"):
            make()
