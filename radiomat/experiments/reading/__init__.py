"""Test curves, read as people save them."""

from radiomat.experiments.reading.hints import CurveHints
from radiomat.experiments.reading.reader import Curve, read_curves

__all__ = ["Curve", "CurveHints", "read_curves"]
