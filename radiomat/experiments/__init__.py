"""Measured tests: reading their files, and replaying one on a model."""
