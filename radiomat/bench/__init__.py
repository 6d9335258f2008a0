"""Benchmarks: the paper's runtime study in a solver, and the routines alone."""

from radiomat.bench.comparison import Comparison, compare
from radiomat.bench.routines import Timing, time_activations, time_kernels
from radiomat.bench.stopping import Ending, Goal, ending_of
from radiomat.bench.study import run_study

__all__ = [
    "Comparison",
    "Ending",
    "Goal",
    "Timing",
    "compare",
    "ending_of",
    "run_study",
    "time_activations",
    "time_kernels",
]
