"""Getting a run going: here and now, through the local queue, or through Slurm."""

from radiomat.moved import forwarder

__getattr__ = forwarder(__name__)
