"""Inelastic models and paths that several tests share."""

import numpy as np
from scipy.linalg import expm

from radiomat.materials import Maxwell, Model, Mullins, Ogden, Polynomial, load_model

PLAIN = (
    Maxwell(shear_modulus_mpa=0.9, relaxation_time_ms=1.5),
    Maxwell(shear_modulus_mpa=0.3, relaxation_time_ms=40),
)
LEARNT = Maxwell(
    shear_modulus_mpa=0.5,
    relaxation_time_ms=4,
    stiffening={"weights": [[0.3], [2]], "biases": [-1, 3], "output_weights": [1, 0.2]},
    fluidity={"weights": [[1.5, -0.2], [-0.1, 0.3]], "biases": [0.5, -2], "output_weights": [1, 2]},
)
SOFTENING = Mullins(r=2, m_mpa=0.1, beta=0.1)
NEO_HOOKE = Polynomial(c10=0.25)
MODELS = [
    Model(name="viscous", law=NEO_HOOKE, maxwell=PLAIN),
    Model(name="softening", law=load_model("pann_sp_5-5").law, mullins=SOFTENING),
    Model(name="both", law=load_model("carroll").law, maxwell=(LEARNT, PLAIN[0]), mullins=SOFTENING),
    Model(name="Ogden", law=Ogden(mu=(0.6, -0.01), alpha=(1.3, -2)), mullins=SOFTENING),
]


def random_paths(steps, count, seed=0):
    """Deformation gradients (steps, count, 3, 3) that swing, turn and change their volume a little."""
    random = np.random.default_rng(seed)
    waves = random.normal(scale=0.3, size=(2, count, 3, 3))
    waves -= 0.3 * np.linalg.trace(waves)[..., None, None] * np.eye(3)
    phase = np.linspace(0, 5, steps)[:, None, None, None]
    return expm(np.sin(phase) * waves[0] + np.sin(2.3 * phase) * waves[1])
