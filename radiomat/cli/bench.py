"""`radiomat bench`."""

from typing import Annotated, cast

import typer

from radiomat.cli import run_options as shared
from radiomat.cli.options import ArchOption, KernelChoice
from radiomat.cli.output import JsonFlag, notice
from radiomat.errors import InputError
from radiomat.folders import RUNS

ALONE = "Without a solver"


def command(
    case: Annotated[str | None, typer.Argument(help="A bundled case or a case file.")] = None,
    models: Annotated[
        list[str] | None,
        typer.Option("--model", metavar="MODEL", help="Repeatable. Default: the paper's five."),
    ] = None,
    kernels: Annotated[
        list[str] | None,
        typer.Option("--kernel", metavar="vector|scalar", help="Repeatable. Default: vector."),
    ] = None,
    repeats: Annotated[int, typer.Option(min=1, max=1000, metavar="N", help="Runs of each model.")] = 4,
    cycles: Annotated[int | None, typer.Option(metavar="N", help="Cycles of each run. Default: 200.")] = None,
    full: Annotated[bool, typer.Option("--full", help="Run to the end time.")] = False,
    fresh: Annotated[bool, typer.Option("--fresh", help="Begin a new study, and reuse no run.")] = False,
    tuned: Annotated[bool, typer.Option("--tuned", help="Use the faster settings of run --tuned.")] = False,
    arch: ArchOption = "native",
    solver: shared.SolverOption = "auto",
    radioss: shared.RadiossOption = None,
    threads: shared.ThreadsOption = None,
    runs: shared.RunsOption = RUNS,
    detach: shared.DetachFlag = False,
    activations: Annotated[
        bool, typer.Option("--activations", help="The paper's activation benchmark.", rich_help_panel=ALONE)
    ] = False,
    alone: Annotated[
        bool, typer.Option("--kernels", help="Time the material routines alone.", rich_help_panel=ALONE)
    ] = False,
    domains: shared.DomainsOption = 1,
    slurm: shared.SlurmFlag = False,
    partition: shared.PartitionOption = None,
    account: shared.AccountOption = None,
    nodes: shared.NodesOption = None,
    time_limit: shared.TimeLimitOption = None,
    as_json: JsonFlag = False,
) -> None:
    """Repeat the paper's runtime study. The same command goes on after an interruption."""
    from radiomat.bench import run_study, time_activations, time_kernels
    from radiomat.bench.study import DEFAULT_CYCLES
    from radiomat.cli.bench_display import show_routines, show_study
    from radiomat.cli.run_display import live_display
    from radiomat.jobs import RunOptions
    from radiomat.materials import BUNDLED_MODELS, load_model
    from radiomat.userlib import KERNELS
    from radiomat.userlib.material import check_kernels

    if (case is not None) == (activations or alone):
        raise InputError("Give either a case, as in radiomat bench mesh1, or --kernels or --activations.")
    if full and cycles is not None:
        raise InputError("--full runs to the end time, and --cycles stops before it.\nGive one of them.")
    check_kernels(kernels or [])
    chosen = cast(list[KernelChoice], kernels or [])
    loaded = [load_model(name) for name in models or BUNDLED_MODELS]
    if case is None:
        notice("Timing on one core")
        show_routines(
            time_kernels(loaded, chosen or KERNELS, repeats, arch) if alone else None,
            time_activations(repeats, arch) if activations else None,
            as_json,
        )
        return
    options = RunOptions(
        solver=solver,
        radioss=radioss,
        arch=arch,
        tuned=tuned,
        threads=threads,
        domains=domains,
        cycles=DEFAULT_CYCLES if cycles is None and not full else cycles,
        runs=runs,
        detach=detach,
        slurm=shared.slurm_options_of(slurm, partition, account, nodes, time_limit),
    )
    with live_display() as show:
        records = run_study(
            case,
            loaded,
            chosen or ["vector"],
            repeats,
            options,
            fresh=fresh,
            on_progress=show,
            on_notice=notice,
        )
    show_study(records, as_json)
