"""A study's summary, with the cost of an element, the paper's ratios, and what is only noise."""

from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean, stdev
from typing import Any

from scipy import stats

from radiomat.bench.paper import RELATIVE_T_EF
from radiomat.jobs import RunRecord
from radiomat.report.summary import REFERENCE_MODEL, SummaryRow, summarise

SIGNIFICANCE = 0.05


@dataclass(frozen=True)
class Comparison:
    row: SummaryRow
    ns_per_element_cycle: float | None
    #: The paper's ratio for the model of this name.
    paper_relative: float | None
    #: Whether the difference from Carroll could be noise. None for Carroll itself, or for a single run.
    within_noise: bool | None
    #: t_EF over that of the same model with the scalar kernel.
    relative_to_scalar: float | None

    def as_json(self) -> dict[str, Any]:
        return self.row.as_json() | {key: value for key, value in vars(self).items() if key != "row"}


def within_noise(first: Sequence[float], second: Sequence[float]) -> bool | None:
    """Whether Welch's t-test fails to tell the two means apart. One run shows nothing about noise."""
    if min(len(first), len(second)) < 2:
        return None
    if stdev(first) == stdev(second) == 0:
        return fmean(first) == fmean(second)
    moments = [figure for runs in (first, second) for figure in (fmean(runs), stdev(runs), len(runs))]
    return bool(stats.ttest_ind_from_stats(*moments, equal_var=False).pvalue > SIGNIFICANCE)


def compare(records: Sequence[RunRecord]) -> list[Comparison]:
    """The finished runs of one study."""
    rows = summarise(record for record in records if record.status == "finished")

    def other(row: SummaryRow, model: str | None, kernel: str | None) -> SummaryRow | None:
        wanted = (row.conditions, model, kernel)
        return next((r for r in rows if r is not row and (r.conditions, r.model, r.kernel) == wanted), None)

    comparisons = []
    for row in rows:
        reference, scalar = other(row, REFERENCE_MODEL, row.reference_kernel), other(row, row.model, "scalar")
        comparisons.append(
            Comparison(
                row=row,
                ns_per_element_cycle=1e9 * row.t_ef_s / row.elements if row.elements else None,
                paper_relative=RELATIVE_T_EF.get(row.model or "") if row.solver == "radioss" else None,
                within_noise=within_noise(row.samples_s, reference.samples_s) if reference else None,
                relative_to_scalar=row.t_ef_s / scalar.t_ef_s if scalar and scalar.t_ef_s else None,
            )
        )
    return comparisons
