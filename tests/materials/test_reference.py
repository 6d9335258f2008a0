import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial.transform import Rotation

from radiomat import materials
from radiomat.materials import BUNDLED_MODELS, MODES, NATIVE_MODELS, Layer, Model, Ogden, Pann, load_model
from radiomat.materials.modes import principal_stretches
from tests.materials import autograd_oracle as oracle
from tests.materials.paper_data import DATA, SOFTPLUS_5, TRELOAR, points_in


def random_network(activation, hidden, seed, **fields):
    random = np.random.default_rng(seed)
    layers = [
        Layer(weights=random.uniform(0, 0.2, (n, m)).tolist(), biases=random.normal(size=n).tolist())
        for n, m in zip(hidden, (2, *hidden), strict=False)
    ]
    output = random.uniform(0, 1, hidden[-1]).tolist()
    law = Pann(activation=activation, layers=layers, output_weights=output, sqrt_i2=0.1)
    return Model(name=f"random {activation}", law=law, **fields)


MODELS = [
    *map(load_model, BUNDLED_MODELS + NATIVE_MODELS),
    random_network("softplus", (3, 7, 2), seed=1, volumetric="logarithmic"),
    random_network("squareplus", (16, 1, 4, 4), seed=2, bulk_modulus_mpa=300),
]
COMPILED = [model for model in MODELS if not model.native]
PAPER_NETWORK = Model(
    name="paper",
    law=Pann(
        activation="softplus",
        layers=[Layer(weights=SOFTPLUS_5["W1"], biases=SOFTPLUS_5["b1"])],
        output_weights=SOFTPLUS_5["W2"][0],
    ),
)

rotations = st.tuples(*3 * [st.floats(-3, 3)]).map(lambda vector: Rotation.from_rotvec(vector).as_matrix())
deformations = st.integers(0, 2**32).map(lambda seed: oracle.random_deformations(1, seed)[0])


def each(models):
    return pytest.mark.parametrize("model", models, ids=lambda model: model.name)


def relative_error(found, expected):
    """The worst over a stack of tensors, each against its own largest entry."""
    found, expected = (np.reshape(array, (len(array), -1)) for array in (found, expected))
    return (np.abs(found - expected).max(axis=1) / np.abs(expected).max(axis=1)).max()


@pytest.mark.parametrize(
    ("model", "file", "mse"),
    [
        (load_model("carroll"), "carroll_curves.csv", 4.218e-3),
        (PAPER_NETWORK, "pann_sp_5_curves.csv", 5.069e-3),
    ],
)
def test_the_papers_curves_and_errors(model, file, mse):
    points = points_in(DATA / file)
    assert materials.predict(model, points) == pytest.approx([p.measured for p in points], rel=0, abs=1e-8)
    assert materials.mean_squared_error(model, TRELOAR) == pytest.approx(mse, abs=5e-7)


@each(MODELS)
def test_energy_and_stress_match_autograd(model):
    F = oracle.random_deformations(200)
    assert relative_error(materials.energy(model, F), oracle.energy(model, F)) < 1e-10
    assert relative_error(materials.cauchy_stress(model, F), oracle.cauchy_stress(model, F)) < 1e-11


@each(COMPILED)
def test_tangent_matches_autograd(model):
    F = np.concatenate([oracle.random_deformations(50), [np.eye(3)]])
    assert relative_error(materials.tangent(model, F), oracle.tangent(model, F)) < 1e-11


@each(MODELS)
@pytest.mark.parametrize("mode", MODES)
def test_nominal_stress_is_the_autograd_stress_with_a_free_third_direction(model, mode):
    stretch = np.array([0.6, 1.3, 3.0])
    stress = oracle.cauchy_stress(model, principal_stretches(mode, stretch)[..., None] * np.eye(3))
    expected = (stress[:, 0, 0] - stress[:, 2, 2]) / stretch
    assert materials.nominal_stress(model, mode, stretch) == pytest.approx(expected, rel=1e-10)


@given(st.sampled_from(MODELS), deformations, rotations)
def test_objectivity_and_isotropy(model, F, Q):
    stress = materials.cauchy_stress(model, F)
    assert relative_error([materials.cauchy_stress(model, Q @ F)], [Q @ stress @ Q.T]) < 1e-10
    assert relative_error([materials.cauchy_stress(model, F @ Q)], [stress]) < 1e-10


@given(
    st.sampled_from(["softplus", "squareplus"]),
    st.lists(st.integers(1, 6), min_size=1, max_size=4),
    rotations,
)
def test_any_network_is_free_of_stress_at_rest(activation, hidden, Q):
    model = random_network(activation, hidden, seed=sum(hidden))
    assert np.abs(materials.cauchy_stress(model, Q)).max() < 1e-12
    assert abs(materials.energy(model, Q)) < 1e-12


@each(MODELS)
def test_the_moduli_are_the_slopes_at_rest(model):
    shear = np.eye(3) + 1e-6 * np.eye(3, k=2)
    assert materials.cauchy_stress(model, shear)[0, 2] / 1e-6 == pytest.approx(materials.shear_modulus(model))
    squeezed = materials.cauchy_stress(model, np.diag([1 - 1e-7, 1, 1]))[0, 0]
    speed = np.sqrt(-squeezed / 1e-7 / model.density_g_mm3)
    assert materials.rest_sound_speed(model) == pytest.approx(speed, rel=1e-5)


def test_ogden_with_exponents_two_and_minus_two_is_mooney_rivlin():
    c1, c2, s = 0.2, 0.05, np.linspace(0.5, 4, 8)
    model = Model(name="Mooney-Rivlin", law=Ogden(mu=(2 * c1, -2 * c2), alpha=(2, -2)))
    closed_forms = {
        "uniaxial": 2 * (s - s**-2) * (c1 + c2 / s),
        "equibiaxial": 2 * (s - s**-5) * (c1 + c2 * s**2),
        "pure_shear": 2 * (s - s**-3) * (c1 + c2),
    }
    for mode, expected in closed_forms.items():
        assert materials.nominal_stress(model, mode, s) == pytest.approx(expected)
    stress = materials.cauchy_stress(model, np.eye(3) + 1.5 * np.eye(3, k=2))
    assert stress[0, 2] == pytest.approx(2 * (c1 + c2) * 1.5)
    assert stress[0, 0] - stress[2, 2] == pytest.approx(1.5 * stress[0, 2])


def test_von_mises_of_tension_and_of_shear():
    shear = np.eye(3, k=2) + np.eye(3, k=-2)
    stresses = np.array([np.diag([2.0, 0, 0]) + 5 * np.eye(3), shear])
    assert materials.von_mises(stresses) == pytest.approx([2, np.sqrt(3)])
