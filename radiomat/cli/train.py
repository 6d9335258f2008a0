"""radiomat train"""

import re
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from radiomat.cli import curves
from radiomat.cli.output import ForceFlag, JsonFlag, err, notice, print_json, say
from radiomat.errors import InputError

if TYPE_CHECKING:
    from radiomat.materials import Model, Point
    from radiomat.training import TrainOptions


@curves.with_curve_flags
def command(
    files: curves.CurveFiles,
    out: curves.OutFlag,
    law: Annotated[str, typer.Option(help="pann (a network) or carroll.")] = "pann",
    activation: Annotated[
        str | None, typer.Option(help="sp (SoftPlus) or sqp (SQuarePlus). Default: sqp.")
    ] = None,
    hidden: Annotated[str | None, typer.Option(help="The width of each hidden layer. Default: 5-5.")] = None,
    sqrt_i2: Annotated[
        bool, typer.Option("--sqrt-i2", help="Add Carroll's term c √Ī2. Gives up guaranteed polyconvexity.")
    ] = False,
    weight: Annotated[
        list[str] | None, typer.Option(metavar="MODE=W", help="The weight of a mode's points. Default: 1.")
    ] = None,
    seed: Annotated[int | None, typer.Option(help="Seeds the random starts. Default: 0.")] = None,
    starts: Annotated[int | None, typer.Option(help="The number of random starts. Default: 16.")] = None,
    optimizer: Annotated[
        str | None, typer.Option(help="lm (Levenberg-Marquardt) or the paper's slsqp. Default: lm.")
    ] = None,
    smoothing: Annotated[
        float | None, typer.Option(help="Scales the penalty on sharp bends; 0 turns it off. Default: 1.")
    ] = None,
    bulk_modulus: Annotated[float | None, typer.Option(help="In MPa. Default: 30.")] = None,
    density: curves.DensityFlag = None,
    volumetric: curves.VolumetricFlag = "quadratic",
    curve_flags: curves.CurveFlags = curves.NO_FLAGS,
    force: ForceFlag = False,
    as_json: JsonFlag = False,
) -> None:
    """Fit a model to test curves, and draw the fit beside the model file."""
    from radiomat.files import refuse_overwrite
    from radiomat.materials import save_model, shear_modulus
    from radiomat.training import TrainOptions, evaluate, train
    from radiomat.training.figure import save_fit_figure

    if law == "carroll" and (activation or hidden or sqrt_i2):
        raise InputError(
            "--activation, --hidden and --sqrt-i2 describe a network.\nLeave them out with --law carroll."
        )
    options = curves.checked_flags(
        TrainOptions,
        law=law,
        activation=activation,
        hidden=_widths(hidden),
        sqrt_i2=sqrt_i2,
        weights=_weights(weight or []),
        seed=seed,
        starts=starts,
        optimizer=optimizer,
        smoothing=smoothing,
        volumetric=volumetric,
        bulk_modulus_mpa=bulk_modulus,
        density_g_mm3=density,
    )
    curves.check_model_path(out, force)
    figure = out.with_suffix(".png")
    refuse_overwrite(figure, force)
    points = curves.points_of(curves.read_files(files, curve_flags))
    model = _train_with_progress(points, options, out.stem[:200], files)
    carroll = train(points, TrainOptions(law="carroll", weights=options.weights), name="Carroll fit")
    models = [model] if law == "carroll" else [model, carroll]
    save_model(model, out, force=force)
    save_fit_figure(models, points, figure)
    warnings = curves.warn_of(model)
    if as_json:
        paths = {"model": str(out.absolute()), "figure": str(figure.absolute())}
        others = {"carroll_mse": evaluate(carroll, points).mse, "warnings": warnings}
        print_json({**paths, **others, **evaluate(model, points).as_json()})
        return
    curves.print_errors([(each.name, evaluate(each, points)) for each in models])
    say(
        f"Shear modulus {shear_modulus(model):.4g} MPa, bulk modulus {model.bulk_modulus_mpa:g} MPa, "
        f"density {model.density_g_mm3:g} g/mm³{'' if density else ' (assumed; --density changes it)'}."
    )
    say(f"Wrote {out} and {figure}.")


def _widths(hidden: str | None) -> list[str] | None:
    if hidden is not None and not re.fullmatch(r"\d{1,9}(-\d{1,9})*", hidden):
        raise InputError(f"--hidden is {hidden!r}.\nGive the width of each layer, such as 5, 5-5 or 16-8-4.")
    return hidden.split("-") if hidden else None


def _weights(flags: list[str]) -> dict[str, str]:
    from radiomat.experiments.reading.words import modes_in

    weights: dict[str, str] = {}
    for flag in flags:
        name, _, value = flag.partition("=")
        if len(modes := modes_in(name)) != 1 or not value:
            raise InputError(f"--weight is {flag!r}.\nGive uniaxial=W, equibiaxial=W or pure_shear=W.")
        weights[modes.pop()] = value
    return weights


def _train_with_progress(
    points: "tuple[Point, ...]", options: "TrainOptions", name: str, files: list[Path]
) -> "Model":
    from rich.progress import BarColumn, Progress, TextColumn

    from radiomat.training import train

    with Progress(
        BarColumn(),
        TextColumn("{task.description}"),
        console=err,
        transient=True,
        disable=not err.is_terminal,
    ) as bar:
        task = bar.add_task("starting", total=options.starts + 1)

        def show(starts: int, mse: float) -> None:
            text = f"start {starts} of {options.starts}: best MSE {mse:.3e} MPa²"
            bar.update(task, completed=starts, description=text)
            if not err.is_terminal and (starts % 4 == 0 or starts == options.starts):
                notice(text)

        return train(
            points, options, name=name, source=", ".join(path.name for path in files), on_progress=show
        )
