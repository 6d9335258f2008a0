"""Benchmarks: the paper's runtime study in a solver, and the routines alone."""

from radiomat.bench.comparison import Comparison, compare
from radiomat.bench.routines import Timing, time_activations, time_kernels
from radiomat.bench.study import run_study

__all__ = ["Comparison", "Timing", "compare", "run_study", "time_activations", "time_kernels"]
