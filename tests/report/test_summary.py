import csv
import json
from pathlib import Path

import pytest
from rich.console import Console

from radiomat.jobs import RunRecord
from radiomat.report import summarise
from radiomat.report.speed import terminal_tables
from radiomat.report.tables import Column, Table
from radiomat.report.wording import summary_notes

#: n_cy, T_EF and the ratio to Carroll, from Maurer et al. (2026).
PAPER = {
    "pann_sqp_5-5": (17385, 15520, 1.078),
    "pann_sp_5": (17460, 14985, 1.036),
    "carroll": (17296, 14325, 1.000),
    "pann_sp_5-5": (17527, 16785, 1.156),
    "pann_sqp_5": (17494, 14745, 1.018),
}


def run(model="carroll", seconds=100.0, cycles=100, **changes):
    values = {"name": f"{model}_{seconds:g}", "case": "mesh3", "case_hash": "a", "kernel": "vector"}
    values |= {"solver": "radioss", "threads": 8, "domains": 1, "status": "finished", "directory": Path()}
    timing = {"cycles": cycles, "element_forces_s": seconds, "t_ef_s": seconds / cycles}
    return RunRecord(model=model, **values | timing | changes)


def test_the_papers_figures_give_its_ratios_in_its_order():
    rows = summarise(run(model, seconds, cycles) for model, (cycles, seconds, _) in PAPER.items())
    assert [row.model for row in rows] == [
        "carroll",
        "pann_sp_5",
        "pann_sp_5-5",
        "pann_sqp_5",
        "pann_sqp_5-5",
    ]
    assert [row.relative for row in rows] == pytest.approx([PAPER[row.model][2] for row in rows], abs=6e-4)


@pytest.mark.parametrize("status", ["failed", "running", "stopped"])
def test_only_finished_repeats_are_averaged(status):
    records = [run(seconds=90), run(seconds=110), run(seconds=900, status=status)]
    (row,) = summarise(records)
    assert (row.repeats, row.t_ef_s, row.spread) == pytest.approx((2, 1.0, 0.2))
    assert "left out of the means: carroll_900." in summary_notes(records, [row])[0]


def test_a_stopped_run_counts_where_nothing_finished():
    records = [run(status="stopped")]
    (row,) = summarise(records)
    assert (row.t_ef_s, row.spread) == (1, None)
    assert "Stopped early" in summary_notes(records, [row])[0]


@pytest.mark.parametrize(
    "other",
    [
        {"case": "b"},
        {"case_hash": "b"},
        {"solver": "builtin"},
        {"threads": 4},
        {"domains": 2},
        {"tuned": True},
    ],
    ids=str,
)
def test_unlike_runs_are_neither_averaged_nor_divided(other):
    assert [row.repeats for row in summarise([run(), run(**other)])] == [1, 1]
    assert [row.relative for row in summarise([run(), run("pann_sp_5", **other)])] == [1, None]


def test_two_models_of_one_name_stay_apart_and_give_no_reference():
    rows = summarise([run(model_hash="a"), run(model_hash="b"), run("pann_sp_5")])
    assert [row.relative for row in rows] == [None] * 3


def test_the_reference_has_the_same_kernel_or_else_the_vector_one():
    records = [run(), run("pann_sp_5", 300, kernel="scalar"), run("law42_ogden", 400, kernel=None)]
    assert [row.relative for row in summarise(records)] == [1, 3, 4]
    records.append(run(seconds=200, kernel="scalar"))
    assert [row.relative for row in summarise(records)] == [1, 1, 1.5, 4]


def test_the_terminal_table_takes_more_columns_and_no_markup():
    (table,) = terminal_tables(summarise([run("[red]\x1b[2J")]), {"twice": lambda row: f"{2 * row.cycles:g}"})
    console = Console(width=120)
    with console.capture() as printed:
        console.print(table)
    assert "[red]?[2J" in printed.get()
    assert printed.get().split()[-1] == "200"


def test_users_text_stays_text_in_every_format():
    table = Table("t", [Column("run"), Column("x (%)", ".1f")], [["=1+1", -1.25], ["[a]_|\n<b>\\$", None]])
    assert list(csv.reader(table.csv().splitlines()))[1:] == [["'=1+1", "-1.25"], ["[a]_| <b>\\$", ""]]
    assert table.markdown().splitlines()[3] == r"| \[a\]\_\| \<b\>\\\$ | – |"
    lines = table.latex().splitlines()
    assert lines[2] == r"run & x (\%) \\"
    assert lines[5] == r"{[}a]\_\textbar{} \textless{}b\textgreater{}\textbackslash{}\$ & -- \\"


def test_public_listings_give_their_printed_figures(cli, shared_data):
    folder = shared_data / "listings"
    done = cli("report", *sorted(folder.glob("*.out")), "--json", "--no-html")
    report = json.loads(done.stdout)
    runs = {f"{run['name']}.out": run for run in report["runs"]}
    keys = ("cycles", "element_forces_s", "total_cpu_s", "domains", "threads")
    for file, *figures in list(csv.reader((folder / "expected.csv").read_text().splitlines()))[1:]:
        assert [runs[file][key] for key in keys] == [float(text) if text else None for text in figures]
    assert "no timing summary, so there is no t_EF: 9BRICKS_0001." in done.stderr
    assert {(row["repeats"], row["relative"]) for row in report["summary"]} == {(1, None)}
    assert report["html"] is None
