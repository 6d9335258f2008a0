"""Steering and following a running engine."""
