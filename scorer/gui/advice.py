"""The line between the traces and the hypnogram: the suggestion, its reason, and its buttons."""

from PyQt5.QtCore import Qt
from PyQt5.QtWidgets import QHBoxLayout, QWidget

from scorer.gui.actions import Actions
from scorer.gui.adviser import Adviser
from scorer.gui.desk import Desk
from scorer.gui.panels.epoch_header import percent
from scorer.gui.readout import Readout
from scorer.labels.stages import UNSCORED


class Advice(QWidget):
    def __init__(self, desk: Desk, adviser: Adviser, actions: Actions) -> None:
        super().__init__()
        self._desk, self._adviser = desk, adviser
        self.reason = Readout()
        self.tally = Readout("Agreed 100 % of 9,999", Qt.AlignRight)
        row = QHBoxLayout(self, spacing=0)
        row.setContentsMargins(2, 1, 4, 1)
        row.addWidget(self.reason)
        row.addWidget(self.tally)
        if desk.recording:
            row.addWidget(actions.button("accept"))
            row.addWidget(actions.button("accept_confident", "Accept all…", key=False))
        row.addWidget(actions.button("next_review", "To review"))
        if desk.recording:
            row.addWidget(actions.button("suggestions", "Suggestions", key=False))
        for signal in (desk.moved, desk.edited, desk.repainted, desk.rearranged):
            signal.connect(self.refresh)
        self.refresh()

    def refresh(self, *_: object) -> None:
        adviser, theme = self._adviser, self._desk.look.theme
        self.reason.show_text(self._words(), "" if adviser.suggestions else theme.faint)
        agreed, judged = adviser.tally
        shown = judged and adviser.suggestions
        text = f"Agreed {percent(agreed / judged)} of {judged:,}" if shown else ""
        self.tally.show_text(text, theme.faint)
        self.tally.setVisible(bool(text))

    def _words(self) -> str:
        desk, adviser, epoch = self._desk, self._adviser, self._desk.cursor
        names, parts = desk.scoring.scheme.names, []
        if desk.other is not None:
            parts.append(f"The other scoring has {names[int(desk.other.stage[epoch])]}")
        if suggestions := adviser.suggestions:
            stage, sure = int(suggestions.stage[epoch]), percent(suggestions.confidence[epoch])
            verdict = "No suggestion" if stage == UNSCORED else f"{names[stage]}? {sure}"
            parts.append(f"{verdict}: {suggestions.reason(epoch)}")
        elif desk.recording:
            waiting = adviser.status or "Suggestions are on their way. You can score already."
            parts.append("Suggestions are hidden." if adviser.hidden else waiting)
        return "  |  ".join(parts) or "Labels only: there is no signal to show."
