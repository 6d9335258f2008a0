"""Problems whose answers come from outside radiomat, for a neo-Hookean rubber with μ = 0.5 MPa."""

import felupe
import numpy as np
from scipy.integrate import quad
from scipy.optimize import brentq

from radiomat.case import load_case
from radiomat.materials import Model, Polynomial
from radiomat.studies.keys import with_values

SHEAR_MPA = 0.5
NEO_HOOKE = Model(name="neo_hooke", law=Polynomial(c10=SHEAR_MPA / 2))
STRAIN = 0.004


def bonded_disc(diameter_mm, height_mm, bulk_mpa, edge_mm, end_time_ms):
    """The bundled disc in another size, and its force from an axisymmetric model with quadratic elements."""
    base = load_case("bonded_disc")
    (motion,) = base.motion
    values = {
        "end_time_ms": end_time_ms,
        "mesh": {"shape": "cylinder", "diameter_mm": diameter_mm, "height_mm": height_mm, "edge_mm": edge_mm},
        "material.bulk_modulus_mpa": bulk_mpa,
        "motion.0.z_mm": [height_mm] * 2,
        "motion.0.times_ms": [end_time_ms / base.end_time_ms * time for time in motion.times_ms],
        "motion.0.displacements_mm": (height_mm / 1.5 * np.array(motion.displacements_mm)).tolist(),
        "output": {"frames": False},
    }
    # The elements crowd towards the bonded rim, where the stress is singular.
    crowded = 1 - np.linspace(1, 0, 17) ** 3
    mesh = felupe.Grid(crowded * height_mm / 2, crowded * diameter_mm / 2).add_midpoints_edges()
    field = felupe.FieldContainer([felupe.FieldAxisymmetric(felupe.RegionQuadraticQuad(mesh), dim=2)])
    held = {
        "middle": felupe.Boundary(field[0], fx=0, skip=(0, 1)),
        "axis": felupe.Boundary(field[0], fy=0, skip=(1, 0)),
        "bond": felupe.Boundary(field[0], fx=height_mm / 2, skip=(1, 0)),
        "plate": felupe.Boundary(field[0], fx=height_mm / 2, skip=(0, 1), value=-STRAIN * height_mm / 2),
    }
    body = felupe.SolidBody(felupe.NeoHooke(mu=SHEAR_MPA, bulk=bulk_mpa), field)
    felupe.Job([felupe.Step([body], boundaries=held)]).evaluate(verbose=False)
    force_n = -felupe.tools.force(field, body.assemble.vector(), held["plate"])[0]
    return with_values(base, values), {"peak_force_n": force_n}


def weight_on_a_slippery_cylinder(mass_g=150, speed_m_s=0.3, diameter_mm=8, height_mm=6):
    """A heavy weight squeezes the cylinder evenly, so this is a mass on a neo-Hookean spring."""
    volume_mm3, energy_mj = np.pi * diameter_mm**2 / 4 * height_mm, mass_g * speed_m_s**2 / 2

    def stored_mj(stretch):
        return volume_mm3 * SHEAR_MPA / 2 * (stretch**2 + 2 / stretch - 3)

    least = brentq(lambda stretch: stored_mj(stretch) - energy_mj, 0.1, 1)
    way_ms = quad(
        lambda stretch: height_mm / np.sqrt(2 * (energy_mj - stored_mj(stretch)) / mass_g), least, 1
    )[0]
    values = {
        "end_time_ms": 2.5 * way_ms,
        "gravity_m_s2": [0, 0, 0],
        "mesh": {"shape": "cylinder", "diameter_mm": diameter_mm, "height_mm": height_mm, "edge_mm": 2},
        "fixed": [],
        "wall": [
            {"point_mm": [0, 0, 0], "normal": [0, 0, 1]},
            {
                "point_mm": [0, 0, height_mm + 0.01],
                "normal": [0, 0, -1],
                "mass_g": mass_g,
                "velocity_m_s": [0, 0, -speed_m_s],
            },
        ],
        "output": {"frames": False, "history_interval_ms": 0.1},
    }
    return with_values(load_case("drop_weight"), values), {
        "peak_force_n": volume_mm3 / height_mm * SHEAR_MPA * (least**-2 - least),
        "indentation_mm": height_mm * (1 - least),
        "contact_time_ms": 2 * way_ms,
    }
