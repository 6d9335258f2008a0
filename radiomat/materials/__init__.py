"""Laws as data, with their NumPy reference, and the bundled models."""

from radiomat.materials.elastic.carroll import Carroll
from radiomat.materials.elastic.ogden import Ogden
from radiomat.materials.elastic.pann import Layer, Pann
from radiomat.materials.model import Fit, Model, Point
from radiomat.materials.modes import MODES, Mode
from radiomat.materials.reference import (
    cauchy_stress,
    energy,
    mean_squared_error,
    nominal_stress,
    predict,
    rest_sound_speed,
    shear_modulus,
    von_mises,
)
from radiomat.materials.store import BUNDLED_MODELS, NATIVE_MODELS, load_model, save_model
from radiomat.materials.waves import fastest_wave, sound_speed, tangent, wave_moduli

__all__ = [
    "BUNDLED_MODELS",
    "MODES",
    "NATIVE_MODELS",
    "Carroll",
    "Fit",
    "Layer",
    "Mode",
    "Model",
    "Ogden",
    "Pann",
    "Point",
    "cauchy_stress",
    "energy",
    "fastest_wave",
    "load_model",
    "mean_squared_error",
    "nominal_stress",
    "predict",
    "rest_sound_speed",
    "save_model",
    "shear_modulus",
    "sound_speed",
    "tangent",
    "von_mises",
    "wave_moduli",
]
