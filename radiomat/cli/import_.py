"""radiomat import"""

from pathlib import Path
from typing import Annotated

import typer

from radiomat.cli import curves
from radiomat.cli.output import ForceFlag, JsonFlag, notice, print_json, say


@curves.with_curve_flags
def command(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="An .npz, safetensors or PyTorch file.")],
    out: curves.OutFlag,
    activation: Annotated[
        str | None, typer.Option(help="sp or sqp, where the file does not name it.")
    ] = None,
    bulk_modulus: Annotated[
        float | None, typer.Option(help="In MPa. Default: the file's, or else 2000, an assumption.")
    ] = None,
    density: curves.DensityFlag = None,
    volumetric: curves.VolumetricFlag = "quadratic",
    fitted_on: Annotated[
        list[Path] | None,
        typer.Option(metavar="FILE", help="A curve that it was trained on, to record its range. Repeatable."),
    ] = None,
    curve_flags: curves.CurveFlags = curves.NO_FLAGS,
    force: ForceFlag = False,
    as_json: JsonFlag = False,
) -> None:
    """Take in a network that was trained elsewhere."""
    from radiomat.materials import save_model, shear_modulus
    from radiomat.training import TrainOptions, evaluate, import_network

    material = curves.checked_flags(
        TrainOptions,
        activation=activation,
        volumetric=volumetric,
        bulk_modulus_mpa=bulk_modulus,
        density_g_mm3=density,
    )
    curves.check_model_path(out, force)
    points = curves.points_of(curves.read_files(fitted_on or [], curve_flags))
    model, notes = import_network(
        file,
        activation=activation,
        name=out.stem[:200],
        volumetric=volumetric,
        bulk_modulus_mpa=bulk_modulus,
        density_g_mm3=material.density_g_mm3,
        fitted_on=points,
    )
    notice("\n  ".join([str(file), *notes]))
    score = evaluate(model, points) if points else None
    warnings = curves.warn_of(model)
    save_model(model, out, force=force)
    if as_json:
        moduli = {"shear_modulus_mpa": shear_modulus(model), "bulk_modulus_mpa": model.bulk_modulus_mpa}
        print_json(
            {
                "model": str(out.absolute()),
                **moduli,
                "warnings": warnings,
                **(score.as_json() if score else {}),
            }
        )
        return
    if score:
        curves.print_errors([(model.name, score)])
    say(f"Wrote {out}.")
