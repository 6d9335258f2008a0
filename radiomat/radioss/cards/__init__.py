"""Writing decks: the fields, and the cards of a case."""

from radiomat.moved import forwarder

__getattr__ = forwarder(__name__)
