"""The cards of laws in the invariants: LAW92, LAW94 and LAW95."""

from dataclasses import replace

import numpy as np

from radiomat.arrays import Floats
from radiomat.materials import ArrudaBoyce, Maxwell, Polynomial
from radiomat.radioss.userdeck.rubbers.curves import fitted_arruda_boyce
from radiomat.radioss.userdeck.rubbers.rubber import DEFAULT_POISSON, Fields, Rubber, Viscosity

_FACTORS = ("c10", "c01", "c20", "c11", "c02", "c30", "c21", "c12", "c03")


def with_higher_terms(rubber: Rubber, D: list[float]) -> Rubber:
    """Add (J − 1)⁴ / D2, (J − 1)⁶ / D3 and so on to the volume term."""
    if not any(D):
        return rubber

    def mean(J: Floats) -> Floats:
        higher = sum(2 * k * (J - 1) ** (2 * k - 1) / each for k, each in enumerate(D, start=2) if each)
        return (rubber.bulk_modulus_mpa or 0) * (J - 1) + higher

    return replace(rubber, mean_stress=("volume term with D2 or D3", mean))


def law92(fields: Fields) -> Rubber:
    mu, D, stretch = fields.reals(2, 3)
    mu, notes = mu * fields.mpa, []
    if fields.card.integer(3, 1):
        mu, stretch, note = fitted_arruda_boyce(fields)
        D, notes = 0, [note]
    if not 0.1 <= abs(stretch or 7) <= 1e6:
        raise fields.error(f"has a locking stretch of {stretch:g}, and a model's is from 0.1 to 1e6.")
    law = ArrudaBoyce(mu=fields.positive(mu, "shear modulus"), locking_stretch=abs(stretch or 7))
    shear = law.shear_modulus
    bulk = 2 * fields.mpa / D if D else fields.bulk_modulus(shear, fields.card.real(3, 20) or DEFAULT_POISSON)
    return Rubber(law, bulk, bulk, volumetric="reciprocal", notes=tuple(notes))


def law94(fields: Fields) -> Rubber:
    c10, c20, c30 = fields.reals(3, 3, fields.mpa)
    D1, *higher = fields.reals(4, 3, 1 / fields.mpa)
    shear = fields.positive(2 * c10, "shear modulus")
    bulk = 2 / D1 if D1 else fields.bulk_modulus(shear, DEFAULT_POISSON)
    rubber = Rubber(Polynomial(c10=c10, c20=c20, c30=c30), bulk, bulk)
    return with_higher_terms(rubber, higher if D1 else [])


def law95(fields: Fields) -> Rubber:
    """Network B is network A times Sb, with its volume term. If it does not flow, the two are one law."""
    card, recent = fields.card, fields.version >= 2024
    factors, Sb = fields.reals(2, 9, fields.mpa), card.real(3, 80)
    D1, *higher = fields.reals(4, 3, 1 / fields.mpa / fields.positive(1 + Sb, "1 + Sb"))
    poisson, linear_log = (card.real(4, 60), card.integer(4, 8) == 2) if recent else (0, False)
    flows = Sb > 0 and card.real(5) > 0
    scale = 1 if flows else 1 + Sb
    law = Polynomial.model_validate({name: scale * c for name, c in zip(_FACTORS, factors, strict=True)})
    shear = fields.positive(2 * (factors[0] + factors[1]) * (1 + Sb), "shear modulus")
    listed = 2 / D1 if D1 else fields.bulk_modulus(shear, poisson or DEFAULT_POISSON)
    rubber = Rubber(
        law,
        # The starter lists a bulk modulus that has Sb in it. On two of its ways, the engine applies Sb again.
        listed * (1 + Sb) if linear_log or not D1 else listed,
        contact_mpa=listed,
        volumetric="linear_log" if linear_log else "quadratic",
        viscosity=_network_b(fields, law, Sb) if flows else None,
    )
    return with_higher_terms(rubber, higher if D1 and not linear_log else [])


def _network_b(fields: Fields, law: Polynomial, Sb: float) -> Viscosity:
    A, C, M, xi, reference = fields.reals(5, 5)
    A, C, M, xi = A / fields.units.time_ms, C or -0.7, M or 1.0, xi or 0.01
    reference = (reference or 1) * fields.mpa if fields.version >= 2020 else fields.mpa

    def deviator(elastic: Floats) -> Floats:
        tau = Sb * law.principal_stresses(np.exp(elastic))
        return tau - tau.mean(axis=-1, keepdims=True)

    def flow_rate(size: Floats, plastic: Floats) -> Floats:
        chain = np.sqrt(np.exp(2 * plastic).mean(axis=-1, keepdims=True))
        return A * np.maximum(chain - 1 + xi, 1e-20) ** C * (size / reference) ** M

    def stress(stretches: Floats, dt: Floats) -> Floats:
        """Backward Euler steps, with the length of each found by bisection."""
        found, plastic = np.zeros_like(stretches), np.zeros_like(stretches[0])
        for k, total in enumerate(np.log(stretches)):
            way = deviator(total - plastic)
            way /= np.maximum(np.linalg.norm(way, axis=-1, keepdims=True), 1e-30)
            low, high = 0 * dt[:, None], np.linalg.norm(total - plastic, axis=-1, keepdims=True)
            for _ in range(20):
                step = (low + high) / 2
                size = np.linalg.norm(deviator(total - plastic - step * way), axis=-1, keepdims=True)
                short = step < dt[:, None] * flow_rate(size, plastic + step * way)
                low, high = np.where(short, step, low), np.where(short, high, step)
            plastic = plastic + low * way
            found[k] = deviator(total - plastic)
        return found

    # The time in which the network relaxes from a strain of about 30 %.
    modulus = Sb * law.shear_modulus
    time_ms = fields.positive(
        0.35 / float(flow_rate(np.array(0.7 * modulus), np.array([0.2, -0.1, -0.1]))[0]), "flow rate"
    )
    branches = tuple(
        Maxwell(shear_modulus_mpa=modulus / 3, relaxation_time_ms=time_ms * each) for each in (0.2, 1, 5)
    )
    return Viscosity("Bergström-Boyce flow", branches, stress, needs_fit=True)
