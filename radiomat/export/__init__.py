"""Library, cards and Fortran, for use without radiomat."""

from radiomat.export.folder import Export, export_models

__all__ = ["Export", "export_models"]
