import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from radiomat.case import Case, mesh_of, set_up
from radiomat.errors import InputError

BALL = {"diameter_mm": 2, "mass_g": 1, "velocity_m_s": (0, 0, -1)}
PULL = {"z_mm": (10, 10), "times_ms": (0, 1), "displacements_mm": ((0, 0, 0), (0, 0, 1))}


def on_cube(**tables):
    case = Case(end_time_ms=1, mesh={"shape": "block", "size_mm": (10, 10, 10), "edge_mm": 5}, **tables)
    return set_up(case, mesh_of(case.mesh))


def test_a_region_fixes_its_nodes_in_its_directions_despite_rounding():
    setup = on_cube(fixed=[{"x_mm": (5, 0), "z_mm": (1e-6, 1e-6), "directions": "yz"}])
    x, _, z = setup.mesh.nodes.T
    assert np.array_equal(setup.fixed, np.outer((x <= 5) & (z == 0), (False, True, True)))


def test_a_wall_watches_the_free_nodes_within_its_distance():
    wall = {"point_mm": (0, 0, 0), "normal": (0, 0, 3), "search_distance_mm": 6}
    setup = on_cube(fixed=[{"z_mm": (0, 0)}], wall=[wall])
    assert setup.mesh.nodes[setup.wall_nodes[0], 2].tolist() == [5] * 9


def test_the_probe_defaults_to_the_node_under_the_ball():
    setup = on_cube(ball=[{**BALL, "center_mm": (5, 5, 11)}])
    assert setup.mesh.nodes[setup.probe_node].tolist() == [5, 5, 10]


@given(st.lists(st.sampled_from([-0.5, 0, 0, 0.25]), min_size=9, max_size=9))
def test_a_gradient_moves_every_node_affinely(entries):
    H = np.reshape(entries, (3, 3))
    setup = on_cube(
        motion=[{"times_ms": (0, 1), "gradients": [np.eye(3).tolist(), (np.eye(3) + H).tolist()]}]
    )
    moved = np.full(setup.mesh.nodes.shape, np.nan)
    for drive in setup.drives:
        moved[drive.nodes, drive.axis] = drive.displacements_mm[-1]
    assert moved == pytest.approx(setup.mesh.nodes @ H.T)


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ({"fixed": [{"z_mm": (-2, -1)}]}, r"fixed\[1\] holds no node.*z 0 to 10"),
        ({"wall": [{"point_mm": (0, 0, 0), "normal": (0, 0, -1)}]}, r"10 mm behind wall\[1\]"),
        ({"ball": [{**BALL, "center_mm": (5, 5, 10.5)}]}, r"ball\[1\] starts 0.5 mm inside"),
        ({"ball": [{**BALL, "center_mm": (2, 3, 7.5)}]}, r"ball\[1\] starts with its centre inside"),
        ({"fixed": [{"x_mm": (0, 0)}], "motion": [PULL]}, "already fixed"),
        ({"motion": [{**PULL, "displacements_mm": ((0, 0, 1), (0, 0, 1))}]}, "jumps at time 0"),
    ],
)
def test_an_impossible_start_is_named(tables, message):
    with pytest.raises(InputError, match=message):
        on_cube(**tables)
