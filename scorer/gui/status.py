"""The status bar: epoch, time, stage, messages, progress and save state."""

import time
from datetime import timedelta

from PyQt5.QtCore import Qt
from PyQt5.QtWidgets import QHBoxLayout, QProgressBar, QToolButton, QWidget

from scorer.clock import elapsed
from scorer.gui.adviser import Adviser
from scorer.gui.desk import Desk
from scorer.gui.panels.epoch_header import marks_of
from scorer.gui.readout import Readout

MESSAGE_S = 8


class Status(QWidget):
    def __init__(self, desk: Desk, adviser: Adviser) -> None:
        super().__init__()
        self._desk, self._adviser = desk, adviser
        n, scoring = len(desk.scoring), desk.scoring
        self.epoch = Readout(f"Epoch {n} (0–{n})")
        self.time = Readout(elapsed(scoring.duration_s) + "  (00:00:00)" * bool(scoring.start))
        self.message = Readout()
        self.scored = Readout(f"{n:,} scored (99.9 %)", Qt.AlignRight)
        self.saved = Readout("NOT SAVED", Qt.AlignRight)
        self.bar = QProgressBar(maximum=100, visible=False)
        self.bar.setFixedSize(190, self.epoch.minimumHeight() - 2)
        self.cancel = QToolButton(
            text="Stop", autoRaise=True, focusPolicy=Qt.NoFocus, visible=False
        )
        self.cancel.setFixedHeight(self.epoch.minimumHeight())
        self.cancel.clicked.connect(adviser.cancel)
        self.stage = Readout("Unscored")
        row = QHBoxLayout(self, spacing=0)
        row.setContentsMargins(0, 0, 0, 0)
        parts = self.epoch, self.time, self.stage, self.message, self.bar, self.cancel
        for part in (*parts, self.scored, self.saved):
            row.addWidget(part)
        self._said, self._said_at = "", 0.0
        desk.moved.connect(self._moved)
        desk.edited.connect(self.refresh)
        desk.said.connect(self.say)
        self.refresh()

    def say(self, text: str) -> None:
        self._said, self._said_at = text, time.monotonic()
        self.refresh()

    def _moved(self) -> None:
        self._said = ""
        self.refresh()

    def refresh(self, *_: object) -> None:
        desk, theme = self._desk, self._desk.look.theme
        scoring, epoch, session = desk.scoring, desk.cursor, desk.session
        self.epoch.show_text(f"Epoch {epoch} (0–{len(scoring) - 1})")
        seconds = epoch * scoring.epoch_seconds
        clock = (
            f"  ({scoring.start + timedelta(seconds=seconds):%H:%M:%S})" if scoring.start else ""
        )
        self.time.show_text(elapsed(seconds) + clock)
        name = scoring.scheme.names[int(scoring.stage[epoch])]
        self.stage.show_text(name)
        if self._said and time.monotonic() - self._said_at < MESSAGE_S:
            self.message.show_text(self._said, theme.accent)
        elif len(selection := desk.selection) > 1:
            length = elapsed(len(selection) * scoring.epoch_seconds)
            self.message.show_text(f"{len(selection):,} epochs selected ({length})", theme.accent)
        else:
            note = " ".join(scoring.note[epoch].split())
            self.message.show_text(", ".join(marks_of(scoring, epoch)) + f": {note}" * bool(note))
        share = 1000 * desk.n_scored // len(scoring) / 10
        self.scored.show_text(f"{desk.n_scored:,} scored ({share:g} %)")
        if session.read_only or session.problems:
            self.saved.show_text("Read-only" if session.read_only else "NOT SAVED", theme.warning)
        else:
            self.saved.show_text("Saved" if session.is_saved else "Saving…", theme.faint)

    def tick(self) -> None:
        task = self._adviser.task
        for part in (self.bar, self.cancel):
            part.setVisible(bool(task and task.title))
        if task and task.title:
            self.bar.setFormat(f"{task.title} %p %")
            self.bar.setValue(int(100 * task.share))
        self.refresh()
