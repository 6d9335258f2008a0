"""Which tetrahedron a case runs with."""

from radiomat.case.schema import Case
from radiomat.materials import Model, shear_modulus

#: Above this ratio of bulk to shear modulus, a Poisson's ratio of 0.45, linear tetrahedra lock.
LOCKING_RATIO = 10.0


def locks(model: Model) -> bool:
    return model.bulk_modulus_mpa > LOCKING_RATIO * shear_modulus(model)


def is_averaged(case: Case, model: Model) -> bool:
    """Whether four-node tetrahedra take their volume ratio from the mean around their nodes."""
    return locks(model) if case.solver.element == "auto" else case.solver.element == "averaged"
