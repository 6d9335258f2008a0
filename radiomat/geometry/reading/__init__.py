"""Readers of users' meshes and surfaces."""

from radiomat.moved import forwarder

__getattr__ = forwarder(__name__)
