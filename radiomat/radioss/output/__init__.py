"""Readers of the solver's listings, time histories and animation frames."""
