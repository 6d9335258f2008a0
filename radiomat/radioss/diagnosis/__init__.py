"""What the output shows of how a run went."""

from radiomat.moved import forwarder

__getattr__ = forwarder(__name__)
