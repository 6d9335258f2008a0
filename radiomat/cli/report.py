"""radiomat report"""

from contextlib import nullcontext
from pathlib import Path
from typing import Annotated

import typer

from radiomat.cli.output import JsonFlag, err, notice, out, print_json, say
from radiomat.errors import InputError
from radiomat.folders import RUNS


def command(
    paths: Annotated[
        list[Path] | None,
        typer.Argument(help="Run folders, folders of runs, or _0001.out listings.", show_default="./runs"),
    ] = None,
    folder: Annotated[Path, typer.Option("--out", help="The folder to write into.")] = Path("report"),
    time_ms: Annotated[float, typer.Option("--time", help="The time of the contours, in ms.")] = 2.0,
    cap_mpa: Annotated[float, typer.Option("--cap", help="The top of the colour scale, in MPa.")] = 0.5,
    html: Annotated[bool, typer.Option(help="Write the page, with its tables and figures.")] = True,
    vtk: Annotated[bool, typer.Option("--vtk", help="Write each run's frames for ParaView.")] = False,
    force: Annotated[
        bool, typer.Option("--force", help="Also replace files that radiomat did not write.")
    ] = False,
    as_json: JsonFlag = False,
) -> None:
    """Print the table of element-force times, and write an HTML page with every figure."""
    from radiomat.jobs import find_runs
    from radiomat.report import summarise, write_report, write_vtk
    from radiomat.report.figures import distinct_runs, terminal_figures
    from radiomat.report.speed import for_terminal, terminal_tables, uncounted_table
    from radiomat.report.tables import one_line
    from radiomat.report.wording import summary_notes, verdict_notes
    from radiomat.report.write import check_view

    check_view(time_ms, cap_mpa)
    records = find_runs(paths or (), on_skip=notice)
    if not records:
        raise InputError(
            f"There are no runs in {', '.join(map(str, paths or [RUNS]))}.\n"
            "Start one with radiomat run, or give a run folder or a _0001.out file."
        )
    rows = summarise(records)
    notes = summary_notes(records, rows) + verdict_notes(records)
    if not as_json:
        for table in terminal_tables(rows):
            out.print(table)
        if (others := uncounted_table(records, rows)).rows:
            out.print(for_terminal(others, "Not in the means"))
        measured = [run for run in distinct_runs(records) if run.figures.model_dump(exclude_none=True)]
        if measured:
            out.print(for_terminal(terminal_figures(measured), "Figures", units_below=True))
    for note in notes:
        (notice if as_json else say)(note)

    with err.status("Writing the report") if err.is_terminal else nullcontext():
        page = write_report(records, folder, time_ms=time_ms, cap_mpa=cap_mpa, force=force) if html else None
        series = write_vtk(records, folder, force=force) if vtk else None
    skipped = list(dict.fromkeys(text for written in (page, series) if written for text in written.notices))
    for text in skipped:
        notice(one_line(text))
    if as_json:
        print_json(
            {
                "runs": [record.model_dump(mode="json") for record in records],
                "summary": [row.as_json() for row in rows],
                "notices": notes + skipped,
                "html": str(page.files[0]) if page else None,
                "vtk": [str(file) for file in series.files] if series else [],
            }
        )
        return
    for label, written in (("ParaView", series), ("Report", page)):
        for file in written.files if written else ():
            say(f"{label}: {file}")
