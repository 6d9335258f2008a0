"""Test curves, read as people save them."""

from radiomat.training.curves.hints import CurveHints
from radiomat.training.curves.reader import Curve, read_curves

__all__ = ["Curve", "CurveHints", "read_curves"]
