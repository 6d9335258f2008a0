"""Starting, watching and ending the solver's processes."""

from radiomat.moved import forwarder

__getattr__ = forwarder(__name__)
