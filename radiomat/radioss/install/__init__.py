"""Finding an installed solver, and installing one."""

from radiomat.moved import forwarder

__getattr__ = forwarder(__name__)
