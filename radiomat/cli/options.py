"""Options that several commands take."""

from typing import Annotated, Literal

import typer

KernelChoice = Literal["vector", "scalar"]

ArchOption = Annotated[
    str,
    typer.Option("--arch", help="The instruction set to compile for, such as x86-64-v3 on a mixed cluster."),
]
