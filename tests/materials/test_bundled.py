"""The bundled models run in explicit dynamics, so they must behave as well as fit."""

import numpy as np
import pytest

from radiomat import materials
from radiomat.materials import BUNDLED_MODELS, MODES, load_model
from radiomat.materials.modes import principal_stretches
from tests.materials import autograd_oracle as oracle
from tests.materials.paper_data import TRELOAR

NETWORKS = {
    "pann_sp_5": ("softplus", (5,)),
    "pann_sp_5-5": ("softplus", (5, 5)),
    "pann_sqp_5": ("squareplus", (5,)),
    "pann_sqp_5-5": ("squareplus", (5, 5)),
}
all_five = pytest.mark.parametrize("name", BUNDLED_MODELS)


def along_the_tests(reach):
    ends = {mode: reach * max(p.stretch for p in TRELOAR if p.mode == mode) for mode in MODES}
    stretches = [principal_stretches(mode, np.linspace(1, end, 120)) for mode, end in ends.items()]
    return np.concatenate(stretches)[..., None] * np.eye(3)


def speed_ratio_and_least_modulus(model, F):
    least, greatest = materials.wave_moduli(model, F, resolution=10)
    return materials.sound_speed(model, F) / np.sqrt(greatest / model.density_g_mm3), least


@pytest.mark.parametrize("name", NETWORKS)
def test_networks_beat_the_papers_fits_with_moderate_convex_weights(name):
    model = load_model(name)
    law = model.law
    assert (law.activation, law.hidden) == NETWORKS[name]
    assert model.fit.points == TRELOAR
    assert materials.mean_squared_error(model, TRELOAR) <= 4.15e-3
    assert not law.negative_weights() and law.sqrt_i2 == 0
    assert 0.32 < materials.shear_modulus(model) < 0.4
    arrays = [law.output_weights, *(part for layer in law.layers for part in (layer.weights, layer.biases))]
    assert max(np.abs(array).max() for array in arrays) < 100


def test_the_law42_baselines():
    neo_hooke, ogden = load_model("law42_neo_hooke"), load_model("law42_ogden")
    assert neo_hooke.law.alpha == (2,)
    assert neo_hooke.law.mu[0] == pytest.approx(2 * (0.15 + 4 * 3.1e-7 * 27) + 0.095 / np.sqrt(3))
    assert len(ogden.law.mu) == 3 and (np.multiply(ogden.law.mu, ogden.law.alpha) > 0).all()
    assert materials.mean_squared_error(ogden, TRELOAR) < 4.218e-3


@all_five
def test_sound_speed_is_tight_at_moderate_stretch(name):
    F = np.random.default_rng(0).uniform(0.8, 1.25, (150, 3, 1)) * np.eye(3)
    ratio, _ = speed_ratio_and_least_modulus(load_model(name), F)
    assert ratio.min() >= 0.99 and ratio.max() <= 1.06


@all_five
def test_within_the_data_the_law_is_elliptic_and_the_sound_speed_close(name):
    ratio, least = speed_ratio_and_least_modulus(load_model(name), along_the_tests(1))
    assert ratio.min() >= 0.99 and ratio.max() <= 1.5
    assert least.min() > 0


@all_five
def test_beyond_the_data_the_sound_speed_is_safe_and_has_no_spike(name):
    model = load_model(name)
    F = np.concatenate([along_the_tests(1.2), oracle.random_deformations(100, largest_stretch=5)])
    assert speed_ratio_and_least_modulus(model, F)[0].min() >= 0.99
    assert materials.sound_speed(model, along_the_tests(1.2)).max() < 4.2 * materials.rest_sound_speed(model)


@all_five
def test_the_fastest_wave_is_that_of_the_autograd_acoustic_tensor(name):
    model, F = load_model(name), oracle.random_deformations(8, seed=3)
    n = np.random.default_rng(0).normal(size=(4000, 3))
    N = n / np.linalg.norm(n, axis=1, keepdims=True) @ F
    acoustic = np.einsum("siJkL,snJ,snL->snik", oracle.tangent(model, F), N, N, optimize=True)
    expected = np.sqrt(np.linalg.eigvalsh(acoustic).max(axis=(1, 2)) / model.density_g_mm3)
    assert materials.fastest_wave(model, F) == pytest.approx(expected, rel=2e-3)
