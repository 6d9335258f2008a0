"""Stress as the exact derivative of the energy. It shares no formula with the reference or the Fortran."""

from functools import partial
from importlib.util import find_spec
from typing import Any

import numpy as np

from radiomat.arrays import Floats
from radiomat.materials import Carroll, Model, Pann

AUTOGRAD, COMPLEX_STEP = "torch autograd", "complex-step differentiation"
_STEP = 1e-60


def best_method() -> str:
    return AUTOGRAD if find_spec("torch") else COMPLEX_STEP


def differentiated_stress(model: Model, F: Floats, method: str) -> Floats:
    """σ = (∂ψ/∂F) Fᵀ / J, for F of the shape (n, 3, 3)."""
    if method == AUTOGRAD:
        from radiomat.training.autograd import gradient

        P = gradient(partial(_energy, model), F)
    else:
        # Im ψ(F + i h E) / h subtracts nothing, so with a tiny h it is exact to rounding.
        nudged = F[:, None, None] + 1j * _STEP * np.eye(9).reshape(3, 3, 3, 3)
        P = _energy(model, nudged, np).imag / _STEP
    return P @ F.mT / np.linalg.det(F)[:, None, None]


def _energy(model: Model, F: Any, xp: Any) -> Any:
    """ψ, in operations that NumPy and torch share and that are analytic in complex numbers."""
    after, last = [1, 2, 0], [2, 0, 1]
    below, bottom = F[..., after, :], F[..., last, :]
    cofactor = below[..., after] * bottom[..., last] - below[..., last] * bottom[..., after]
    J = (F * cofactor).sum((-2, -1)) / 3
    I1_bar = (F * F).sum((-2, -1)) * J ** (-2 / 3)
    I2_bar = (cofactor * cofactor).sum((-2, -1)) * J ** (-4 / 3)
    volume_strain = J - 1 if model.volumetric == "quadratic" else xp.log(J)
    return _isochoric_energy(model, I1_bar, I2_bar, xp) + model.bulk_modulus_mpa * volume_strain**2 / 2


def _isochoric_energy(model: Model, I1_bar: Any, I2_bar: Any, xp: Any) -> Any:
    law = model.law
    if isinstance(law, Carroll):
        return law.a * I1_bar + law.b * I1_bar**4 + law.c * xp.sqrt(I2_bar)
    assert isinstance(law, Pann)
    array = partial(xp.asarray, dtype=I1_bar.dtype)
    x = xp.stack([I1_bar, I2_bar * xp.sqrt(I2_bar)], -1)
    for layer in law.layers:
        x = _ACTIVATIONS[law.activation](x @ array(layer.weights).T + array(layer.biases), xp)
    return x @ array(law.output_weights) + law.sqrt_i2 * xp.sqrt(I2_bar)


def _softplus(x: Any, xp: Any) -> Any:
    positive = x.real > 0
    return x * positive + xp.log1p(xp.exp(xp.where(positive, -x, x)))


def _squareplus(x: Any, xp: Any) -> Any:
    return (x + xp.sqrt(x * x + 2)) / 2


_ACTIVATIONS = {"softplus": _softplus, "squareplus": _squareplus}
