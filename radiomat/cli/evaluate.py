"""radiomat evaluate"""

from pathlib import Path
from typing import Annotated

import typer

from radiomat.cli import curves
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
    from radiomat.training import evaluate
    from radiomat.training.cautions import outside_range

    model = load_model(model_name)
    points = curves.points_of(curves.read_files(files, curve_flags))
    score = evaluate(model, points)
    if outside := outside_range(model, points):
        notice(
            f"{outside} of the {len(points)} points lie outside the range that {model.name} was fitted on."
        )
    if figure:
        from radiomat.training.figure import save_fit_figure

        if figure.suffix.lower() not in FIGURE_SUFFIXES:
            raise InputError(f"--figure {figure}: its name must end in one of {', '.join(FIGURE_SUFFIXES)}.")
        refuse_overwrite(figure, force)
        save_fit_figure([model], points, figure)
        notice(f"Wrote {figure}.")
    if as_json:
        print_json(score.as_json())
    else:
        curves.print_errors([(model.name, score)])
