"""The same case on a finer mesh."""

from radiomat.case.schema import Case
from radiomat.errors import InputError


def refine(case: Case, factor: float) -> Case:
    """The case with edges that are `factor` times shorter.

    A shape has a whole number of elements along each side, so take the true ratio of two meshes from the
    cube root of their numbers of elements. Two factors that are close may give the same mesh.
    """
    if case.mesh.edge_mm is None:
        raise InputError(
            f"{case.mesh.file} is a finished mesh, which radiomat cannot refine.\n"
            "Give the part as a STEP or STL file with mesh.edge_mm, or compare meshes of your own with "
            "radiomat sweep --vary mesh.file=coarse.inp,fine.inp."
        )
    edge_mm = float(f"{case.mesh.edge_mm / factor:.6g}")
    return case.model_copy(update={"mesh": case.mesh.model_copy(update={"edge_mm": edge_mm})})
