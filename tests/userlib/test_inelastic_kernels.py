"""The compiled inelastic parts, called through the Radioss entry points."""

import subprocess

import numpy as np
import pytest

from radiomat.errors import InputError
from radiomat.materials import at_rest, update
from radiomat.userlib import LoadedLibrary, build_library
from tests.materials.inelastic.examples import MODELS, random_paths


@pytest.fixture(scope="module")
def library():
    return build_library(MODELS)


@pytest.mark.parametrize("dt_ms", [1e-9, 0.1, 1e4])
def test_fortran_follows_numpy_along_random_paths(library, dt_ms):
    loaded = LoadedLibrary(library.path)
    for material in library.materials:
        model = material.model
        state, variables = at_rest(model), np.zeros((45, model.state_variables))
        for F in random_paths(30, 45):
            expected, state = update(model, F, dt_ms, state)
            stress, _, variables = loaded.update(material, F, dt_ms, variables)
            np.testing.assert_allclose(stress, expected, rtol=1e-9, atol=1e-9, err_msg=model.name)


def test_the_sound_speed_covers_an_instant_step_in_any_direction(library):
    loaded, random = LoadedLibrary(library.path), np.random.default_rng(0)
    m, n = (
        each / np.linalg.norm(each, axis=-1, keepdims=True) for each in random.normal(size=(2, 200, 1, 3))
    )
    for material in library.materials:
        # With a small bulk modulus, the inelastic parts lead.
        material = library.material(material.model.model_copy(update={"bulk_modulus_mpa": 0.1}))
        model = material.model
        state, variables = at_rest(model), np.zeros((8, model.state_variables))
        for F in random_paths(12, 8):
            stress, state = update(model, F, 0.2, state)
            _, speed, variables = loaded.update(material, F, 0.2, variables)
            # Such a wave leaves the area and the normal of its own plane as they are.
            nudged = update(model, F + 1e-7 * m[..., None] * n[..., None, :] @ F, 0.0, state)[0]
            modulus = np.linalg.det(F) * np.einsum("...i,...ij,...j", m, nudged - stress, n) / 1e-7
            assert (model.density_g_mm3 * speed**2 > modulus.max(axis=0)).all(), model.name


def test_the_library_needs_no_fortran_runtime(library):
    assert "gfortran" not in subprocess.run(["ldd", library.path], capture_output=True, text=True).stdout


def test_the_scalar_kernel_refuses_a_state():
    with pytest.raises(InputError, match="has a state"):
        build_library(MODELS[:1], ["scalar"])
