"""What Auto chose, and the way from there to a model and a mask of one's own."""

from PySide6.QtWidgets import QWidget

from eisbreaker.app.gui.state.document import Document
from eisbreaker.app.gui.widgets.basics import button, column, label
from eisbreaker.models.fitting.definitions.presets import friendly_title
from eisbreaker.models.study.results.analysis import Analysis
from eisbreaker.models.study.work.refitting import made_ordinary


class AutoPanel(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self.choice = label(wrap=True)
        self.edit = button(
            "Edit this model and mask",
            lambda: document.edit_selected("taking over from Auto", made_ordinary),
            "Turns Auto's choice into an ordinary model and mask, with the same result.",
        )
        self.setLayout(column(self.choice, self.edit))

    def show_analysis(self, analysis: Analysis) -> None:
        fit = analysis.fit
        title = friendly_title(fit.model) if fit else ""
        self.choice.setText(f"Auto chose: {title}." if fit else "Auto is choosing a model…")
        self.choice.setVisible(bool(fit or not analysis.entry.failure))
        self.edit.setEnabled(fit is not None)
