"""The rows on show for repeated sweeps, which must add up to their mean's bar."""

from eisbreaker.app.gui.state.answer import selected_answer
from eisbreaker.app.gui.state.document import Document
from eisbreaker.models.study.results.analysis import Analysis
from eisbreaker.models.study.results.mean_rows import mean_analysis


def selected_mean(document: Document) -> Analysis | None:
    mean = selected_answer(document).mean
    return mean_analysis(mean.members, mean.split) if mean else None
