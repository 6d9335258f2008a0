"""`radiomat export`."""

from pathlib import Path
from typing import Annotated

import typer

from radiomat.cli.options import ArchOption
from radiomat.cli.output import ForceFlag, JsonFlag, notice, print_json, say


def command(
    models: Annotated[list[str], typer.Argument(metavar="MODEL...", help="Bundled names or model files.")],
    out: Annotated[Path, typer.Option(metavar="DIR", help="The folder to write.")],
    units: Annotated[
        str, typer.Option(help="Mass, length and time of the cards, such as kg,m,s or Mg,mm,s.")
    ] = "g,mm,ms",
    arch: ArchOption = "native",
    force: ForceFlag = False,
    as_json: JsonFlag = False,
) -> None:
    """Write library, cards and Fortran, for use without radiomat."""
    from radiomat.export import export_models

    notice(f"Exporting {', '.join(models)}")
    export = export_models(models, out, units=units, arch=arch, force=force)
    if as_json:
        print_json(
            {
                "directory": str(export.directory),
                "library": str(export.library),
                "units": list(export.units.names),
                "cards": dict(zip(models, export.cards, strict=True)),
                "files": [str(path) for path in export.files],
            }
        )
        return
    for name, material in zip(models, export.materials, strict=True):
        say(f"/MAT/USER{material.user_number:02d}  {name}")
    say(f"The cards are in {', '.join(export.units.names)}. Start with {export.directory / 'README.md'}")
