"""Errors that are shown to users without a traceback: what is wrong, where, and what to do."""

from collections.abc import Iterable
from difflib import get_close_matches


class RadiomatError(Exception):
    """A run, a build or a check failed."""

    exit_status = 1


class InputError(RadiomatError):
    """A file, a name or an option is wrong."""

    exit_status = 2


def did_you_mean(word: str, known: Iterable[str]) -> str:
    """A sentence, with a leading space, that offers the closest known word; empty if none is close."""
    close = get_close_matches(word, list(known), n=1)
    return f" Did you mean {close[0]}?" if close else ""
