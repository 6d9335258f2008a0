"""The lines that the library writes while it runs: a label, if any, and numbers."""

import math
from collections.abc import Iterator
from pathlib import Path


def rows_of(log: Path) -> Iterator[tuple[str, list[float]]]:
    """A line that a crash has garbled is passed over."""
    for line in log.read_bytes().splitlines() if log.is_file() else []:
        words = line.split()
        label = words.pop(0).decode() if words and words[0].isalpha() else ""
        try:
            row = [float(word) for word in words]
        except ValueError:
            continue
        if row and all(map(math.isfinite, row)):
            yield label, row
