"""The isochoric elastic laws. Each has a module here, and a Fortran template named after its `kind`."""

from radiomat.materials.elastic.arruda_boyce import ArrudaBoyce
from radiomat.materials.elastic.carroll import Carroll
from radiomat.materials.elastic.ogden import Ogden
from radiomat.materials.elastic.pann import Pann
from radiomat.materials.elastic.polynomial import Polynomial

Law = Carroll | Pann | Ogden | Polynomial | ArrudaBoyce
