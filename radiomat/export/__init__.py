"""Library, cards and Fortran, for use without radiomat."""

from radiomat.export.folder import Export, export_models
from radiomat.export.hosts import HostExport, export_to

__all__ = ["Export", "HostExport", "export_models", "export_to"]
