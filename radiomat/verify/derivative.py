"""Stress as the exact derivative of the energy. It shares no formula with the reference or the Fortran."""

from functools import partial
from importlib.util import find_spec
from math import prod
from typing import Any

import numpy as np

from radiomat.arrays import Floats
from radiomat.materials import Model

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
    C_bar = F.mT @ F * (J ** (-2 / 3))[..., None, None]
    isochoric = _ENERGIES[model.law.kind](model.law, I1_bar, I2_bar, C_bar, xp)
    return isochoric + model.bulk_modulus_mpa * _VOLUME_TERMS[model.volumetric](J, xp)


def _carroll(law: Any, I1_bar: Any, I2_bar: Any, C_bar: Any, xp: Any) -> Any:
    return law.a * I1_bar + law.b * I1_bar**4 + law.c * xp.sqrt(I2_bar)


def _pann(law: Any, I1_bar: Any, I2_bar: Any, C_bar: Any, xp: Any) -> Any:
    array = partial(xp.asarray, dtype=I1_bar.dtype)
    x = xp.stack([I1_bar, I2_bar * xp.sqrt(I2_bar)], -1)
    for layer in law.layers:
        x = _ACTIVATIONS[law.activation](x @ array(layer.weights).T + array(layer.biases), xp)
    return x @ array(law.output_weights) + law.sqrt_i2 * xp.sqrt(I2_bar)


def _series(law: Any, I1_bar: Any, I2_bar: Any, C_bar: Any, xp: Any) -> Any:
    terms = (prod([I1_bar - 3] * i + [I2_bar - 3] * j, start=c) for (i, j), c in law.factors().items())
    return sum(terms) + law.sqrt_i2 * xp.sqrt(I2_bar)


def _ogden(law: Any, I1_bar: Any, I2_bar: Any, C_bar: Any, xp: Any) -> Any:
    # To first order, eigenvalues change as the diagonal does in axes that are held still.
    axes = np.linalg.eigh(np.array(C_bar.real.tolist()))[1]
    axes = xp.asarray(axes, dtype=C_bar.dtype)
    squares = (axes * (C_bar @ axes)).sum(-2)
    return sum(mu / a * (squares ** (a / 2)).sum(-1) for mu, a in zip(law.mu, law.alpha, strict=True))


def _softplus(x: Any, xp: Any) -> Any:
    positive = x.real > 0
    return x * positive + xp.log1p(xp.exp(xp.where(positive, -x, x)))


def _squareplus(x: Any, xp: Any) -> Any:
    return (x + xp.sqrt(x * x + 2)) / 2


_ACTIVATIONS = {"softplus": _softplus, "squareplus": _squareplus}
_ENERGIES = {
    "carroll": _carroll,
    "pann": _pann,
    "polynomial": _series,
    "arruda_boyce": _series,
    "ogden": _ogden,
}
_VOLUME_TERMS = {
    "quadratic": lambda J, xp: (J - 1) ** 2 / 2,
    "logarithmic": lambda J, xp: xp.log(J) ** 2 / 2,
    "simo_taylor": lambda J, xp: (J * J - 1 - 2 * xp.log(J)) / 4,
    "linear_log": lambda J, xp: J - 1 - xp.log(J),
    "reciprocal": lambda J, xp: (J + 1 / J - 2) / 2,
}
