"""Fits of the classical laws. They need no PyTorch.

With `i2_share`, a law's own terms in Ī2 are not fitted. It gets one that gives this share of its shear
modulus.
"""

from collections.abc import Callable
from itertools import combinations

import numpy as np
from scipy.optimize import least_squares, minimize_scalar, nnls

from radiomat.arrays import Floats
from radiomat.materials import ArrudaBoyce, Carroll, Ogden, Polynomial
from radiomat.materials.elastic import Law
from radiomat.training.options import ClassicalLaw
from radiomat.training.samples import Samples

OGDEN_STARTING_EXPONENTS = (-4.0, -2.0, 1.0, 2.0, 5.0, 8.0)
OGDEN_TERMS = 3
#: The exponent of the Ogden term that is nearest to √Ī2.
OGDEN_ROOT_EXPONENT = -1.0


def _best_factors(samples: Samples, terms: Floats) -> tuple[Floats, Floats]:
    """The non-negative factors with which the rows of `terms` add up to the stress, and the residuals."""
    columns, target = (terms * samples.row_scale).T, samples.measured * samples.row_scale
    norms = np.linalg.norm(columns, axis=0)
    factors = nnls(columns / norms, target, maxiter=100)[0] / norms
    return factors, columns @ factors - target


def _odds(share: float | None) -> float:
    return share / (1 - share) if share else 0.0


def _of_I1(
    samples: Samples, slopes: Callable[[Floats], Floats], share: float | None
) -> tuple[Floats, float, float]:
    """The factors of energies with these ∂ψ/∂Ī1, the c of c √Ī2, and the squared error."""
    roots = 2 * np.sqrt(3) * _odds(share) * slopes(np.array([3.0]))
    terms = slopes(samples.I1_bar) * samples.factor1 + roots * samples.root_stress
    factors, residuals = _best_factors(samples, terms)
    return factors, float(factors @ roots[:, 0]), float(residuals @ residuals)


def fit_neo_hooke(samples: Samples, i2_share: float | None = None) -> Polynomial:
    (c10,), c, _ = _of_I1(samples, lambda I1: np.array([I1**0]), i2_share)
    return Polynomial(c10=c10, sqrt_i2=c)


def fit_mooney_rivlin(samples: Samples, i2_share: float | None = None) -> Polynomial:
    if i2_share is None:
        c10, c01 = _best_factors(samples, np.array([samples.factor1, samples.factor2]))[0]
        return Polynomial(c10=c10, c01=c01)
    # A term in Ī2 outgrows √Ī2. It gets the slope of the latter in equibiaxial tension, at the data's last
    # Ī1.
    ratio = _odds(i2_share) * min(2 * np.sqrt(3) / samples.I1_bar.max(), 1)
    (c10,) = _best_factors(samples, np.array([samples.factor1 + ratio * samples.factor2]))[0]
    return Polynomial(c10=c10, c01=ratio * c10)


def fit_yeoh(samples: Samples, i2_share: float | None = None) -> Polynomial:
    """c20 may be negative, which gives the early softening of filled rubbers."""
    factors, c, _ = _of_I1(
        samples, lambda I1: np.array([I1**0, 2 * (I1 - 3), -2 * (I1 - 3), 3 * (I1 - 3) ** 2]), i2_share
    )
    return Polynomial(c10=factors[0], c20=factors[1] - factors[2], c30=factors[3], sqrt_i2=c)


def fit_arruda_boyce(samples: Samples, i2_share: float | None = None) -> ArrudaBoyce:
    """A search over the locking stretch, in which the stress is linear in μ."""

    def solve(log_stretch: float) -> tuple[Floats, float, float]:
        unit = ArrudaBoyce(mu=1, locking_stretch=np.exp(log_stretch))
        return _of_I1(samples, lambda I1: np.array([unit.potential(I1, I1).d1]), i2_share)

    start = min(np.linspace(0, 5, 21), key=lambda each: solve(each)[2])
    best = minimize_scalar(
        lambda each: solve(each)[2], bounds=(start - 0.25, start + 0.25), options={"xatol": 1e-9}
    )
    (mu,), c, _ = solve(best.x)
    return ArrudaBoyce(mu=mu, locking_stretch=np.exp(best.x), sqrt_i2=c)


def fit_carroll(samples: Samples, i2_share: float | None = None) -> Carroll:
    """The stress is linear in a, b and c, so this is the best fit with none of them negative."""
    if i2_share is None:
        terms = [samples.factor1, samples.factor1 * 4 * samples.I1_bar**3, samples.root_stress]
        a, b, c = _best_factors(samples, np.array(terms))[0]
    else:
        (a, b), c, _ = _of_I1(samples, lambda I1: np.array([I1**0, 4 * I1**3]), i2_share)
    return Carroll(a=a, b=b, c=c)


def fit_ogden(samples: Samples, terms: int, i2_share: float | None = None) -> Ogden:
    """A search over the exponents. For given exponents the stress is linear in μp αp, which is kept ≥ 0.

    With `i2_share`, one term has the exponent −1. The others have 1.5 or more, and so depend little on Ī2.
    """
    loaded, free = samples.stretches[:, 0], samples.stretches[:, 2]
    odds, lowest = _odds(i2_share), -20 if i2_share is None else 1.5

    def stress(power: Floats | float) -> Floats:
        return (loaded**power - free**power) / (power * loaded)

    def solve(alpha: Floats) -> tuple[Floats, Floats]:
        return _best_factors(samples, stress(alpha[:, None]) + odds * stress(OGDEN_ROOT_EXPONENT))

    starts = combinations([each for each in OGDEN_STARTING_EXPONENTS if each > lowest], terms - bool(odds))
    tolerances = {"ftol": 1e-14, "xtol": 1e-14, "gtol": 1e-14, "max_nfev": 60}
    fits = [
        least_squares(lambda a: solve(a)[1], start, bounds=(lowest, 20), **tolerances) for start in starts
    ]
    alpha = np.sort(min(fits, key=lambda fit: fit.cost).x)
    moduli = solve(alpha)[0]
    if odds:
        alpha, moduli = np.r_[OGDEN_ROOT_EXPONENT, alpha], np.r_[odds * moduli.sum(), moduli]
    used = (moduli > 0) | (not moduli.any())
    return Ogden(mu=(moduli / alpha)[used].tolist(), alpha=alpha[used].tolist())


def _fit_compiled_ogden(samples: Samples, i2_share: float | None) -> Ogden:
    return fit_ogden(samples, OGDEN_TERMS, i2_share).model_copy(update={"compiled": True})


FITS: dict[ClassicalLaw, Callable[[Samples, float | None], Law]] = {
    "neo-hooke": fit_neo_hooke,
    "mooney-rivlin": fit_mooney_rivlin,
    "arruda-boyce": fit_arruda_boyce,
    "carroll": fit_carroll,
    "yeoh": fit_yeoh,
    "ogden": _fit_compiled_ogden,
}
