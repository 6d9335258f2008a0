"""STEP and IGES parts, through gmsh."""
