"""Checks a model's physics, its generated Fortran and the solver against each other."""

from radiomat.verify.check import Check, Verification
from radiomat.verify.verification import verify_model

__all__ = ["Check", "Verification", "verify_model"]
