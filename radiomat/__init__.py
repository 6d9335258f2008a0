"""From rubber test curves to a finished, timed Radioss impact simulation."""

__version__ = "0.1.0"
