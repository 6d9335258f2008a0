"""`radiomat resume`"""

from typing import Annotated

import typer

from radiomat.cli import run_options as shared
from radiomat.cli.output import JsonFlag, notice
from radiomat.folders import RUNS


def command(
    name: shared.NameArgument,
    runs: shared.RunsOption = RUNS,
    detach: shared.DetachFlag = False,
    radioss: shared.RadiossOption = None,
    max_memory: shared.MaxMemoryOption = None,
    max_time: shared.MaxTimeOption = None,
    stall_time: shared.StallTimeOption = "10m",
    slurm: Annotated[
        bool | None,
        typer.Option("--slurm/--no-slurm", help="The default is as before.", rich_help_panel=shared.CLUSTER),
    ] = None,
    partition: shared.PartitionOption = None,
    account: shared.AccountOption = None,
    nodes: shared.NodesOption = None,
    time_limit: shared.TimeLimitOption = None,
    as_json: JsonFlag = False,
) -> None:
    """Go on with a run that was stopped or killed, from its last restart file."""
    from radiomat.cli.run_display import finish, live_display
    from radiomat.jobs import find_run, resume_run

    record = find_run(name, runs)
    wanted = record.slurm is not None if slurm is None else slurm
    options = shared.slurm_options_of(wanted, partition, account, nodes, time_limit)
    if options and record.slurm:
        options = record.slurm.model_copy(update=options.model_dump(exclude_none=True))
    limits = shared.limits_of(max_memory, max_time, stall_time)
    with live_display() as show:
        record = resume_run(
            record.directory,
            detach=detach,
            slurm_options=options,
            limits=limits,
            radioss=radioss,
            on_progress=show,
            on_notice=notice,
        )
    finish(record, as_json)
