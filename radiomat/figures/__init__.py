"""The figures that an engineer reads from a run of a case, and the reasons to doubt them."""

from radiomat.figures.concerns import case_concerns, locking_concern
from radiomat.figures.measuring import measure
from radiomat.figures.values import LABELS, Figures, ForceCurve, Measurement

__all__ = ["LABELS", "Figures", "ForceCurve", "Measurement", "case_concerns", "locking_concern", "measure"]
