"""Case files: one part, what holds it and what hits it."""

from radiomat.case.meshing import mesh_of
from radiomat.case.schema import Case
from radiomat.case.setup import Setup, set_up
from radiomat.case.store import bundled_cases, load_case, save_case

__all__ = ["Case", "Setup", "bundled_cases", "load_case", "mesh_of", "save_case", "set_up"]
