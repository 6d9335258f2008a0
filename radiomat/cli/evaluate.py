"""radiomat evaluate"""

from pathlib import Path
from typing import Annotated

import typer

from radiomat.cli import curves, fit_display
from radiomat.cli.output import ForceFlag, JsonFlag, notice, print_json
from radiomat.errors import InputError

FIGURE_SUFFIXES = (".png", ".svg", ".pdf")


@curves.with_curve_flags
def command(
    model_name: Annotated[str, typer.Argument(metavar="MODEL", help="A bundled name or a model file.")],
    files: curves.CurveFiles,
    figure: Annotated[Path | None, typer.Option(help="Draw the curves into this .png, .svg or .pdf.")] = None,
    curve_flags: curves.CurveFlags = curves.NO_FLAGS,
    force: ForceFlag = False,
    as_json: JsonFlag = False,
) -> None:
    """Compare a model with test curves."""
    from radiomat.files import refuse_overwrite
    from radiomat.materials import load_model
    from radiomat.training import evaluate_curves
    from radiomat.training.cautions import outside_range

    if figure and figure.suffix.lower() not in FIGURE_SUFFIXES:
        raise InputError(f"--figure {figure}: its name must end in one of {', '.join(FIGURE_SUFFIXES)}.")
    if figure:
        refuse_overwrite(figure, force)
    model = load_model(model_name)
    read = curves.read_files(files, curve_flags, elastic=not model.inelastic)
    score = evaluate_curves(model, read)
    if outside := outside_range(model, score.points):
        notice(
            f"{outside} of the {len(score.points)} points lie outside the range that {model.name} was "
            f"fitted on."
        )
    if figure:
        from radiomat.training.figure import save_figure

        save_figure(fit_display.picture([model], read, score), figure)
        notice(f"Wrote {figure}.")
    if as_json:
        print_json(score.as_json() | {"warnings": [warning for curve in read for warning in curve.warnings]})
    else:
        fit_display.print_tests(score)
        curves.print_errors([(model.name, score)])
