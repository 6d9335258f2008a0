"""Data lines in the syntax of Abaqus, which CalculiX shares."""

from collections.abc import Sequence

PER_LINE = 8


def data_lines(values: Sequence[float]) -> list[str]:
    """A field has at most 20 characters."""
    fields = [f"{value:.11e}" if value else "0." for value in values]
    return [", ".join(fields[start : start + PER_LINE]) for start in range(0, len(fields), PER_LINE)]
