"""Networks that were trained elsewhere."""

from radiomat.training.importing.arrays import model_from_arrays
from radiomat.training.importing.network_file import Imported, import_network

__all__ = ["Imported", "import_network", "model_from_arrays"]
