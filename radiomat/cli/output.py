"""What all commands share: results on standard output, and everything else on standard error."""

import json
import os
from typing import Annotated, Any

import typer
from rich.console import Console

# Markup is off, so that users' text stays text. Style with rich.text.Text.
out = Console(markup=False, highlight=False, emoji=False)
if not out.is_terminal and "COLUMNS" not in os.environ:
    # A file or a pipe has no edge at which to fold a table.
    out.width = 160
err = Console(markup=False, highlight=False, emoji=False, stderr=True)

JsonFlag = Annotated[bool, typer.Option("--json", help="Print one JSON object on standard output.")]
ForceFlag = Annotated[bool, typer.Option("--force", help="Replace output that exists already.")]


def say(text: str) -> None:
    """A line of the result, never wrapped, so that paths can be copied."""
    out.print(text, soft_wrap=True)


def notice(text: str) -> None:
    err.print(text, soft_wrap=True)


def print_json(value: dict[str, Any]) -> None:
    print(json.dumps(value, indent=2, allow_nan=False))
