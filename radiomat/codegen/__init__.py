"""A model as Fortran, for any host."""
