"""Tables, plots and the HTML page."""

from radiomat.report.summary import SummaryRow, summarise

__all__ = ["SummaryRow", "summarise"]
