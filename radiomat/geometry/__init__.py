"""Tetrahedral meshes: the dragon, import and quality."""
