"""`radiomat jobs`"""

from typing import Annotated

import typer
from rich.cells import cell_len

from radiomat.cli.output import JsonFlag, notice, print_json
from radiomat.cli.run_options import RunsOption
from radiomat.folders import RUNS

HEADINGS = ("name", "status", "done", "cycles", "wall", "solver", "threads", "case", "model", "note")
NUMBERS = ("done", "cycles", "wall", "threads")


def command(
    runs: RunsOption = RUNS,
    active: Annotated[bool, typer.Option("--active", help="Only queued and running runs.")] = False,
    wait: Annotated[bool, typer.Option("--wait", help="First wait until none is queued or running.")] = False,
    as_json: JsonFlag = False,
) -> None:
    """List runs with their progress, oldest first."""
    from radiomat.jobs import find_runs, wait_for_runs
    from radiomat.jobs.wording import clock_text, done_fraction, gist

    records = find_runs([runs] if runs != RUNS else [], on_skip=notice)
    records = [record for record in records if record.active or not active]
    if wait:
        records = wait_for_runs(records)
    if as_json:
        print_json({"runs": [record.model_dump(mode="json") for record in records]})
        return
    if not records:
        notice(f"There are no {'active ' * active}runs in {runs}.")
        return
    rows = [
        (
            record.directory.name,
            record.status,
            f"{100 * done_fraction(record, record.cycles, record.time_ms):.0f} %",
            f"{record.cycles:,}" if record.cycles else "",
            clock_text(record.wall_s) if record.wall_s else "",
            record.solver,
            f"{record.domains} x {record.threads}" if (record.domains or 1) > 1 else str(record.threads),
            record.case or "",
            record.model or "",
            gist(record),
        )
        for record in records
    ]
    print("\n".join(_aligned([HEADINGS, *rows])))


def _aligned(rows: list[tuple[str, ...]]) -> list[str]:
    """Plain columns: a rich table takes over a second to lay out a thousand rows."""
    cells = [[" ".join(cell.split()) if not cell.isprintable() else cell for cell in row] for row in rows]
    widths = [max(map(cell_len, column)) for column in zip(*cells, strict=True)]
    lines = []
    for row in cells:
        padded = []
        for heading, cell, width in zip(HEADINGS, row, widths, strict=True):
            gap = " " * (width - cell_len(cell))
            padded.append(gap + cell if heading in NUMBERS else cell + gap)
        lines.append("  ".join(padded).rstrip())
    return lines
