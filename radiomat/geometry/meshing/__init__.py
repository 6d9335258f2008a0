"""From a closed surface to tetrahedra."""
