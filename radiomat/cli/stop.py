"""`radiomat stop`"""

from typing import Annotated

import typer

from radiomat.cli.output import JsonFlag, notice
from radiomat.cli.run_options import NameArgument, RunsOption
from radiomat.folders import RUNS


def command(
    name: NameArgument,
    runs: RunsOption = RUNS,
    kill: Annotated[bool, typer.Option("--kill", help="End it at once, with no new restart file.")] = False,
    as_json: JsonFlag = False,
) -> None:
    """End a run cleanly with a restart file, or take it out of its queue."""
    from radiomat.cli.run_display import show_record
    from radiomat.jobs import find_run, stop_run

    record = find_run(name, runs)
    if not record.active:
        notice(f"{record.name} had ended already.")
    elif record.status == "running" and not kill:
        notice("Waiting for the restart file. To do without it, pass --kill.")
    show_record(stop_run(record.directory, kill=kill), as_json)
