"""Fits of the classical laws. They need no PyTorch."""

from itertools import combinations

import numpy as np
from scipy.optimize import least_squares, nnls

from radiomat.arrays import Floats
from radiomat.materials import Carroll, Ogden
from radiomat.training.samples import Samples

OGDEN_STARTING_EXPONENTS = (-4.0, -2.0, 1.0, 2.0, 5.0, 8.0)


def _best_factors(samples: Samples, terms: Floats) -> tuple[Floats, Floats]:
    """The non-negative factors with which the rows of `terms` add up to the stress, and the residuals."""
    columns, target = (terms * samples.row_scale).T, samples.measured * samples.row_scale
    norms = np.linalg.norm(columns, axis=0)
    factors = nnls(columns / norms, target)[0] / norms
    return factors, columns @ factors - target


def fit_carroll(samples: Samples) -> Carroll:
    """The stress is linear in a, b and c, so this is the best fit with none of them negative."""
    terms = [
        samples.factor1,
        samples.factor1 * 4 * samples.I1_bar**3,
        samples.factor2 / (2 * np.sqrt(samples.I2_bar)),
    ]
    a, b, c = _best_factors(samples, np.array(terms))[0]
    return Carroll(a=a, b=b, c=c)


def fit_ogden(samples: Samples, terms: int) -> Ogden:
    """A search over the exponents. For given exponents the stress is linear in μp αp, which is kept ≥ 0."""
    loaded, free = samples.stretches[:, 0], samples.stretches[:, 2]

    def solve(alpha: Floats) -> tuple[Floats, Floats]:
        power = alpha[:, None]
        return _best_factors(samples, (loaded**power - free**power) / (power * loaded))

    fits = [
        least_squares(
            lambda alpha: solve(alpha)[1], start, bounds=(-20, 20), ftol=1e-14, xtol=1e-14, gtol=1e-14
        )
        for start in combinations(OGDEN_STARTING_EXPONENTS, terms)
    ]
    alpha = np.sort(min(fits, key=lambda fit: fit.cost).x)
    return Ogden(mu=(solve(alpha)[0] / alpha).tolist(), alpha=alpha.tolist())
