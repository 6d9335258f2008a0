"""The small engine for machines with no solver. Its Fortran is in user_lib_template/engine."""

from radiomat.builtin.results import BuiltinResults
from radiomat.builtin.solver import BuiltinSolver

__all__ = ["BuiltinResults", "BuiltinSolver"]
