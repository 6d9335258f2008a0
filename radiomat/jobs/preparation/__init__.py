"""Filling a run folder, from a case or from a user's deck."""

from radiomat.moved import forwarder

__getattr__ = forwarder(__name__)
