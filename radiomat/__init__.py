"""From rubber test curves to a finished, timed Radioss impact simulation."""

from radiomat.moved import keep_released_paths

__version__ = "0.1.0"

keep_released_paths()
