"""Many runs, one answer: sweeps over models and case keys, and convergence with the mesh."""

from radiomat.studies.convergence import Convergence, run_convergence
from radiomat.studies.keys import parse_vary
from radiomat.studies.runs import Entry
from radiomat.studies.sweep import Sweep, run_sweep

__all__ = ["Convergence", "Entry", "Sweep", "parse_vary", "run_convergence", "run_sweep"]
