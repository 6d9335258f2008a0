"""The Ogden law that is closest to a model, with its error and its stability in a host."""

from radiomat.export.closest.comparing import Behaviour, Error
from radiomat.export.closest.fitting import FitOptions
from radiomat.export.closest.judging import Closest, closest_card

__all__ = ["Behaviour", "Closest", "Error", "FitOptions", "closest_card"]
