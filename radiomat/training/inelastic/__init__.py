"""Maxwell branches and Mullins softening, fitted to tests in time and to master curves."""

from radiomat.training.inelastic.fitting import train_inelastic
from radiomat.training.inelastic.options import InelasticOptions
from radiomat.training.inelastic.prony import fit_prony

__all__ = ["InelasticOptions", "fit_prony", "train_inelastic"]
