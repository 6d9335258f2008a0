import numpy as np
import pytest

from radiomat.materials import (
    BUNDLED_MODELS,
    ArrudaBoyce,
    Carroll,
    Layer,
    Model,
    Ogden,
    Pann,
    Polynomial,
    load_model,
)
from radiomat.userlib import KERNELS, LoadedLibrary, build_library


def random_network(activation, hidden, **more):
    random = np.random.default_rng(len(hidden))
    layers = [
        Layer(
            weights=(random.random((width, inputs)) * (0.3 / inputs if number else [0.1, 0.002])).tolist(),
            biases=random.normal(size=width).tolist(),
        )
        for number, (inputs, width) in enumerate(zip([2, *hidden], hidden, strict=False))
    ]
    return Pann(
        activation=activation, layers=layers, output_weights=(1 + random.random(hidden[-1])).tolist(), **more
    )


@pytest.fixture(scope="session")
def varied_library():
    """The five bundled models, and every other branch of the templates, with both kernels."""
    others = [
        Model(name='deep "one"\n! end', law=random_network("softplus", [3, 1, 4]), volumetric="logarithmic"),
        Model(name="wide ü", law=random_network("squareplus", [20, 17], sqrt_i2=0.1), bulk_modulus_mpa=300),
        Model(name="negative c", law=Carroll(a=0.3, b=-1e-9, c=-0.01), density_g_mm3=2e-3),
        Model(
            name="eight chains",
            law=ArrudaBoyce(mu=0.3, locking_stretch=4, sqrt_i2=0.1),
            volumetric="simo_taylor",
        ),
        Model(name="Rivlin", law=Polynomial(c10=0.2, c01=0.03, c20=-1e-3, c11=2e-4, c30=4e-5, c03=1e-7)),
        Model(name="Ogden", law=Ogden(mu=(0.63, 0.0012, -0.01), alpha=(1.3, 5, -2), compiled=True)),
    ]
    return build_library([*map(load_model, BUNDLED_MODELS), *others], KERNELS)


@pytest.fixture(scope="session")
def loaded(varied_library):
    return LoadedLibrary(varied_library.path)
