"""The compiled laws, called through the Radioss entry points."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from radiomat.materials import cauchy_stress, fastest_wave, load_model, rest_sound_speed, sound_speed
from tests.materials import autograd_oracle

F = autograd_oracle.random_deformations(300, largest_stretch=5)


def relative_error(stress, expected):
    return (abs(stress - expected).max(axis=(1, 2)) / abs(expected).max(axis=(1, 2))).max()


def test_every_law_matches_automatic_differentiation(varied_library, loaded):
    for material in varied_library.materials:
        stress, _ = loaded.evaluate(material, F)
        assert relative_error(stress, autograd_oracle.cauchy_stress(material.model, F)) < 1e-10, material


def test_vector_sound_speed_is_the_documented_bound_and_covers_the_fastest_wave(varied_library, loaded):
    for material in varied_library.materials[:11]:
        _, speed = loaded.evaluate(material, F[:60])
        np.testing.assert_allclose(speed, sound_speed(material.model, F[:60]), rtol=1e-6)
        assert (speed > 0.9999 * fastest_wave(material.model, F[:60])).all()


def test_scalar_sound_speed_is_that_of_the_undeformed_material(varied_library, loaded):
    for material in varied_library.materials[11:]:
        np.testing.assert_allclose(loaded.evaluate(material, F)[1], rest_sound_speed(material.model))


@given(strain=st.floats(-12, 0.3), split=st.floats(-16, 0), sign=st.sampled_from([-1, 1]))
def test_ogden_holds_at_equal_and_nearly_equal_stretches(varied_library, loaded, strain, split, sign):
    logs = sign * 10**strain * np.array([1, -0.5 + 10**split, -0.5 - 10**split])
    for material in varied_library.materials[10::11]:
        expected = cauchy_stress(material.model, [np.diag(np.exp(logs))])
        stress = loaded.evaluate(material, [np.diag(np.exp(logs))])[0]
        assert abs(stress - expected).max() < 1e-9 * (1 + abs(expected).max())


def test_no_stress_at_rest(varied_library, loaded):
    for material in varied_library.materials:
        assert abs(loaded.evaluate(material, [np.eye(3)])[0]).max() < 1e-12


@given(count=st.integers(1, 128), number=st.integers(0, 10))
def test_an_element_does_not_depend_on_the_size_of_its_group(varied_library, loaded, count, number):
    material = varied_library.materials[number]
    whole, part = loaded.evaluate(material, F[:128])[0], loaded.evaluate(material, F[:count])[0]
    np.testing.assert_allclose(part, whole[:count], rtol=1e-13, atol=1e-13)


@given(log_J=st.floats(-9, 9), number=st.sampled_from([0, 5]))
def test_the_sixth_root_and_the_logarithm_hold_for_any_volume(varied_library, loaded, log_J, number):
    material, gradients = varied_library.materials[number], F[:4] * np.exp(log_J / 3)
    # b − 1 loses digits when b is tiny.
    assert (
        relative_error(loaded.evaluate(material, gradients)[0], cauchy_stress(material.model, gradients))
        < 1e-9
    )


def test_bulk_modulus_and_density_come_from_the_card(varied_library, loaded):
    model = load_model("pann_sqp_5").model_copy(update={"bulk_modulus_mpa": 2000.0, "density_g_mm3": 0.004})
    stress, speed = loaded.evaluate(varied_library.material(model), [1.01 * np.eye(3), np.eye(3)])
    assert stress[0] == pytest.approx(2000 * (1.01**3 - 1) * np.eye(3))
    assert speed[1] == pytest.approx(np.sqrt(2000 / 0.004), rel=1e-3)


def test_threads_do_not_disturb_each_other(varied_library, loaded):
    many = np.tile(F, (5, 1, 1))
    alone = [loaded.evaluate(material, many)[0] for material in varied_library.materials]
    with ThreadPoolExecutor(8) as pool:
        together = pool.map(lambda material: loaded.evaluate(material, many)[0], varied_library.materials)
    for one, other in zip(alone, together, strict=True):
        np.testing.assert_array_equal(one, other)
